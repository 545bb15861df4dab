// A growing run of bytes: text, or an array of records. All zeros is an empty buffer.
// A failed allocation sets `failed` and drops what was to be added, so callers may check once at the end.
#ifndef SUPPORT_BUFFER_H
#define SUPPORT_BUFFER_H

#include <stddef.h>
#include <stdint.h>

#include "support/error.h"

typedef struct Buffer {
    void *data; // NULL until something is added
    size_t size, capacity;
    bool failed;
} Buffer;

#define BUFFER_COUNT(buffer, Type) ((buffer)->size / sizeof(Type))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// Makes room for `extra` more bytes and a terminator.
bool buffer_reserve(Buffer *buffer, size_t extra);

// Adds `size` bytes for the caller to fill, or returns NULL.
static inline void *buffer_extend(Buffer *buffer, size_t size) {
    if (size >= buffer->capacity - buffer->size && !buffer_reserve(buffer, size)) return NULL;
    buffer->size += size;
    return (char *)buffer->data + buffer->size - size;
}

bool buffer_append(Buffer *buffer, const void *bytes, size_t size);
PRINTF_LIKE(2) bool buffer_printf(Buffer *buffer, const char *format, ...);

// The contents as a C string, valid until the next change.
const char *buffer_text(Buffer *buffer);
void buffer_free(Buffer *buffer);

#endif
