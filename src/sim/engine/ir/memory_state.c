#include "sim/engine/ir/memory_state.h"

#include <string.h>

#include "sim/engine/ir/fold.h"

void shadow_reach(Shadow *shadow, int32_t position) {
    if (position < shadow->low) shadow->low = position;
    if (position > shadow->high) shadow->high = position;
}

static void drop(Shadow *shadow, unsigned index) {
    shadow->count--;
    memmove(&shadow->known[index], &shadow->known[index + 1], (shadow->count - index) * sizeof(Known));
}

// Removes what is known of a word and returns it, or returns false.
static bool take(Shadow *shadow, Known *known) {
    for (unsigned i = shadow->count; i--;) {
        if (shadow->known[i].region != known->region || shadow->known[i].address != known->address) continue;
        *known = shadow->known[i];
        drop(shadow, i);
        return true;
    }
    return false;
}

static void put(Shadow *shadow, Known known) {
    if (shadow->count == MAX_KNOWN) {
        unsigned oldest = 0;
        while (shadow->known[oldest].owed) oldest++;
        drop(shadow, oldest);
    }
    shadow->known[shadow->count++] = known;
    Needs *needs = &shadow->draft->needs;
    if (known.region == IN_STACK) {
        shadow_reach(shadow, known.address);
        shadow_reach(shadow, known.address + 1);
    } else if ((uint32_t)known.address >= needs->variables) {
        needs->variables = (uint32_t)known.address + 1;
    }
}

static void pay(Shadow *shadow, Known *known) {
    uint8_t kind = known->region == IN_STACK ? DO_STORE_STACK : DO_STORE_VARIABLE;
    draft_append(shadow->draft,
                 (Operation){.kind = kind, .y = constant((Word)known->address), .z = known->word});
    known->owed = false;
}

Operand shadow_load(Shadow *shadow, Region region, int32_t address) {
    Known known = {.region = region, .address = address};
    if (!take(shadow, &known)) {
        uint8_t kind = region == IN_STACK ? DO_LOAD_STACK : DO_LOAD_VARIABLE;
        known.word = draft_append(shadow->draft, (Operation){.kind = kind, .y = constant((Word)address)});
    }
    put(shadow, known);
    return known.word;
}

void shadow_store(Shadow *shadow, Region region, int32_t address, Operand word) {
    shadow_learn(shadow, region, address, word);
    pay(shadow, &shadow->known[shadow->count - 1]);
}

void shadow_push(Shadow *shadow, int32_t slot, Operand word) {
    Known known = {.region = IN_STACK, .address = slot};
    bool unchanged = take(shadow, &known) && same_operand(known.word, word);
    put(shadow, (Known){IN_STACK, slot, word, known.owed || !unchanged});
}

void shadow_learn(Shadow *shadow, Region region, int32_t address, Operand word) {
    Known known = {.region = region, .address = address};
    take(shadow, &known);
    known.word = word;
    put(shadow, known);
}

void shadow_settle(Shadow *shadow, unsigned left) {
    for (unsigned i = shadow->count, owed = 0; i--;)
        if (shadow->known[i].owed && ++owed > left) pay(shadow, &shadow->known[i]);
}

void shadow_forget(Shadow *shadow, Region region) {
    for (unsigned i = shadow->count; i--;)
        if (shadow->known[i].region == region) drop(shadow, i);
}

uint32_t shadow_variables_end(const Shadow *shadow) {
    int32_t end = 0;
    for (unsigned i = 0; i < shadow->count; i++)
        if (shadow->known[i].region == IN_VARIABLES && shadow->known[i].address >= end)
            end = shadow->known[i].address + 1;
    return (uint32_t)end;
}

uint16_t shadow_exit(const Shadow *shadow, Exit exit) {
    Draft *draft = shadow->draft;
    exit.first_write = (uint16_t)draft->write_count;
    for (unsigned i = 0; i < shadow->count; i++)
        if (shadow->known[i].owed)
            draft->writes[draft->write_count++] = (Write){shadow->known[i].address, shadow->known[i].word};
    exit.write_count = (uint16_t)(draft->write_count - exit.first_write);
    draft->exits[draft->exit_count] = exit;
    return (uint16_t)draft->exit_count++;
}
