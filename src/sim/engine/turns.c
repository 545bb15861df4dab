#include "sim/engine/turns.h"

#define OFFSET(ready, slot) __builtin_popcount((ready) & ((1 << (slot)) - 1))
#define ROW(r)                                                                                               \
    {                                                                                                        \
        0, OFFSET(r, 1), OFFSET(r, 2), OFFSET(r, 3), OFFSET(r, 4), OFFSET(r, 5), OFFSET(r, 6), OFFSET(r, 7), \
            OFFSET(r, 8)                                                                                     \
    }
#define ROWS_4(r) ROW(r), ROW((r) + 1), ROW((r) + 2), ROW((r) + 3)
#define ROWS_16(r) ROWS_4(r), ROWS_4((r) + 4), ROWS_4((r) + 8), ROWS_4((r) + 12)
#define ROWS_64(r) ROWS_16(r), ROWS_16((r) + 16), ROWS_16((r) + 32), ROWS_16((r) + 48)
const uint8_t turn_offsets[1 << SLOTS][2 * SLOTS] = {ROWS_64(0), ROWS_64(64), ROWS_64(128), ROWS_64(192)};

void turns_give(Unit *unit, uint32_t count) {
    unsigned ready = unit->ready, per_round = unit->offsets[SLOTS];
    uint32_t last = unit->offsets[unit->cursor % SLOTS] + count - 1; // counted from the start of this round
    for (uint32_t skipped = last % per_round; skipped; skipped--) ready &= ready - 1;
    unit->cursor = (unit->cursor / SLOTS + last / per_round) * SLOTS + (unsigned)__builtin_ctz(ready) + 1;
}
