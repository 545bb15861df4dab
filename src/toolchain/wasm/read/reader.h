// Reads the encodings that WebAssembly and DWARF share. Bad input fails the job, naming file and offset.
#ifndef TOOLCHAIN_WASM_READ_READER_H
#define TOOLCHAIN_WASM_READ_READER_H

#include "toolchain/wasm/context.h"

typedef struct Cursor {
    Job *job;
    const char *path;
    const uint8_t *file; // its first byte
    uint32_t offset, end;
} Cursor;

PRINTF_LIKE(2) _Noreturn void cursor_fail(const Cursor *cursor, const char *format, ...);

static inline uint32_t cursor_left(const Cursor *cursor) {
    return cursor->end - cursor->offset;
}

// Steps over `size` bytes and gives a cursor for them alone.
Cursor cursor_take(Cursor *cursor, uint64_t size);

uint8_t cursor_byte(Cursor *cursor);
uint64_t cursor_fixed(Cursor *cursor, unsigned bytes); // little-endian
uint32_t cursor_unsigned(Cursor *cursor);              // LEB128
int64_t cursor_signed(Cursor *cursor, unsigned bits);  // LEB128

// The length of a vector, which cannot exceed the bytes left.
uint32_t cursor_count(Cursor *cursor);

// Strings, copied with '?' for control characters: one that follows its length, one that ends in 0.
const char *cursor_name(Cursor *cursor);
const char *cursor_string(Cursor *cursor);

#endif
