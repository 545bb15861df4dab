#include "engine/turns.h"

#define TWO_BITS(n) (n), (n) + 1, (n) + 1, (n) + 2
#define FOUR_BITS(n) TWO_BITS(n), TWO_BITS((n) + 1), TWO_BITS((n) + 1), TWO_BITS((n) + 2)
#define SIX_BITS(n) FOUR_BITS(n), FOUR_BITS((n) + 1), FOUR_BITS((n) + 1), FOUR_BITS((n) + 2)
const uint8_t slots_in_mask[1 << SLOTS] = {SIX_BITS(0), SIX_BITS(1), SIX_BITS(1), SIX_BITS(2)};

void turns_give(Unit *unit, uint32_t count) {
    unsigned ready = unit->ready, per_round = slots_in_mask[ready];
    uint32_t last = turns_before(unit, unit->cursor) + count - 1; // counted from the start of this round
    for (uint32_t skipped = last % per_round; skipped; skipped--) ready &= ready - 1;
    unit->cursor = (unit->cursor / SLOTS + last / per_round) * SLOTS + (unsigned)__builtin_ctz(ready) + 1;
}
