#include "toolchain/wasm/read/reader.h"

#include <stdarg.h>
#include <stdio.h>

void cursor_fail(const Cursor *cursor, const char *format, ...) {
    char reason[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    job_fail(cursor->job, "%s: at byte 0x%x: %s", cursor->path, cursor->offset, reason);
}

Cursor cursor_take(Cursor *cursor, uint64_t size) {
    if (size > cursor_left(cursor)) cursor_fail(cursor, "the data ends too early");
    Cursor part = *cursor;
    part.end = cursor->offset += (uint32_t)size;
    return part;
}

uint8_t cursor_byte(Cursor *cursor) {
    return cursor->file[cursor_take(cursor, 1).offset];
}

uint64_t cursor_fixed(Cursor *cursor, unsigned bytes) {
    uint64_t value = 0;
    for (unsigned i = 0; i < bytes; i++) value |= (uint64_t)cursor_byte(cursor) << 8 * i;
    return value;
}

uint32_t cursor_unsigned(Cursor *cursor) {
    uint32_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = cursor_byte(cursor);
        if (shift == 28 && byte > 15) cursor_fail(cursor, "a number has more than 32 bits");
        value |= (uint32_t)(byte & 127) << shift;
        if (byte < 128) return value;
    }
}

int64_t cursor_signed(Cursor *cursor, unsigned bits) {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = cursor_byte(cursor);
        if (shift + 7 > bits) { // the last byte: its spare bits must repeat the sign
            unsigned used = bits - shift - 1, spare = (unsigned)byte >> used;
            if (spare && spare != 127u >> used) cursor_fail(cursor, "a number has more than %u bits", bits);
        }
        value |= (uint64_t)(byte & 127) << shift;
        if (byte < 128) return (int64_t)(byte & 64 && shift < 57 ? value | UINT64_MAX << (shift + 7) : value);
    }
}

uint32_t cursor_count(Cursor *cursor) {
    uint32_t count = cursor_unsigned(cursor);
    if (count > cursor_left(cursor)) cursor_fail(cursor, "the data ends too early for %u items", count);
    return count;
}

static const char *copy_text(Cursor *cursor, uint32_t length) {
    const uint8_t *bytes = cursor->file + cursor_take(cursor, length).offset;
    uint8_t *text = NEW(cursor->job, uint8_t, length + 1);
    for (uint32_t i = 0; i < length; i++) text[i] = bytes[i] < ' ' || bytes[i] == 127 ? '?' : bytes[i];
    return (const char *)text;
}

const char *cursor_name(Cursor *cursor) {
    return copy_text(cursor, cursor_unsigned(cursor));
}

const char *cursor_string(Cursor *cursor) {
    size_t length = strnlen((const char *)cursor->file + cursor->offset, cursor_left(cursor));
    const char *text = copy_text(cursor, (uint32_t)length);
    cursor_byte(cursor);
    return text;
}
