// Messages of many sizes and alignments into buffers of others. Prints the ticks for a word of a long one.
#include <assert.h>
#include <nop.h>
#include <stdio.h>
#include <string.h>

enum { DATA = 1, GO = 2, SHORT = 44, LONG = 4000 };

static _Alignas(4) char bytes[LONG];

static void send_all(void *data) {
    nop_connect(DATA, *(nop_address *)data);
    for (int i = 0; i < LONG; i++) bytes[i] = (char)(i % 100 + 1);
    while (nop_more(GO)) {
        nop_word offset = nop_receive(GO), size = nop_receive(GO);
        nop_send_message(DATA, bytes + offset, size);
    }
}

static size_t fetch(size_t offset, size_t size, char *into, size_t room) {
    nop_send(GO, offset), nop_send(GO, size), nop_pause(GO);
    return nop_receive_message(DATA, into, room);
}

static void try(size_t offset, size_t size, size_t place, size_t room) {
    size_t padded = (size + 3) / 4 * 4, kept = padded < room ? padded : room;
    memset(bytes, -1, 2 * SHORT);
    assert(fetch(offset, size, bytes + place, room) == kept);
    for (size_t i = 0; i < 2 * SHORT; i++) {
        size_t at = i - place; // wraps before the place
        assert(bytes[i] == (at >= kept ? -1 : at >= size ? 0 : (int)(offset + at + 1)));
    }
}

int main(void) {
    nop_address self = nop_self(DATA);
    nop_connect(GO,
                nop_port(nop_spawn(nop_unit(NOP_FIRST_PROCESSOR + 1, 0), send_all, &self, sizeof self), GO));
    for (size_t size = 0; size < SHORT; size++)
        for (size_t room = size % 3; room < SHORT; room += 3)
            try(room % 2 * size % 4, size, size % 2 * room % 4, room);
    nop_word start = nop_now();
    assert(fetch(0, LONG, bytes, LONG) == LONG && bytes[LONG - 1] == 100);
    printf("%u\n", (nop_now() - start + LONG / 4 - 1) / (LONG / 4));
    return 0;
}
