#include "sim/engine/ir/memory_state.h"

#include <string.h>

#include "sim/engine/ir/builder.h"

void memory_state_reach(MemoryState *state, int32_t position) {
    if (position < state->low) state->low = position;
    if (position > state->high) state->high = position;
}

static void drop(MemoryState *state, unsigned index) {
    state->count--;
    state->deferred -= state->known[index].deferred;
    memmove(&state->known[index], &state->known[index + 1], (state->count - index) * sizeof(KnownWord));
}

// Removes what is known of a word and returns it, or returns false.
static bool take(MemoryState *state, KnownWord *known) {
    for (unsigned i = state->count; i--;) {
        if (state->known[i].address != known->address || state->known[i].region != known->region) continue;
        *known = state->known[i];
        drop(state, i);
        return true;
    }
    return false;
}

static KnownWord *put(MemoryState *state, KnownWord known) {
    ASSERT(state->deferred < MAX_KNOWN && (known.region == IN_STACK || !known.deferred));
    if (state->count == MAX_KNOWN) {
        unsigned oldest = 0;
        while (state->known[oldest].deferred) oldest++;
        drop(state, oldest);
    }
    EntryGuards *guards = &state->ir->guards;
    if (known.region == IN_STACK) {
        memory_state_reach(state, known.address);
        memory_state_reach(state, known.address + 1);
    } else if ((uint32_t)known.address >= guards->variables) {
        guards->variables = (uint32_t)known.address + 1;
    }
    state->deferred += known.deferred;
    state->known[state->count] = known;
    return &state->known[state->count++];
}

static void emit_store(MemoryState *state, KnownWord *known) {
    ir_append(state->ir, store_instead(word_load(known->region, known->address), known->word));
    state->deferred -= known->deferred;
    known->deferred = false;
}

Operand memory_state_load(MemoryState *state, Region region, int32_t address) {
    KnownWord known = {.region = (uint8_t)region, .address = address};
    if (!take(state, &known)) known.word = ir_append(state->ir, word_load(region, address));
    put(state, known);
    return known.word;
}

void memory_state_store(MemoryState *state, Region region, int32_t address, Operand word) {
    memory_state_note(state, region, address, word);
    KnownWord *known = &state->known[state->count - 1];
    if (!known->deferred) emit_store(state, known);
}

void memory_state_push(MemoryState *state, int32_t slot, Operand word) {
    KnownWord known = {.region = IN_STACK, .address = slot};
    bool unchanged = take(state, &known) && same_operand(known.word, word);
    put(state, (KnownWord){word, slot, IN_STACK, known.deferred || !unchanged});
}

void memory_state_note(MemoryState *state, Region region, int32_t address, Operand word) {
    KnownWord known = {.region = (uint8_t)region, .address = address};
    take(state, &known);
    known.word = word;
    put(state, known);
}

void memory_state_trim(MemoryState *state) {
    for (unsigned i = 0; state->deferred > MAX_DEFERRED; i++)
        if (state->known[i].deferred) emit_store(state, &state->known[i]);
}

void memory_state_flush(MemoryState *state, int32_t slot) {
    for (unsigned i = 0; i < state->count; i++)
        if (state->known[i].deferred && state->known[i].address >= slot) emit_store(state, &state->known[i]);
}

void memory_state_forget(MemoryState *state, Region region, int32_t address) {
    for (unsigned i = state->count; i--;) {
        if (state->known[i].region != region || state->known[i].address < address) continue;
        ASSERT(!state->known[i].deferred);
        drop(state, i);
    }
}

uint32_t memory_state_variables_end(const MemoryState *state) {
    int32_t end = 0;
    for (unsigned i = 0; i < state->count; i++)
        if (state->known[i].region == IN_LOW && state->known[i].address >= end)
            end = state->known[i].address + 1;
    return (uint32_t)end;
}

uint16_t memory_state_exit(const MemoryState *state, Exit exit) {
    Ir *ir = state->ir;
    ASSERT(ir->exit_count < MAX_EXITS && ir->write_count + state->deferred <= MAX_WRITES);
    exit.first_write = (uint16_t)ir->write_count;
    exit.write_count = (uint16_t)state->deferred;
    for (unsigned i = 0; i < state->count; i++)
        if (state->known[i].deferred)
            ir->writes[ir->write_count++] = (Write){state->known[i].address, state->known[i].word};
    ir->exits[ir->exit_count] = exit;
    return (uint16_t)ir->exit_count++;
}
