// Commands to the configuration block.
#include <nop/platform.h>

enum { PORT = __NOP_LIBRARY_PORT };

static void finish(nop_word last) {
    nop_send(PORT, last);
    nop_end(PORT);
}

nop_network nop_query(void) {
    __nop_configure(__NOP_COMMAND_QUERY);
    finish(nop_self(PORT));
    nop_network network;
    network.id = (int)__nop_in(PORT);
    network.links = (int)__nop_in(PORT);
    network.processors = (int)__nop_in(PORT);
    __nop_inmore(PORT);
    return network;
}

void nop_set_id(int id) {
    __nop_configure(__NOP_COMMAND_ID);
    finish((nop_word)id);
}

void nop_set_route(int first, int last, int link) {
    __nop_configure(__NOP_COMMAND_ROUTE);
    nop_send(PORT, (nop_word)first);
    nop_send(PORT, (nop_word)last);
    finish((nop_word)link);
}

void nop_attach_line(int line, nop_address to) {
    __nop_configure(__NOP_COMMAND_ATTACH);
    nop_send(PORT, (nop_word)line);
    finish(to);
}
