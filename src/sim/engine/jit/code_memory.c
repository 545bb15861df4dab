#include "sim/engine/jit/code_memory.h"

#include <stdatomic.h>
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

// The first cache line holds the count. Code must not start there anyway, since sanitizers look at the bytes
// before a function that is called.
static atomic_size_t *bytes_used(const CodeMemory *memory) {
    return (atomic_size_t *)memory->writable;
}

bool code_memory_open(CodeMemory *memory, size_t size) {
    char *writable =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (writable == MAP_FAILED) return false;
    char *runnable = map_again(writable, size);

    *memory = (CodeMemory){writable, runnable == MAP_FAILED ? NULL : runnable, size};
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
    if (code->failed) return NULL;
    size_t offset = CACHE_LINE + atomic_fetch_add(bytes_used(memory), size);
    if (offset + size > memory->size) return NULL;
    char *start = memory->runnable + offset;
    memcpy(memory->writable + offset, code->data, code->size);
    __builtin___clear_cache(start, start + code->size);
    return start;
}
