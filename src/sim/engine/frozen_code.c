#include "sim/engine/frozen_code.h"

#include <stdlib.h>
#include <string.h>

bool thread_has_frozen_code(const Unit *unit, const Thread *thread) {
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        const Thread *other = unit->threads[slot];
        if (other && other->state == THREAD_RUNNING && thread_may_store_to(other, thread->lc0, thread->lc1))
            return false;
    }
    return !thread_may_store_to(thread, thread->lc0, thread->lc1);
}

// What the place holds afterwards, which another host thread may have put there. NULL without memory.
static const FrozenCode *fill_place(_Atomic(FrozenCode *) *place, const Word *words, uint32_t count) {
    FrozenCode *code = malloc(sizeof *code + count * sizeof(Word)), *present = NULL;
    if (!code) return NULL;
    code->count = count;
    memcpy(code->words, words, count * sizeof(Word));
    if (atomic_compare_exchange_strong(place, &present, code)) return code;
    free(code);
    return present;
}

unsigned frozen_set_find(FrozenSet *set, const Word *words, uint32_t count) {
    for (unsigned index = 0; index < MAX_FROZEN; index++) {
        const FrozenCode *code = atomic_load(&set->codes[index]);
        if (!code) code = fill_place(&set->codes[index], words, count);
        if (!code) break;
        if (code->count == count && !memcmp(code->words, words, count * sizeof(Word))) return index;
    }
    return MAX_FROZEN;
}

void frozen_set_free(FrozenSet *set) {
    for (unsigned index = 0; index < MAX_FROZEN; index++) free(atomic_load(&set->codes[index]));
}
