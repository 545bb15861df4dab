// A track for each thread and an arrow for each message, in the Tracer Event format. A tick is a microsecond.
#ifndef SIM_OBSERVE_TIMELINE_H
#define SIM_OBSERVE_TIMELINE_H

#include "sim/machine/observer.h"
#include "sim/observe/scope.h"
#include "sim/observe/thread_table.h"

enum { MAX_TIMELINE_MEBIBYTES = 64 };

typedef struct Timeline {
    ObservationScope scope;
    Observer observer;
    ThreadTable tracks, switches;
    Buffer json, scratch;
    size_t promised; // bytes that the open spans will take
    uint64_t arrows;
    uint64_t cut; // the tick in which it became full, or NEVER
} Timeline;

// timeline_free is due whatever the result.
bool timeline_init(Timeline *timeline, const ObservationScope *scope);
void timeline_free(Timeline *timeline);

// Completes `json` after a run of that many ticks.
void timeline_finish(Timeline *timeline, uint64_t ticks);

#endif
