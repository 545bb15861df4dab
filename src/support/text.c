#include "support/text.h"

#include <ctype.h>
#include <iconv.h>
#include <string.h>

#include "support/os/file.h"

// Appends as much as is valid, and gives the number of bytes that this used up.
static size_t convert(const char *encoding, const uint8_t *bytes, size_t size, Buffer *out) {
    if (!buffer_reserve(out, 3 * size)) return 0;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) return 0;
    char *from = (char *)bytes, *to = (char *)out->data + out->size;
    size_t left = size, room = 3 * size;
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    out->size += 3 * size - room;
    return size - left;
}

size_t text_utf8_length(const void *text, size_t size) {
    const uint8_t *bytes = text;
    if (bytes[0] < 0x80) return 1;
    size_t length = bytes[0] < 0xC2 ? 0 : bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : bytes[0] < 0xF5 ? 4 : 0;
    if (length == 0 || length > size) return 0;
    uint32_t point = bytes[0] & (0x7Fu >> length);
    for (size_t i = 1; i < length; i++) {
        if (bytes[i] >> 6 != 2) return 0;
        point = point << 6 | (bytes[i] & 0x3F);
    }
    bool is_overlong = point < (length == 4 ? 0x10000u : length == 3 ? 0x800u : 0x80u);
    return is_overlong || point > 0x10FFFF || point >> 11 == 0xD800 >> 11 ? 0 : length;
}

// Files get edited with several editors, so each byte that is not UTF-8 is read by itself.
static bool convert_narrow(const uint8_t *bytes, size_t size, Buffer *out) {
    Buffer stray[128] = {0}; // the UTF-8 for each byte from 0x80 up, once it is needed
    bool whole = true;
    for (size_t i = 0; i < size && whole;) {
        size_t length = text_utf8_length(bytes + i, size - i);
        if (length) {
            whole = buffer_append(out, bytes + i, length);
            i += length;
            continue;
        }
        Buffer *known = &stray[bytes[i] - 0x80];
        whole = (known->size || convert("WINDOWS-1252", bytes + i, 1, known) ||
                 convert("ISO-8859-1", bytes + i, 1, known)) &&
                buffer_append(out, known->data, known->size);
        i++;
    }
    for (size_t i = 0; i < COUNT_OF(stray); i++) buffer_free(&stray[i]);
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
    const char *wide = wide_encoding(bytes, size);
    return wide ? convert(wide, bytes, size, out) == size
                : !memchr(bytes, 0, size) && convert_narrow(bytes, size, out);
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

bool text_is_control(const void *text, size_t length) {
    const uint8_t *bytes = text;
    return length == 1 ? bytes[0] < ' ' || bytes[0] == 0x7F
                       : length == 2 && bytes[0] == 0xC2 && bytes[1] < 0xA0;
}

void text_append_printable(Buffer *out, const char *text, size_t size) {
    size_t copied = 0;
    for (size_t i = 0; i < size;) {
        size_t length = text_utf8_length(text + i, size - i);
        if (length && (!text_is_control(text + i, length) || text[i] == '\n' || text[i] == '\t')) {
            i += length;
            continue;
        }
        buffer_append(out, text + copied, i - copied);
        i += length ? length : 1;
        buffer_printf(out, "\\x%02x", (uint8_t)text[i - 1]);
        copied = i;
    }
    if (size > copied) buffer_append(out, text + copied, size - copied);
}
