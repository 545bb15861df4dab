// What a translator for one kind of host provides. All its code can be moved and is never patched.
#ifndef SIM_ENGINE_JIT_BACKEND_H
#define SIM_ENGINE_JIT_BACKEND_H

#include "sim/engine/ir/ir.h"
#include "support/buffer.h"

// The optional instructions that the processor at hand has; the bits mean what the back end likes.
typedef uint32_t HostFeatures;

// Frozen code has one for each position: the host code of the block there, or of `write_missing_block`.
typedef _Atomic(const void *) HostEntry;

typedef struct Backend {
    HostFeatures (*features)(void);

    // These fill an empty buffer with code that is entered at its start, which will be aligned to a cache
    // line.
    void (*write_trampoline)(Buffer *code);
    void (*write_missing_block)(Buffer *code);
    void (*translate)(const Ir *ir, HostFeatures features, const HostEntry *entries, Buffer *code);
} Backend;

extern const Backend x86_backend;

// NULL if there is none for this host.
static inline const Backend *host_backend(void) {
#if defined(__x86_64__) && defined(__LP64__)
    return &x86_backend;
#else
    return NULL;
#endif
}

#endif
