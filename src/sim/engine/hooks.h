// What observers and the debugger can ask of bursts. A burst without hooks pays nothing for them.
#ifndef SIM_ENGINE_HOOKS_H
#define SIM_ENGINE_HOOKS_H

#include <stdbool.h>
#include <stdint.h>

// A burst ends before an instruction that it is to stop at, as before a visible one, even if that is its
// first.
typedef struct BurstHooks {
    bool log_jumps;
    const bool *stop_at; // NULL, or an entry for each opcode of memory: stop if [ip] or [ip - 4 * lc0] is set
    bool stop_at_break;
    uint32_t watched_first, watched_count; // stop at a store to these words of any unit, pushes included
} BurstHooks;

// A CALL, JUMP or UJP, or an FJP that tested zero. Positions count from 4 * lc0.
typedef struct Jump {
    uint16_t from;
    uint8_t opcode;
    uint32_t to;
} Jump;

static inline bool hooks_are_set(const BurstHooks *hooks) {
    return hooks->log_jumps || hooks->stop_at || hooks->stop_at_break || hooks->watched_count;
}

#endif
