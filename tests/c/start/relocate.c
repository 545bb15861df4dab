// Runs copies of its own image: one started beside its data, one loaded by the ROM, and two without room.
#include <nop/intrinsics.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROM = 0x3fc0, WATCH = 1, LOAD = 2 };

static int counter = 5, cleared;

static int twice(int n) {
    return 2 * n;
}
static int (*volatile pointer)(int) = twice;

// Long enough to become a table.
static int pick(int n) {
    switch (n) {
    case 0: return pointer(1);
    case 1: return pointer(2) + 1;
    case 2: return pointer(3) * 3;
    case 3: return pointer(4) - 4;
    case 4: return pointer(5) ^ 5;
    case 5: return pointer(6) | 64;
    case 6: return pointer(7) & 7;
    case 7: return pointer(8) << 8;
    default: return 0;
    }
}

// Full of rubbish, so that start-up has to clear it. Gives its absolute address.
static unsigned region(unsigned words) {
    unsigned *memory = __nop_heap_grow(4 * words);
    for (unsigned i = 0; i < words; i++) memory[i] = ~i;
    return __nop_word_address(memory, __nop_image_words());
}

static void await_end(void) {
    __nop_in(WATCH);
    printf("cause %u\n", __nop_in(WATCH));
    __nop_in(WATCH);
    __nop_inmore(WATCH);
}

static void start_copy(unsigned data_words) {
    unsigned size = __nop_image_words(), code = region(size), data = region(data_words);
    for (unsigned i = 0; i < size; i++) __nop_st(__nop_image_word(i), (int)(code - size - 64 + i));
    __nop_start(code, code + size, __nop_main_entry(), data, data + data_words, __nop_port(WATCH));
    await_end();
}

static void load_copy(unsigned data_words) {
    unsigned words = __nop_image_words() + data_words, low = region(words);
    __nop_setport(__nop_start(low, 0x4000, ROM - low, low, low + words, __nop_port(WATCH)), LOAD);
    __nop_out(__nop_main_entry(), LOAD);
    for (unsigned i = 0; i < __nop_image_words(); i++) __nop_out(__nop_image_word(i), LOAD);
    __nop_outend(LOAD);
    await_end();
}

int main(void) {
    printf("thread %u booted %d moved %d data %d %d picks %d magic %d heap %d\n", __nop_port(0) >> 5 & 7,
           !!__nop_booted(), !!__nop_image_offset(), counter, cleared, pick(counter),
           __nop_image_word(0) == __NOP_IMAGE_MAGIC, !!__nop_heap_grow(400));
    counter++, cleared++;
    if (!__nop_booted()) __nop_stop();
    start_copy(__nop_data_words());
    load_copy(__nop_data_words() + 100);
    start_copy(__nop_data_words() / 2);
    load_copy(__nop_data_words() / 2);
}
