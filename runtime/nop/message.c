// The parts of nop.h's messages that are too long to inline. The wait for a message's first word is inlined,
// so that a deadlock report shows the caller.
#include <nop.h>

typedef struct __attribute__((packed, may_alias)) UnalignedWord {
    nop_word word;
} UnalignedWord;

enum { WORD = sizeof(nop_word), RUN = 8 }; // the words in one turn of an unrolled loop

static inline int is_aligned(const void *data) {
    return (uintptr_t)data % WORD == 0;
}

// The next word of a message, filled with zeros.
static nop_word pack(const void *bytes, size_t size) {
    if (size >= WORD)
        return is_aligned(bytes) ? *(const __nop_any_word *)bytes : ((const UnalignedWord *)bytes)->word;
    nop_word word = 0;
    while (size--) word = word << 8 | ((const unsigned char *)bytes)[size];
    return word;
}

void __nop_send_bytes(int port, const void *data, size_t size) {
    size_t sent = 0;
    if (is_aligned(data)) {
        int at = __nop_read_index(data), end = at + (int)(size / WORD);
        for (; !__nop_compact() && end - at >= RUN; at += RUN) {
#pragma clang loop unroll(full)
            for (int i = 0; i < RUN; i++) nop_send(port, __nop_ldc(at + i));
        }
        for (; at != end; at++) nop_send(port, __nop_ldc(at));
        sent = size / WORD * WORD;
    }
    for (; sent < size; sent += WORD) nop_send(port, pack((const char *)data + sent, size - sent));
}

// Gives the number of words that it has filled, which is less than `count` after END. The assembly file of
// this name is the same, unrolled.
__attribute__((noinline, weak)) size_t __nop_receive_words(unsigned port, __nop_any_word *words,
                                                           size_t count) {
    size_t taken = 0;
    for (; taken < count && __nop_inmore(port); taken++) words[taken] = __nop_in(port);
    return taken;
}

size_t __nop_receive_rest(int port, void *data, size_t size) {
    size_t kept = 0;
    if (is_aligned(data) && !(__nop_backlog & 1U << port)) {
        kept = __nop_receive_words((unsigned)port, data, size / WORD) * WORD;
        if (size - kept >= WORD) return kept;
    }
    while (nop_more(port)) {
        nop_word word = nop_receive(port);
        for (int left = WORD; left-- && kept < size; word >>= 8)
            ((unsigned char *)data)[kept++] = (unsigned char)word;
    }
    return kept;
}

const char *nop_cause_text(int cause) {
    static const char *const texts[] = {
        "stopped",         "abort or illegal opcode", "jump outside the code", "stack overflow",
        "stack underflow", "bad memory access",       "division by zero",      "unexpected end of message",
        "no free thread",  "bad limits for a thread", "bad port number"};
    return (unsigned)cause < sizeof texts / sizeof *texts ? texts[cause] : "unknown cause";
}
