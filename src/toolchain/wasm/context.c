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

struct Job {
    Error *error;
    Chunk *chunk;
    size_t total;
    jmp_buf escape;
};

static bool attempt(Job *job, void (*work)(Job *job, void *context), void *context) {
    if (setjmp(job->escape)) return false;
    work(job, context);
    return true;
}

bool job_run(void (*work)(Job *job, void *context), void *context, Error *error) {
    Job job = {.error = error};
    bool done = attempt(&job, work, context);
    while (job.chunk) {
        Chunk *previous = job.chunk->previous;
        free(job.chunk);
        job.chunk = previous;
    }
    return done;
}

void job_fail(Job *job, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(job->error->message, sizeof job->error->message, format, arguments);
    va_end(arguments);
    longjmp(job->escape, 1);
}

void *job_allocate(Job *job, size_t count, size_t size) {
    size_t room = ((size_t)MAX_MEBIBYTES << 20) - job->total;
    if (count > room / (size + sizeof(uint64_t)))
        job_fail(job, "the program is too complex: translating it would take over %d MiB", MAX_MEBIBYTES);
    size_t bytes = (count * size + sizeof(uint64_t) - 1) & ~(sizeof(uint64_t) - 1);
    if (!job->chunk || bytes > job->chunk->size - job->chunk->used) {
        size_t chunk_bytes = bytes > CHUNK_BYTES ? bytes : CHUNK_BYTES;
        Chunk *chunk = malloc(sizeof *chunk + chunk_bytes);
        if (!chunk) job_fail(job, "out of memory");
        *chunk = (Chunk){.previous = job->chunk, .size = chunk_bytes};
        job->chunk = chunk;
    }
    void *memory = (char *)job->chunk->data + job->chunk->used;
    job->chunk->used += bytes;
    job->total += bytes;
    return memset(memory, 0, bytes);
}

char *job_printf(Job *job, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = NEW(job, char, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *job_grow(Job *job, void *items, uint32_t count, uint32_t *capacity, size_t size) {
    if (items && count < *capacity) return items;
    *capacity = count ? 2 * count : 4;
    void *larger = job_allocate(job, *capacity, size);
    return items ? memcpy(larger, items, count * size) : larger;
}
