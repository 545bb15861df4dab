#include "support/text.h"

#include <ctype.h>
#include <iconv.h>
#include <string.h>

#include "support/file.h"

static bool convert(const char *encoding, const void *bytes, size_t size, Buffer *out) {
    out->size = 0;
    if (!buffer_reserve(out, 3 * size)) return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) return false;
    char *from = (char *)bytes, *to = out->data;
    size_t room = 3 * size;
    bool whole = iconv(converter, &from, &size, &to, &room) != (size_t)-1;
    iconv_close(converter);
    out->size = (size_t)(to - (char *)out->data);
    return whole;
}

// Wide encodings show in their mark, or in the zero bytes of an ASCII first character.
static const char *wide_encoding(const uint8_t *bytes, size_t size) {
    if (size >= 4 && bytes[0] && !bytes[2] && !bytes[3] && (!bytes[1] || bytes[1] == 0xFE)) return "UTF-32LE";
    if (size >= 4 && !bytes[0] && !bytes[1] && bytes[3]) return "UTF-32BE";
    if (size < 2) return NULL;
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1])) return "UTF-16LE";
    if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1])) return "UTF-16BE";
    return NULL;
}

static bool to_utf8(const uint8_t *bytes, size_t size, Buffer *out) {
    size_t ascii = 0;
    while (ascii < size && bytes[ascii] && bytes[ascii] < 0x80) ascii++;
    if (ascii == size) return buffer_append(out, bytes, size);
    const char *wide = wide_encoding(bytes, size);
    if (wide) return convert(wide, bytes, size, out);
    return convert("UTF-8", bytes, size, out) || convert("WINDOWS-1252", bytes, size, out) ||
           convert("ISO-8859-1", bytes, size, out);
}

static void append_clean_lines(const char *from, size_t size, Buffer *text) {
    size_t start = text->size;
    if (size && from[size - 1] == 0x1A) size--; // the DOS end-of-file mark
    for (size_t i = 0; i < size; i++) {
        if (size - i >= 3 && memcmp(from + i, "\xEF\xBB\xBF", 3) == 0 && (i == 0 || from[i - 1] == '\n'))
            i += 2; // joined files carry a mark at the start of each part
        else if (from[i] != '\r')
            buffer_append(text, from + i, 1);
        else if (i + 1 == size || from[i + 1] != '\n')
            buffer_append(text, "\n", 1);
    }
    if (text->size > start && ((char *)text->data)[text->size - 1] != '\n') buffer_append(text, "\n", 1);
}

bool text_decode(const char *name, const void *bytes, size_t size, Buffer *text, Error *error) {
    if (size == 0) return true;
    Buffer utf8 = {0};
    bool is_text = to_utf8(bytes, size, &utf8) && !memchr(utf8.data, 0, utf8.size);
    if (is_text) append_clean_lines(utf8.data, utf8.size, text);
    bool out_of_memory = utf8.failed || text->failed;
    buffer_free(&utf8);
    if (out_of_memory) return FAIL(error, "%s: out of memory", name);
    return is_text || FAIL(error, "%s: not a text file", name);
}

bool text_read(const char *path, size_t limit, Buffer *text, Error *error) {
    Buffer raw = {0};
    bool done = file_read(path, limit, &raw, error) && text_decode(path, raw.data, raw.size, text, error);
    buffer_free(&raw);
    return done;
}

bool text_to_number(const char *text, uint64_t limit, uint64_t *number) {
    static const char digits[] = "0123456789abcdef";
    unsigned base = 10;
    if (text[0] == '0' && tolower((unsigned char)text[1]) == 'x') base = 16;
    if (text[0] == '0' && tolower((unsigned char)text[1]) == 'b') base = 2;
    if (base != 10) text += 2;
    if (!*text) return false;
    uint64_t value = 0;
    for (; *text; text++) {
        const char *found = memchr(digits, tolower((unsigned char)*text), base);
        if (!found) return false;
        uint64_t digit = (uint64_t)(found - digits);
        if (digit > limit || value > (limit - digit) / base) return false;
        value = value * base + digit;
    }
    *number = value;
    return true;
}
