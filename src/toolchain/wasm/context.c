#include "toolchain/wasm/context.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include "support/arena.h"

enum { MAX_MEBIBYTES = 512 };

struct Context {
    Error *error;
    Arena arena;
    Buffer lists; // the Buffer * of each
    size_t total; // of both
    jmp_buf escape;
};

static bool attempt(Context *context, void (*work)(Context *context, void *closure), void *closure) {
    if (setjmp(context->escape)) return false;
    work(context, closure);
    return true;
}

bool context_run(void (*work)(Context *context, void *closure), void *closure, Error *error) {
    Context context = {.error = error, .arena = {.sparse = true}};
    bool done = attempt(&context, work, closure);
    for (size_t i = 0; i < BUFFER_COUNT(&context.lists, Buffer *); i++)
        buffer_free(((Buffer **)context.lists.data)[i]);
    buffer_free(&context.lists);
    arena_free(&context.arena);
    return done;
}

void context_fail(Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->error->message, sizeof context->error->message, format, arguments);
    va_end(arguments);
    longjmp(context->escape, 1);
}

static void charge(Context *context, size_t count, size_t size) {
    if (count > (((size_t)MAX_MEBIBYTES << 20) - context->total) / size)
        context_fail(context, "the program is too complex: translating it would take over %d MiB",
                     MAX_MEBIBYTES);
    context->total += count * size;
}

void *context_allocate(Context *context, size_t count, size_t size) {
    charge(context, count, size);
    charge(context, 1, CACHE_LINE); // the most that the arena adds
    void *memory = arena_allocate(&context->arena, count * size);
    if (!memory) context_fail(context, "out of memory");
    return memory;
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

void *context_grow(Context *context, Buffer **storage, uint32_t count, size_t size) {
    if (!*storage) {
        *storage = NEW(context, Buffer, 1);
        buffer_append(&context->lists, (const void *)storage, sizeof(Buffer *));
    }
    charge(context, 1, size);
    (*storage)->size = count * size;
    if (context->lists.failed || !buffer_extend(*storage, size)) context_fail(context, "out of memory");
    return (*storage)->data;
}
