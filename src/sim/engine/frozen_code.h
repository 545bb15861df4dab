// A thread stores only within its data limits. So code that lies outside those of all running threads of its
// unit cannot change before the next START, or a store by the host: it is frozen. A booted C program is.
//
// Frozen code is known by its contents, whatever unit has it and wherever. Its blocks compare nothing on
// entry.
#ifndef SIM_ENGINE_FROZEN_CODE_H
#define SIM_ENGINE_FROZEN_CODE_H

#include <stdatomic.h>

#include "sim/machine/unit.h"

// Of one run. Further ones are treated like code that may change.
enum { MAX_FROZEN = 64 };

typedef struct FrozenCode {
    uint32_t count;
    Word words[]; // all within the code limits
} FrozenCode;

// Entries are added without a lock, in order, and never change. All zeros is an empty set.
typedef struct FrozenSet {
    _Atomic(FrozenCode *) codes[MAX_FROZEN];
} FrozenSet;

// Whether its data limits reach into the words from `first` up to `end`.
static inline bool thread_may_store_to(const Thread *thread, uint32_t first, uint32_t end) {
    return thread->ld0 < end && first < thread->ld1;
}

bool thread_has_frozen_code(const Unit *unit, const Thread *thread);

// The index of the entry with these words, which is added if need be; MAX_FROZEN if it cannot be.
unsigned frozen_set_find(FrozenSet *set, const Word *words, uint32_t count);

void frozen_set_free(FrozenSet *set);

#endif
