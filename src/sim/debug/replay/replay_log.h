// All that has passed between the machine and the host, so that a replay gets the same and repeats nothing:
// what the lines read and how much they wrote, the replies about files by name, when starved lines tried
// again, and what the user changed.
#ifndef SIM_DEBUG_REPLAY_REPLAY_LOG_H
#define SIM_DEBUG_REPLAY_REPLAY_LOG_H

#include "sim/debug/registers.h"

// Counts from the start of the run, whatever has been forgotten since.
typedef struct ReplayPosition {
    uint64_t readings, interventions;
    uint64_t file_bytes; // of recorded replies
    uint64_t writes[LINES];
} ReplayPosition;

typedef struct ReplayLog {
    Peripherals host;
    Buffer readings, interventions, file_replies;
    ReplayPosition first, next;
    Buffer unread[LINES];    // readings of a discarded future, the next one last
    uint64_t written[LINES]; // bytes that the host has been given
    bool starved;            // a line has found no input since the last retry
} ReplayLog;

// Gives the peripherals that the machine must use instead of the host's.
Peripherals replay_log_open(ReplayLog *log, Peripherals host);
void replay_log_free(ReplayLog *log);

// Before the machine runs live. It may have been further before: what it read there is offered again.
void replay_log_resume(ReplayLog *log, const Network *network);

// Whether the host's files by name are past this point. They cannot go back, so neither can a change.
bool replay_log_has_later_file_use(const ReplayLog *log);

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
