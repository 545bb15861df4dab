// Commands to the configuration block.
#include <nop/platform.h>

enum { PORT = __NOP_LIBRARY_PORT, CONFIGURATION_BLOCK = 2, LONGEST_PHASE_NAME = 64 };

static void finish(nop_word last) {
    nop_send(PORT, last);
    nop_end(PORT);
}

__attribute__((noinline)) void __nop_configure(nop_word command) {
    nop_connect(PORT, nop_unit(CONFIGURATION_BLOCK, 0));
    nop_send(PORT, command);
}

__attribute__((noinline)) nop_word __nop_request(nop_word command) {
    __nop_configure(command);
    finish(nop_self(PORT));
    return __nop_in(PORT);
}

void __nop_send_text(const void *bytes, size_t size) {
    nop_send(PORT, size);
    __nop_send_bytes(PORT, bytes, size);
}

nop_network nop_query(void) {
    nop_network network;
    network.id = (int)__nop_request(__NOP_COMMAND_QUERY);
    network.links = (int)__nop_in(PORT);
    network.processors = (int)__nop_in(PORT);
    __nop_inmore(PORT);
    return network;
}

nop_shape nop_query_shape(void) {
    nop_shape shape;
    shape.kind = (int)__nop_request(__NOP_COMMAND_SHAPE);
    shape.width = (int)__nop_in(PORT);
    shape.height = (int)__nop_in(PORT);
    shape.index = (int)__nop_in(PORT);
    shape.booted = (int)__nop_in(PORT);
    __nop_inmore(PORT);
    return shape;
}

uint64_t nop_ticks(void) {
    uint64_t low = __nop_request(__NOP_COMMAND_TICKS), high = __nop_in(PORT);
    __nop_inmore(PORT);
    return high << 32 | low;
}

void nop_phase(const char *name) {
    size_t length = 0;
    while (length < LONGEST_PHASE_NAME && name[length]) length++;
    while (length && (name[length] & 0xc0) == 0x80) length--; // not within a character of UTF-8
    __nop_configure(__NOP_COMMAND_PHASE);
    __nop_send_text(name, length);
    nop_end(PORT);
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
