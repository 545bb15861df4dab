// Whole messages.
#include <nop.h>

typedef nop_word __attribute__((may_alias)) AnyWord;

void nop_send_message(int port, const void *data, size_t size) {
    const unsigned char *at = data;
    if ((uintptr_t)at % sizeof(nop_word) == 0)
        for (; size >= sizeof(nop_word); size -= sizeof(nop_word), at += sizeof(nop_word))
            nop_send(port, *(const AnyWord *)at);
    while (size) {
        nop_word word = 0;
        for (int shift = 0; shift < 32 && size; shift += 8, size--) word |= (nop_word)*at++ << shift;
        nop_send(port, word);
    }
    nop_end(port);
}

size_t nop_receive_message(int port, void *data, size_t size) {
    unsigned char *at = data, *end = at + size;
    while (nop_more(port)) {
        nop_word word = nop_receive(port);
        if ((uintptr_t)at % sizeof word == 0 && (size_t)(end - at) >= sizeof word) {
            *(AnyWord *)at = word;
            at += sizeof word;
        } else {
            for (int shift = 0; shift < 32 && at < end; shift += 8) *at++ = (unsigned char)(word >> shift);
        }
    }
    return (size_t)(at - (unsigned char *)data);
}

nop_exception nop_receive_exception(int port) {
    nop_exception exception;
    nop_receive_message(port, &exception, sizeof exception);
    return exception;
}

const char *nop_cause_text(int cause) {
    static const char *const texts[] = {
        "stopped",         "abort or illegal opcode", "jump outside the code", "stack overflow",
        "stack underflow", "bad memory access",       "division by zero",      "unexpected end of message",
        "no free thread",  "bad limits for a thread", "bad port number"};
    return (unsigned)cause < sizeof texts / sizeof *texts ? texts[cause] : "unknown cause";
}
