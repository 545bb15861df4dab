#include "support/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool buffer_reserve(Buffer *buffer, size_t extra) {
    if (extra < buffer->capacity - buffer->size) return true;
    void *grown = NULL;
    size_t capacity = buffer->capacity ? buffer->capacity : 64;
    if (extra < SIZE_MAX / 4 - buffer->size) {
        while (capacity <= buffer->size + extra) capacity *= 2;
        grown = realloc(buffer->data, capacity);
    }
    if (!grown) {
        buffer->failed = true;
        return false;
    }
    buffer->data = grown;
    buffer->capacity = capacity;
    return true;
}

bool buffer_append(Buffer *buffer, const void *bytes, size_t size) {
    void *end = buffer_extend(buffer, size);
    if (end && size) memcpy(end, bytes, size);
    return end != NULL;
}

bool buffer_printf(Buffer *buffer, const char *format, ...) {
    for (size_t needed = 0; buffer_reserve(buffer, needed);) {
        size_t room = buffer->capacity - buffer->size;
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf((char *)buffer->data + buffer->size, room, format, arguments);
        va_end(arguments);
        if (length < 0) break;
        needed = (size_t)length;
        if (needed < room) {
            buffer->size += needed;
            return true;
        }
    }
    buffer->failed = true;
    return false;
}

const char *buffer_text(Buffer *buffer) {
    if (!buffer->data) return "";
    ((char *)buffer->data)[buffer->size] = '\0';
    return buffer->data;
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}
