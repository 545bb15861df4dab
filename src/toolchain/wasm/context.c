#include "toolchain/wasm/context.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { CHUNK_BYTES = 256 * 1024, MAX_MEBIBYTES = 512 };

typedef struct Chunk {
    struct Chunk *previous;
    size_t used, size;
    uint64_t data[];
} Chunk;

struct Context {
    Error *error;
    Chunk *chunk;
    size_t total;
    jmp_buf escape;
};

static bool attempt(Context *context, void (*work)(Context *context, void *closure), void *closure) {
    if (setjmp(context->escape)) return false;
    work(context, closure);
    return true;
}

bool context_run(void (*work)(Context *context, void *closure), void *closure, Error *error) {
    Context context = {.error = error};
    bool done = attempt(&context, work, closure);
    while (context.chunk) {
        Chunk *previous = context.chunk->previous;
        free(context.chunk);
        context.chunk = previous;
    }
    return done;
}

void context_fail(Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->error->message, sizeof context->error->message, format, arguments);
    va_end(arguments);
    longjmp(context->escape, 1);
}

void *context_allocate(Context *context, size_t count, size_t size) {
    size_t room = ((size_t)MAX_MEBIBYTES << 20) - context->total;
    if (count > room / (size + sizeof(uint64_t)))
        context_fail(context, "the program is too complex: translating it would take over %d MiB",
                     MAX_MEBIBYTES);
    size_t bytes = (count * size + sizeof(uint64_t) - 1) & ~(sizeof(uint64_t) - 1);
    if (!context->chunk || bytes > context->chunk->size - context->chunk->used) {
        size_t chunk_bytes = bytes > CHUNK_BYTES ? bytes : CHUNK_BYTES;
        Chunk *chunk = malloc(sizeof *chunk + chunk_bytes);
        if (!chunk) context_fail(context, "out of memory");
        *chunk = (Chunk){.previous = context->chunk, .size = chunk_bytes};
        context->chunk = chunk;
    }
    void *memory = (char *)context->chunk->data + context->chunk->used;
    context->chunk->used += bytes;
    context->total += bytes;
    return memset(memory, 0, bytes);
}

char *context_printf(Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = NEW(context, char, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *context_grow(Context *context, void *items, uint32_t count, uint32_t *capacity, size_t size) {
    if (items && count < *capacity) return items;
    *capacity = count ? 2 * count : 4;
    void *larger = context_allocate(context, *capacity, size);
    return items ? memcpy(larger, items, count * size) : larger;
}
