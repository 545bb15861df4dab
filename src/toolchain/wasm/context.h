// The memory and the way out of one reading or translation. Nothing is freed before the context ends, so a
// failure can leave from any depth, and the code in between need not check.
#ifndef TOOLCHAIN_WASM_CONTEXT_H
#define TOOLCHAIN_WASM_CONTEXT_H

#include <string.h>

#include "support/buffer.h"

typedef struct Context Context;

// Runs `work`, then frees all that it allocated. Gives false if it called context_fail.
bool context_run(void (*work)(Context *context, void *closure), void *closure, Error *error);

PRINTF_LIKE(2) _Noreturn void context_fail(Context *context, const char *format, ...);

// Zeroed memory. Fails the context when it has used 512 MiB.
__attribute__((returns_nonnull)) void *context_allocate(Context *context, size_t count, size_t size);
#define NEW(context, Type, count) ((Type *)context_allocate((context), (count), sizeof(Type)))

PRINTF_LIKE(2) char *context_printf(Context *context, const char *format, ...);

// A typed view of a Buffer that the context frees. All zeros is an empty one. Adding may move the items.
#define LIST(Type)       \
    struct {             \
        Type *at;        \
        uint32_t count;  \
        Buffer *storage; \
    }

// Makes room for an item after the first `count`, and gives the first.
__attribute__((returns_nonnull)) void *context_grow(Context *context, Buffer **storage, uint32_t count,
                                                    size_t size);

// The item is evaluated first, so it may itself add to the list.
#define LIST_ADD(context, list, ...)                                                                  \
    do {                                                                                              \
        __typeof__(*(list).at) added = __VA_ARGS__;                                                   \
        (list).at = context_grow((context), &(list).storage, (list).count,                            \
                                 sizeof(__typeof__(added))); /* NOLINT(bugprone-sizeof-expression) */ \
        (list).at[(list).count++] = added;                                                            \
    } while (0)

#define LIST_LAST(list) ((list).at[(list).count - 1])

// Runs `item` over pointers to the items. The list must not grow meanwhile.
#define EACH(item, list)                                                                    \
    for (__typeof__(*(list).at) *item = (list).at; /* NOLINT(bugprone-macro-parentheses) */ \
         (item) && (item) < (list).at + (list).count; (item)++)

#endif
