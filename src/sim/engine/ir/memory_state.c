#include "sim/engine/ir/memory_state.h"

#include <string.h>

#include "sim/engine/ir/fold.h"

void memory_state_reach(MemoryState *memory_state, int32_t position) {
    if (position < memory_state->low) memory_state->low = position;
    if (position > memory_state->high) memory_state->high = position;
}

static void drop(MemoryState *memory_state, unsigned index) {
    memory_state->count--;
    memmove(&memory_state->known[index], &memory_state->known[index + 1],
            (memory_state->count - index) * sizeof(KnownWord));
}

// Removes what is known of a word and returns it, or returns false.
static bool take(MemoryState *memory_state, KnownWord *known) {
    for (unsigned i = memory_state->count; i--;) {
        if (memory_state->known[i].region != known->region ||
            memory_state->known[i].address != known->address)
            continue;
        *known = memory_state->known[i];
        drop(memory_state, i);
        return true;
    }
    return false;
}

static void put(MemoryState *memory_state, KnownWord known) {
    if (memory_state->count == MAX_KNOWN) {
        unsigned oldest = 0;
        while (memory_state->known[oldest].deferred) oldest++;
        drop(memory_state, oldest);
    }
    memory_state->known[memory_state->count++] = known;
    EntryGuards *guards = &memory_state->ir->guards;
    if (known.region == IN_STACK) {
        memory_state_reach(memory_state, known.address);
        memory_state_reach(memory_state, known.address + 1);
    } else if ((uint32_t)known.address >= guards->variables) {
        guards->variables = (uint32_t)known.address + 1;
    }
}

static void emit_store(MemoryState *memory_state, KnownWord *known) {
    uint8_t kind = known->region == IN_STACK ? DO_STORE_STACK : DO_STORE_VARIABLE;
    ir_append(memory_state->ir,
              (Operation){.kind = kind, .y = constant((Word)known->address), .z = known->word});
    known->deferred = false;
}

Operand memory_state_load(MemoryState *memory_state, Region region, int32_t address) {
    KnownWord known = {.region = region, .address = address};
    if (!take(memory_state, &known)) {
        uint8_t kind = region == IN_STACK ? DO_LOAD_STACK : DO_LOAD_VARIABLE;
        known.word = ir_append(memory_state->ir, (Operation){.kind = kind, .y = constant((Word)address)});
    }
    put(memory_state, known);
    return known.word;
}

void memory_state_store(MemoryState *memory_state, Region region, int32_t address, Operand word) {
    memory_state_note(memory_state, region, address, word);
    emit_store(memory_state, &memory_state->known[memory_state->count - 1]);
}

void memory_state_push(MemoryState *memory_state, int32_t slot, Operand word) {
    KnownWord known = {.region = IN_STACK, .address = slot};
    bool unchanged = take(memory_state, &known) && same_operand(known.word, word);
    put(memory_state, (KnownWord){IN_STACK, slot, word, known.deferred || !unchanged});
}

void memory_state_note(MemoryState *memory_state, Region region, int32_t address, Operand word) {
    KnownWord known = {.region = region, .address = address};
    take(memory_state, &known);
    known.word = word;
    put(memory_state, known);
}

void memory_state_flush(MemoryState *memory_state, unsigned left) {
    for (unsigned i = memory_state->count, deferred = 0; i--;)
        if (memory_state->known[i].deferred && ++deferred > left)
            emit_store(memory_state, &memory_state->known[i]);
}

void memory_state_forget(MemoryState *memory_state, Region region) {
    for (unsigned i = memory_state->count; i--;)
        if (memory_state->known[i].region == region) drop(memory_state, i);
}

uint32_t memory_state_variables_end(const MemoryState *memory_state) {
    int32_t end = 0;
    for (unsigned i = 0; i < memory_state->count; i++)
        if (memory_state->known[i].region == IN_VARIABLES && memory_state->known[i].address >= end)
            end = memory_state->known[i].address + 1;
    return (uint32_t)end;
}

uint16_t memory_state_exit(const MemoryState *memory_state, Exit exit) {
    Ir *ir = memory_state->ir;
    exit.first_write = (uint16_t)ir->write_count;
    for (unsigned i = 0; i < memory_state->count; i++)
        if (memory_state->known[i].deferred)
            ir->writes[ir->write_count++] =
                (Write){memory_state->known[i].address, memory_state->known[i].word};
    exit.write_count = (uint16_t)(ir->write_count - exit.first_write);
    ir->exits[ir->exit_count] = exit;
    return (uint16_t)ir->exit_count++;
}
