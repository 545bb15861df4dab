// The memory and the way out of one reading or translation. Nothing is freed before the job ends, so a
// failure can leave from any depth, and the code in between need not check.
#ifndef TOOLCHAIN_WASM_CONTEXT_H
#define TOOLCHAIN_WASM_CONTEXT_H

#include <string.h>

#include "support/buffer.h"

typedef struct Job Job;

// Runs `work`, then frees all that it allocated. Gives false if it called job_fail.
bool job_run(void (*work)(Job *job, void *context), void *context, Error *error);

PRINTF_LIKE(2) _Noreturn void job_fail(Job *job, const char *format, ...);

// Zeroed memory. Fails the job when it has used 512 MiB.
__attribute__((returns_nonnull)) void *job_allocate(Job *job, size_t count, size_t size);
#define NEW(job, Type, count) ((Type *)job_allocate((job), (count), sizeof(Type)))

PRINTF_LIKE(2) char *job_printf(Job *job, const char *format, ...);

// A growing array in a job's memory. All zeros is an empty one.
#define LIST(Type)                \
    struct {                      \
        Type *at;                 \
        uint32_t count, capacity; \
    }

// Gives `items`, or a larger copy if all `*capacity` are taken.
__attribute__((returns_nonnull)) void *job_grow(Job *job, void *items, uint32_t count, uint32_t *capacity,
                                                size_t size);

// The item is evaluated first, so it may itself add to the list.
#define LIST_ADD(job, list, ...)                                                                  \
    do {                                                                                          \
        __typeof__(*(list).at) added = __VA_ARGS__;                                               \
        (list).at = job_grow((job), (list).at, (list).count, &(list).capacity,                    \
                             sizeof(__typeof__(added))); /* NOLINT(bugprone-sizeof-expression) */ \
        (list).at[(list).count++] = added;                                                        \
    } while (0)

#define LIST_LAST(list) ((list).at[(list).count - 1])

// Runs `item` over pointers to the items. The list must not grow meanwhile.
#define EACH(item, list)                                                                    \
    for (__typeof__(*(list).at) *item = (list).at; /* NOLINT(bugprone-macro-parentheses) */ \
         (item) && (item) < (list).at + (list).count; (item)++)

#endif
