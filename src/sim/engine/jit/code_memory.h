// Memory for host code. It is mapped twice, so that no address is both writable and executable.
//
// That takes a shared mapping, which stays shared after fork(). So code is never changed once it is written,
// and the count of used bytes lies in the mapping too: parent and child are handed different parts.
#ifndef SIM_ENGINE_JIT_CODE_MEMORY_H
#define SIM_ENGINE_JIT_CODE_MEMORY_H

#include "support/buffer.h"

// All zeros is a closed one.
typedef struct CodeMemory {
    char *writable, *runnable;
    size_t size;
} CodeMemory;

// False if the host refuses.
bool code_memory_open(CodeMemory *memory, size_t size);
void code_memory_close(CodeMemory *memory);

// Where the copy can be run, on a cache line of its own; NULL if there is no room.
const void *code_memory_add(CodeMemory *memory, const Buffer *code);

#endif
