// Wide characters on streams. A stream has no orientation: bytes and wide characters may be mixed.
#include <errno.h>

#include "libc/stdio/stream.h"
#include "utf8.h"

wint_t fgetwc(FILE *stream) {
    mbstate_t state = {0};
    size_t result = UTF8_UNFINISHED;
    while (result == UTF8_UNFINISHED) {
        int byte = fgetc(stream);
        if (byte == EOF && !state.__taken) return WEOF;
        result = __nop_utf8_decode(&state, byte);
    }
    if (!result) return (wint_t)state.__bits;
    stream->state |= STREAM_FAILED;
    return WEOF;
}

wint_t getwc(FILE *stream) {
    return fgetwc(stream);
}

wint_t getwchar(void) {
    return fgetwc(stdin);
}

wchar_t *fgetws(wchar_t *line, int size, FILE *stream) {
    int length = 0;
    wint_t c = 0;
    while (length < size - 1 && c != '\n' && (c = fgetwc(stream)) != WEOF) line[length++] = c;
    if (size < 1 || (c == WEOF && (length == 0 || !(stream->state & STREAM_ENDED)))) return NULL;
    line[length] = 0;
    return line;
}

wint_t ungetwc(wint_t c, FILE *stream) {
    uint32_t bytes = 0;
    size_t length = c == WEOF ? UTF8_INVALID : __nop_utf8_encode((uint32_t)c, &bytes);
    if (length == UTF8_INVALID || length + stream->unread_count > MOST_UNREAD) return WEOF;
    while (length--) ungetc((uint8_t)(bytes >> 8 * length), stream);
    return c;
}

static int put(wchar_t c, FILE *stream) {
    uint32_t bytes;
    size_t length = __nop_utf8_encode((uint32_t)c, &bytes);
    if (length == UTF8_INVALID) {
        stream->state |= STREAM_FAILED;
        return 0;
    }
    for (; length--; bytes >>= 8) __nop_put((int)bytes, stream);
    return 1;
}

wint_t fputwc(wchar_t c, FILE *stream) {
    return put(c, stream) && !__nop_end_output(stream) ? c : WEOF;
}

wint_t putwc(wchar_t c, FILE *stream) {
    return fputwc(c, stream);
}

wint_t putwchar(wchar_t c) {
    return fputwc(c, stdout);
}

int fputws(const wchar_t *text, FILE *stream) {
    while (*text && put(*text, stream)) text++;
    return __nop_end_output(stream) || *text ? EOF : 1;
}
