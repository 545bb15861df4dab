#include "sim/machine/partition_state.h"

// Units lie back to back, half a page off. So the stack at the top of one shares its page with the code at
// the bottom of the next, and a small program costs one page instead of two.
enum { HALF_PAGE = 2048 };

// Under AddressSanitizer a poisoned gap follows each unit.
#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
enum { GAP = 1024 };
#define POISON ASAN_POISON_MEMORY_REGION
#define UNPOISON ASAN_UNPOISON_MEMORY_REGION
#else
enum { GAP = 0 };
#define POISON(start, size) ((void)(start))
#define UNPOISON(start, size) ((void)(start))
#endif

void board_init(Board *board) {
    board->memory = (Arena){.skew = HALF_PAGE, .sparse = true};
    board->halt.tick = NEVER;
}

void board_free(Board *board) {
    const ArenaChunk *chunks = board->memory.chunks.data;
    for (size_t i = 0; i < BUFFER_COUNT(&board->memory.chunks, ArenaChunk); i++)
        UNPOISON(chunks[i].base, chunks[i].size);
    arena_free(&board->state);
    arena_free(&board->memory);
    buffer_free(&board->transits);
    buffer_free(&board->journal);
}

void board_run_out_of_memory(Board *board) {
    board->out_of_memory = true;
    board->until = 0;
}

void *board_allocate(Board *board, size_t size) {
    void *bytes = arena_allocate(&board->state, size);
    if (!bytes) board_run_out_of_memory(board);
    return bytes;
}

Word *board_allocate_memory(Board *board) {
    Word *memory = arena_allocate(&board->memory, MEMORY_WORDS * sizeof(Word) + GAP);
    if (!memory) {
        board_run_out_of_memory(board);
        return NULL;
    }
    POISON(memory + MEMORY_WORDS, GAP);
    for (uint32_t address = ROM_START; address < ROM_START + ROM_OPCODES / 4; address++)
        memory[address] = word_at_reset(address);
    return memory;
}
