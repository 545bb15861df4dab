// Reads the encodings that WebAssembly and DWARF share. Bad input fails the context, naming file and offset.
#ifndef TOOLCHAIN_WASM_READ_READER_H
#define TOOLCHAIN_WASM_READ_READER_H

#include "toolchain/wasm/context.h"

typedef struct Reader {
    Context *context;
    const char *path;
    const uint8_t *file; // its first byte
    uint32_t offset, end;
} Reader;

PRINTF_LIKE(2) _Noreturn void reader_fail(const Reader *reader, const char *format, ...);

static inline uint32_t reader_left(const Reader *reader) {
    return reader->end - reader->offset;
}

// Steps over `size` bytes and gives a reader for them alone.
Reader reader_take(Reader *reader, uint64_t size);

uint8_t reader_byte(Reader *reader);
uint64_t reader_fixed(Reader *reader, unsigned bytes); // little-endian
uint32_t reader_unsigned(Reader *reader);              // LEB128
int64_t reader_signed(Reader *reader, unsigned bits);  // LEB128

// The length of a vector, which cannot exceed the bytes left.
uint32_t reader_count(Reader *reader);

// Strings, copied with '?' for control characters: one that follows its length, one that ends in 0.
const char *reader_name(Reader *reader);
const char *reader_string(Reader *reader);

#endif
