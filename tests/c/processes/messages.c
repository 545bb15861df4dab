// Buffers, select, time and the configuration block.
#include <assert.h>
#include <nop.h>
#include <stdio.h>
#include <string.h>

enum { TEXT = 1, LATE = 2, KEYS = 3, DELAY = 100000 };

static void talk(void *data) {
    nop_address parent = *(nop_address *)data;
    nop_connect(TEXT, nop_port(parent, TEXT));
    for (int i = 0; i < 2; i++) nop_send_message(TEXT, &"-abcdefg"[i], 7);
    nop_sleep(DELAY);
    nop_connect(LATE, nop_port(parent, LATE));
    nop_send(LATE, 1);
    nop_pause(LATE);
    nop_send(LATE, 2);
    nop_end(LATE);
}

static void configuration(void) {
    nop_network network = nop_query();
    assert(network.id == 0 && network.links == 0 && network.processors == 1);
    nop_set_id(77);
    assert(nop_query().id == 77 && nop_processor_of(nop_self(0)) == 77);
    nop_attach_line(0, nop_self(KEYS));
    assert(nop_receive(KEYS) == 'k' && !nop_more(KEYS));
}

static void send_lengths(void *data) {
    static const nop_word words[] = {11, 22, 33};
    nop_connect(TEXT, *(nop_address *)data);
    for (size_t count = 0; count <= 3; count++)
        nop_send_message(TEXT, words + 3 - count, count * sizeof *words);
}

// Room for just one word takes a way of its own.
static void receive_single_words(void) {
    nop_address self = nop_self(TEXT);
    nop_spawn(nop_unit(NOP_THIS_PROCESSOR, 2), send_lengths, &self, sizeof self);
    nop_word words[2] = {0};
    assert(nop_receive_message(TEXT, words, sizeof *words) == 0 && words[0] == 0);
    for (nop_word first = 33; first; first -= 11)
        assert(nop_receive_message(TEXT, words, sizeof *words) == sizeof *words && words[0] == first);
    assert(words[1] == 0 && nop_select(1 << TEXT, DELAY) == NOP_TIMEOUT);
}

int main(void) {
    configuration();
    receive_single_words();
    nop_address self = nop_self(0);
    nop_address child = nop_spawn(nop_unit(NOP_THIS_PROCESSOR, 3), talk, &self, sizeof self);
    assert(nop_processor_of(child) == 77 && nop_unit_of(child) == 3 && nop_thread_of(child) == 1);

    char text[12] = "...........";
    assert(nop_receive_message(TEXT, text, sizeof text) == 8 && strcmp(text, "-abcdef") == 0);
    assert(nop_receive_message(TEXT, text + 1, 3) == 3 && strcmp(text, "-abcdef") == 0);

    nop_word start = nop_now(), cycles = nop_thread_cycles();
    assert(nop_select(1 << TEXT | 1 << LATE, 0) == NOP_TIMEOUT);
    assert(nop_select(1 << TEXT | 1 << LATE, DELAY / 2) == NOP_TIMEOUT && nop_now() - start >= DELAY / 2);
    assert(nop_select(1 << TEXT | 1 << LATE, NOP_FOREVER) == LATE && nop_thread_cycles() - cycles < 1000);
    assert(nop_receive(LATE) == 1);
    assert(nop_receive(LATE) == 2 && nop_select(1 << LATE, DELAY) == LATE);
    assert(!nop_more(LATE));
    puts("ok");
    return 0;
}
