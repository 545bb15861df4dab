// Memory for host code. It is mapped twice, so that no address is both writable and executable.
#ifndef SIM_ENGINE_JIT_CODE_MEMORY_H
#define SIM_ENGINE_JIT_CODE_MEMORY_H

#include "support/buffer.h"

// All zeros is a closed one.
typedef struct Executable {
    char *writable, *runnable;
    size_t size, used;
} Executable;

// False if the host refuses.
bool executable_open(Executable *memory, size_t size);
void executable_close(Executable *memory);

// Where the copy can be run, on a cache line of its own; NULL if there is no room.
const void *executable_add(Executable *memory, const Buffer *code);

#endif
