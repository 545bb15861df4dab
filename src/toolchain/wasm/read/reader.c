#include "toolchain/wasm/read/reader.h"

#include <stdarg.h>
#include <stdio.h>

void reader_fail(const Reader *reader, const char *format, ...) {
    char reason[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    context_fail(reader->context, "%s: at byte 0x%x: %s", reader->path, reader->offset, reason);
}

Reader reader_take(Reader *reader, uint64_t size) {
    if (size > reader_left(reader)) reader_fail(reader, "the data ends too early");
    Reader part = *reader;
    part.end = reader->offset += (uint32_t)size;
    return part;
}

uint8_t reader_byte(Reader *reader) {
    return reader->file[reader_take(reader, 1).offset];
}

uint64_t reader_fixed(Reader *reader, unsigned bytes) {
    uint64_t value = 0;
    for (unsigned i = 0; i < bytes; i++) value |= (uint64_t)reader_byte(reader) << 8 * i;
    return value;
}

uint32_t reader_unsigned(Reader *reader) {
    uint32_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = reader_byte(reader);
        if (shift == 28 && byte > 15) reader_fail(reader, "a number has more than 32 bits");
        value |= (uint32_t)(byte & 127) << shift;
        if (byte < 128) return value;
    }
}

int64_t reader_signed(Reader *reader, unsigned bits) {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = reader_byte(reader);
        if (shift + 7 > bits) { // the last byte: its spare bits must repeat the sign
            unsigned used = bits - shift - 1, spare = (unsigned)byte >> used;
            if (spare && spare != 127u >> used) reader_fail(reader, "a number has more than %u bits", bits);
        }
        value |= (uint64_t)(byte & 127) << shift;
        if (byte < 128) return (int64_t)(byte & 64 && shift < 57 ? value | UINT64_MAX << (shift + 7) : value);
    }
}

uint32_t reader_count(Reader *reader) {
    uint32_t count = reader_unsigned(reader);
    if (count > reader_left(reader)) reader_fail(reader, "the data ends too early for %u items", count);
    return count;
}

static const char *copy_text(Reader *reader, uint32_t length) {
    const uint8_t *bytes = reader->file + reader_take(reader, length).offset;
    uint8_t *text = NEW(reader->context, uint8_t, length + 1);
    for (uint32_t i = 0; i < length; i++) text[i] = bytes[i] < ' ' || bytes[i] == 127 ? '?' : bytes[i];
    return (const char *)text;
}

const char *reader_name(Reader *reader) {
    return copy_text(reader, reader_unsigned(reader));
}

const char *reader_string(Reader *reader) {
    size_t length = strnlen((const char *)reader->file + reader->offset, reader_left(reader));
    const char *text = copy_text(reader, (uint32_t)length);
    reader_byte(reader);
    return text;
}
