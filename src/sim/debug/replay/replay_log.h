// All that has reached the machine from outside, so that a replay gets the same: what the lines read, when
// starved lines tried again, and what the user changed.
#ifndef SIM_DEBUG_REPLAY_REPLAY_LOG_H
#define SIM_DEBUG_REPLAY_REPLAY_LOG_H

#include "sim/debug/registers.h"

// Counts from the start of the run, whatever has been forgotten since.
typedef struct ReplayPosition {
    uint64_t readings, interventions;
} ReplayPosition;

typedef struct ReplayLog {
    Peripherals host;
    Buffer readings, interventions;
    ReplayPosition first, next;
    Buffer unread[LINES]; // readings of a discarded future, the next one last
    bool replaying;       // so files are not written
    bool starved;         // a line has found no input since the last retry
} ReplayLog;

// Gives the peripherals that the machine must use instead of the host's.
Peripherals replay_log_open(ReplayLog *log, Peripherals host);
void replay_log_free(ReplayLog *log);

// After the host has had its turn in a live run: notes if it has let the starved lines try again.
void replay_log_note_retry(ReplayLog *log, const Network *network);

// Makes the change and forgets all that followed it. Input that was read then will be offered again.
void replay_log_change(ReplayLog *log, Network *network, Change change);

// The tick before which a replay must next call replay_log_intervene, or NEVER.
uint64_t replay_log_next_tick(const ReplayLog *log);
void replay_log_intervene(ReplayLog *log, Network *network);

size_t replay_log_bytes_from(const ReplayLog *log, ReplayPosition place);
void replay_log_forget_before(ReplayLog *log, ReplayPosition place);

// Whether memory has run out.
bool replay_log_has_failed(const ReplayLog *log);

#endif
