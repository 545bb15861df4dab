// The parts of nop.h's messages that are too long to inline. The waiting is inlined, so that a deadlock
// report shows the caller.
#include <nop.h>

typedef nop_word __attribute__((may_alias)) AnyWord;

nop_word __nop_pack(const void *bytes, size_t size) {
    if (size >= sizeof(nop_word) && (uintptr_t)bytes % sizeof(nop_word) == 0) return *(const AnyWord *)bytes;
    nop_word word = 0;
    for (size_t i = 0; i < size && i < sizeof word; i++)
        word |= (nop_word)((const unsigned char *)bytes)[i] << 8 * i;
    return word;
}

size_t __nop_receive_rest(int port, void *data, size_t size) {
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

const char *nop_cause_text(int cause) {
    static const char *const texts[] = {
        "stopped",         "abort or illegal opcode", "jump outside the code", "stack overflow",
        "stack underflow", "bad memory access",       "division by zero",      "unexpected end of message",
        "no free thread",  "bad limits for a thread", "bad port number"};
    return (unsigned)cause < sizeof texts / sizeof *texts ? texts[cause] : "unknown cause";
}
