#include "sim/machine/unit_memory.h"

#include <stdlib.h>
#include <string.h>

#include "support/assert.h"

enum {
    BLOCK_WORDS = MEMORY_WORDS / 32, // so that a set of blocks is one uint32_t
    LINE_WORDS = CACHE_LINE / sizeof(Word),
    // Each run in scratch memory costs a comparison of 64 KiB. A C program's start-up takes a dozen at most.
    MOST_SCRATCH_RUNS = 32,
};

static void write_rom(Word *memory) {
    for (uint32_t address = ROM_START; address < ROM_START + ROM_OPCODES / 4; address++)
        memory[address] = word_at_reset(address);
}

Word *memory_with_image(const Image *image) {
    Word *memory = calloc(MEMORY_WORDS, sizeof(Word));
    if (!memory) return NULL;
    if (image->count) memcpy(memory, image->words, image->count * sizeof(Word));
    write_rom(memory);
    return memory;
}

// The target is fresh. Storing zeros to it would only make the host allocate its pages.
static void copy_nonzero(Word *to, const Word *from, uint32_t first, uint32_t end) {
    for (uint32_t address = first; address < end; address++)
        if (from[address]) to[address] = from[address];
}

static void settle(Processor *processor, unsigned number, Word *memory, const Word *code, uint32_t shared) {
    Unit *unit = &processor->units[number];
    unit->memory = memory;
    unit->code = code;
    unit->shared = (uint16_t)shared;
    unit->booting = false;
    processor->unsettled_units &= (uint8_t) ~(1u << number);
}

static Word *allocate_private(PartitionState *partition) {
    Word *memory = partition_allocate_memory(partition, MEMORY_WORDS);
    if (memory) write_rom(memory);
    return memory;
}

// Patches

static bool add_patch(Patches *patches, uint32_t address, Word value) {
    unsigned place = 0;
    while (place < patches->count && patches->addresses[place] != address) place++;
    if (place == MAX_PATCHES) return false;
    patches->addresses[place] = (uint16_t)address;
    patches->values[place] = value;
    patches->count = (uint8_t)later(patches->count, place + 1);
    return true;
}

static void apply_patches(Word *memory, const Patches *patches) {
    for (unsigned i = 0; i < patches->count; i++) memory[patches->addresses[i]] = patches->values[i];
}

Word unit_load_elsewhere(const Unit *unit, uint32_t address) {
    if (!unit->code) return word_at_reset(address);
    for (unsigned i = 0; unit->booting && i < unit->patches->count; i++)
        if (unit->patches->addresses[i] == address) return unit->patches->values[i];
    return unit->code[address];
}

bool memory_make_private(Processor *processor, unsigned number) {
    const Unit *unit = &processor->units[number];
    const Word *image = unit->code; // NULL if it is blank
    if (image && !unit->booting && !unit->shared) return true;
    Word *memory = allocate_private(processor->partition);
    if (!memory) return false;
    if (image && unit->booting) {
        copy_nonzero(memory, image, 0, processor->partition->image->count);
        apply_patches(memory, unit->patches);
    } else if (image) {
        copy_nonzero(memory, image, 0, unit->shared);
        copy_nonzero(memory, unit->memory, unit->shared, ROM_START);
    }
    settle(processor, number, memory, memory, 0);
    return true;
}

bool memory_store(Processor *processor, unsigned number, uint32_t address, Word value) {
    Unit *unit = &processor->units[number];
    if (unit->booting && add_patch(unit->patches, address, value)) return true;
    if (!unit_holds(unit, address) && !memory_make_private(processor, number)) return false;
    unit_store(unit, address, value);
    return true;
}

bool memory_admit(Processor *processor, unsigned number, uint32_t lc1, uint32_t ld0) {
    uint32_t shared = processor->units[number].shared;
    return !shared || (lc1 <= shared && shared <= ld0) || memory_make_private(processor, number);
}

bool memory_load_image(Processor *processor, unsigned number, uint32_t count) {
    PartitionState *partition = processor->partition;
    Unit *unit = &processor->units[number];
    if (unit->code || !partition->shared_image || partition->image->count - count > 1) {
        if (!memory_make_private(processor, number)) return false;
        memcpy(unit->memory, partition->image->words, count * sizeof(Word));
        return true;
    }
    Patches *patches = partition_allocate(partition, sizeof *patches);
    if (!patches) return false;
    for (uint32_t address = count; address < partition->image->count; address++)
        add_patch(patches, address, 0);
    unit->patches = patches;
    unit->code = partition->shared_image;
    unit->booting = true;
    return true;
}

// Running in scratch memory, which equals the shared image between runs.

static void open_unit(Processor *processor, unsigned number) {
    Unit *unit = &processor->units[number];
    Scratch *scratch = &processor->partition->scratch[number];
    bool uses_scratch = unit->booting && ++unit->patches->runs <= MOST_SCRATCH_RUNS;
    if (uses_scratch && !scratch->memory) scratch->memory = memory_with_image(processor->partition->image);
    if (!uses_scratch || !scratch->memory) {
        memory_make_private(processor, number); // if that fails, the processor does not run
        return;
    }
    scratch->patches = unit->patches;
    apply_patches(scratch->memory, scratch->patches);
    unit_use_memory(unit, scratch->memory);
}

void memory_open(Processor *processor) {
    FOR_EACH_BIT (number, processor->unsettled_units) open_unit(processor, number);
}

static uint32_t changed_blocks(const Word *memory, const Word *image) {
    uint32_t blocks = 0;
    for (size_t first = 0; first < MEMORY_WORDS; first += BLOCK_WORDS)
        blocks |= (uint32_t)(memcmp(memory + first, image + first, BLOCK_WORDS * sizeof(Word)) != 0)
                  << first / BLOCK_WORDS;
    return blocks;
}

// How many words could be shared as far as the threads' limits go, or 0.
static uint32_t words_to_share(const Unit *unit, uint32_t image_words) {
    uint32_t code_end = 0, data_start = ROM_START;
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        const Thread *thread = unit->threads[slot];
        if (!thread || thread->state != THREAD_RUNNING) continue;
        code_end = (uint32_t)later(code_end, thread->lc1);
        data_start = (uint32_t)earlier(data_start, thread->ld0);
    }
    return code_end <= data_start ? (uint32_t)later(code_end, earlier(data_start, image_words)) : 0;
}

static bool is_unchanged_below(const Word *memory, const Word *image, uint32_t changed, uint32_t end) {
    uint32_t first = changed ? BLOCK_WORDS * (uint32_t)__builtin_ctz(changed) : end;
    return first >= end || memcmp(memory + first, image + first, (end - first) * sizeof(Word)) == 0;
}

static bool find_patches(Patches *patches, const Word *memory, const Word *image, uint32_t changed) {
    patches->count = 0;
    FOR_EACH_BIT (block, changed)
        for (uint32_t line = block * BLOCK_WORDS; line < (block + 1) * BLOCK_WORDS; line += LINE_WORDS) {
            if (memcmp(memory + line, image + line, CACHE_LINE) == 0) continue;
            for (uint32_t address = line; address < line + LINE_WORDS; address++)
                if (memory[address] != image[address] && !add_patch(patches, address, memory[address]))
                    return false;
        }
    return true;
}

// Units lie back to back, so the top of one's stack shares a page with the next one's first variables. An odd
// number of cache lines spreads the same word of many units over all sets of the host's caches.
static Word *allocate_above(PartitionState *partition, uint32_t shared) {
    uint32_t words = ((ROM_START - shared + LINE_WORDS - 1) / LINE_WORDS | 1) * LINE_WORDS;
    Word *memory = partition_allocate_memory(partition, words);
    return memory ? memory + words - ROM_START : NULL;
}

// Takes the unit out of scratch memory for good. False when out of memory.
static bool move_out(Processor *processor, unsigned number, uint32_t changed, uint32_t shared) {
    PartitionState *partition = processor->partition;
    const Word *scratch = processor->units[number].memory;
    Word *memory = shared ? allocate_above(partition, shared) : allocate_private(partition);
    if (!memory) return false;
    copy_nonzero(memory, scratch, shared, partition->image->count);
    FOR_EACH_BIT (block, changed) {
        uint32_t first = block * BLOCK_WORDS;
        copy_nonzero(memory, scratch, (uint32_t)later(first, shared),
                     (uint32_t)earlier(first + BLOCK_WORDS, ROM_START));
    }
    settle(processor, number, memory, shared ? partition->shared_image : memory, shared);
    return true;
}

static void close_unit(Processor *processor, unsigned number) {
    PartitionState *partition = processor->partition;
    Unit *unit = &processor->units[number];
    const Scratch *scratch = &partition->scratch[number];
    const Word *image = partition->shared_image;
    if (!unit->code || unit->code != scratch->memory) return; // there was no memory to open it
    uint32_t changed = changed_blocks(scratch->memory, image);
    uint32_t shared = words_to_share(unit, partition->image->count);
    if (!is_unchanged_below(scratch->memory, image, changed, shared)) shared = 0;
    bool stays = !shared && find_patches(scratch->patches, scratch->memory, image, changed);
    if (stays || !move_out(processor, number, changed, shared)) {
        ASSERT(stays || partition->out_of_memory);
        unit->patches = scratch->patches;
        unit->code = image;
        unit->booting = true;
    }
    FOR_EACH_BIT (block, changed) {
        size_t first = (size_t)block * BLOCK_WORDS;
        memcpy(scratch->memory + first, image + first, BLOCK_WORDS * sizeof(Word));
    }
}

void memory_close(Processor *processor) {
    FOR_EACH_BIT (number, processor->unsettled_units) close_unit(processor, number);
}
