// Sends every server of the first processor messages that are cut short, or whose counts or reply address are
// wrong.
#include <nop.h>

enum { PORT = 5, KINDS = 24, REPLY = 0, WRITE = 2, PLACE = 7, START = 14, KEEP = 16, CONFIGURATION = 0x800 };

static void send(nop_address server, const nop_word header[4], int words) {
    nop_connect(PORT, server);
    for (int i = 0; i < words; i++) nop_send(PORT, i < 4 ? header[i] : 0x7fffffff);
    nop_end(PORT);
}

static void pester(nop_address server) {
    static const nop_word with_data[] = {REPLY, WRITE, PLACE, START, KEEP};
    for (nop_word kind = 0; kind < KINDS; kind++) {
        for (int words = 0; words < 4; words++) send(server, (nop_word[]){kind, 0, 1, 0}, words);
        send(server, (nop_word[]){kind, CONFIGURATION, 1, 0}, 4);
        send(server, (nop_word[]){kind, 0, 1, 0}, 200);
    }
    for (unsigned i = 0; i < sizeof with_data / sizeof *with_data; i++) {
        send(server, (nop_word[]){with_data[i], 0, 1, 100}, 5);
        send(server, (nop_word[]){with_data[i], 0, 1, (nop_word)-1}, 40);
    }
    send(server, (nop_word[]){REPLY, 0, 99, 4}, 5);
    send(server, (nop_word[]){START, 0, 99, 4}, 40);
}

int main(void) {
    for (int unit = 0; unit < 3; unit++)
        for (int slot = 0; slot < 2; slot++) pester(nop_address_of(NOP_FIRST_PROCESSOR, unit, slot, 0));
    return 0;
}
