#include "sim/engine/jit/code_memory.h"

#include <string.h>
#include <sys/mman.h>

#include "support/arena.h"

// Remapping no bytes of shared memory maps it a second time. Unlike a memfd, that takes no file descriptor
// and does not count against the limit on file sizes.
static void *map_again(void *memory, size_t size) {
#ifdef MREMAP_MAYMOVE
    return mremap(memory, 0, size, MREMAP_MAYMOVE);
#else
    (void)memory, (void)size;
    return MAP_FAILED;
#endif
}

bool code_memory_open(CodeMemory *memory, size_t size) {
    char *writable =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (writable == MAP_FAILED) return false;
    char *runnable = map_again(writable, size);
    // The first line stays empty, since sanitizers look at the bytes before a function that is called.
    *memory = (CodeMemory){writable, runnable == MAP_FAILED ? NULL : runnable, size, CACHE_LINE};
    if (memory->runnable && mprotect(runnable, size, PROT_READ | PROT_EXEC) == 0) return true;
    code_memory_close(memory);
    return false;
}

void code_memory_close(CodeMemory *memory) {
    if (memory->writable) munmap(memory->writable, memory->size);
    if (memory->runnable) munmap(memory->runnable, memory->size);
    *memory = (CodeMemory){0};
}

const void *code_memory_add(CodeMemory *memory, const Buffer *code) {
    size_t size = (code->size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    if (code->failed || size > memory->size - memory->used) return NULL;
    char *start = memory->runnable + memory->used;
    memcpy(memory->writable + memory->used, code->data, code->size);
    __builtin___clear_cache(start, start + code->size);
    memory->used += size;
    return start;
}
