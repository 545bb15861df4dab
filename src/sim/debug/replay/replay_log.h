// All that has reached the machine from outside, so that a replay gets the same: what the lines read, when
// starved lines tried again, and what the user changed.
#ifndef SIM_DEBUG_REPLAY_REPLAY_LOG_H
#define SIM_DEBUG_REPLAY_REPLAY_LOG_H

#include "sim/debug/registers.h"

// Counts from the start of the run, whatever has been forgotten since.
typedef struct RecordPlace {
    uint64_t readings, interventions;
} RecordPlace;

typedef struct Record {
    Peripherals host;
    Buffer readings, interventions;
    RecordPlace first, next;
    Buffer unread[LINES]; // readings of a discarded future, the next one last
    bool replaying;       // so files are not written
    bool starved;         // a line has found no input since the last retry
} Record;

// Gives the peripherals that the machine must use instead of the host's.
Peripherals record_open(Record *record, Peripherals host);
void record_free(Record *record);

// After the host has had its turn in a live run: notes if it has let the starved lines try again.
void record_note_retry(Record *record, const Network *network);

// Makes the change and forgets all that followed it. Input that was read then will be offered again.
void record_change(Record *record, Network *network, Change change);

// The tick before which a replay must next call record_intervene, or NEVER.
uint64_t record_next_tick(const Record *record);
void record_intervene(Record *record, Network *network);

size_t record_bytes_from(const Record *record, RecordPlace place);
void record_forget_before(Record *record, RecordPlace place);

// Whether memory has run out.
bool record_has_failed(const Record *record);

#endif
