// Watches one partition, on any engine, and keeps all that the timeline, the profile, the report and the
// tables are made from. Nothing that it keeps depends on the engine, on how processors are divided among
// partitions, or on the order of the hooks within a tick.
#ifndef SIM_OBSERVE_RECORD_RECORDER_H
#define SIM_OBSERVE_RECORD_RECORDER_H

#include "sim/network/partition.h"
#include "sim/observe/record/calls.h"
#include "sim/observe/record/keyed_table.h"
#include "sim/observe/record/records.h"
#include "sim/observe/scope.h"

// What is wanted beyond threads' times.
typedef struct RecorderNeeds {
    bool calls;   // which instructions ran, and who called whom
    bool tokens;  // what passes the switches
    bool origins; // where and when each path began; needs `tokens`
    bool events;  // for the timeline; needs `origins`
} RecorderNeeds;

typedef struct ThreadRecord {
    uint64_t since;   // the tick from which it has had this activity
    uint8_t activity; // a ThreadActivity; while it is ready, its turns count as ACTIVITY_READY too
    bool is_running;  // started, and not stopped
    CodeId blocked_at;
    ThreadTimes times; // of ticks[ACTIVITY_EXECUTING], only the turns that failed
    CallStack calls;
    TimelineEvent blocked_span[]; // one, if the timeline is wanted
} ThreadRecord;

// While the same threads are ready, they take turns in the order of their slots. So the ticks in which
// threads block and wake tell how many instructions each has completed by any tick, and no hook need see
// those.
typedef struct UnitRecord {
    uint64_t clock;    // the turns before this tick are counted
    uint8_t ready;     // a mask of slots
    uint8_t next_slot; // the one after that which had the last turn
} UnitRecord;

// The paths in a link, oldest first, in a ring that the link's credits bound.
typedef struct OriginQueue {
    Origin *items;
    uint32_t first, count, capacity;
} OriginQueue;

typedef struct LinkRecord {
    LinkTotals totals;
    uint64_t free_from; // one past the tick of the last token
    uint64_t held_since, stalled_since;
    bool is_held, is_stalled;
    OriginQueue incoming;
} LinkRecord;

// A path that has asked for a sink, and whose first token has yet to move.
typedef struct AskingPath {
    struct AskingPath *next;
    Origin origin;
    unsigned sender;
} AskingPath;

typedef struct PhaseRecord {
    struct PhaseRecord *next; // in the order of their first beginning
    PhaseTotals totals;
} PhaseRecord;

typedef struct ProcessorRecord {
    ThreadRecord *threads[THREADS]; // NULL until first started
    uint32_t index;
    bool is_watched; // otherwise only paths are followed through it
    bool has_faulted;
    uint64_t next_phase_since; // NEVER, or the tick from which `next_phase` holds
    Work work;                 // since `phase_since`
    AskingPath *asking;
    Volume sent, received;
    UnitRecord units[UNITS];
    LinkRecord links[LINKS];

    PhaseRecord first_phase, *phase, *next_phase;
    uint64_t phase_since;
    uint64_t ticks_in_mpi, ticks_between_mpi;
} ProcessorRecord;

typedef struct Recorder {
    _Alignas(CACHE_LINE) const ObservationScope *scope;
    RecorderNeeds needs;
    Observer observer;       // right for any processor
    Observer light_observer; // enough for one outside the filter
    Partition *partition;
    uint32_t first, count;
    ProcessorRecord **processors; // those of the partition; NULL until a hook is called
    Arena arena;
    AskingPath *spare_paths;
    bool failed; // memory ran out

    Counters counters; // but for those in Work
    Periods periods;
    uint64_t *cost_steps;    // by code id: the times that it was completed, less those of the one before
    uint64_t *blocked_ticks; // by code id
    KeyedTable edges;        // Tally of a CALL's code id and its function: calls, instructions
    uint32_t *last_edges;    // by the address of a CALL: a guess at its edge
    KeyedTable mpi_calls;    // Tally of a function: calls, ticks
    KeyedTable latencies;    // Tally of latency_key: messages, other paths
    KeyedTable faults;       // of FaultKind
    KeyedTable phase_names;  // of PhaseName
    bool calls_are_cut;
    Buffer scratch;

    Buffer events;       // of TimelineEvent
    uint64_t events_end; // events that begin in this tick or later are dropped
} Recorder;

// recorder_free is due whatever the results. The observers can be handed out before it is attached.
void recorder_init(Recorder *recorder, const ObservationScope *scope, RecorderNeeds needs);
bool recorder_attach(Recorder *recorder, Partition *partition);
void recorder_free(Recorder *recorder);

// Takes in a note that another partition's recorder has sent.
void recorder_take_note(Recorder *recorder, const Transit *note);

// For a single processor whose threads will have no turn from this tick on.
void recorder_end_threads(Recorder *recorder, uint64_t tick);

// Once, after a run of that many ticks: ends all that is still going on.
void recorder_finish(Recorder *recorder, uint64_t ticks);

// The rest is for the recorder's own parts.

// Running out of memory ends the run. Then the next two give NULL.
void recorder_fail(Recorder *recorder);
void *recorder_allocate(Recorder *recorder, size_t size);
ProcessorRecord *recorder_add_processor(Recorder *recorder, uint32_t index);

ALWAYS_INLINE ProcessorRecord *recorder_processor(Recorder *recorder, uint32_t index) {
    ProcessorRecord *record = recorder->processors[index - recorder->first];
    return LIKELY(record) ? record : recorder_add_processor(recorder, index);
}

// Adds the event if its tick passes the filter; or, if it has an end, the parts of it that do.
void recorder_add_event(Recorder *recorder, const TimelineEvent *event);

// Makes room for the tick, which must pass the filter, and gives the number of its period.
void periods_double(Periods *periods);
ALWAYS_INLINE unsigned periods_find(Periods *periods, uint64_t tick) {
    while (UNLIKELY((tick - periods->first_tick) >> periods->shift >= PERIODS)) periods_double(periods);
    return (unsigned)((tick - periods->first_tick) >> periods->shift);
}

// Adds to the table's kind with the same key, and keeps the place of the earlier.
void fault_kinds_add(KeyedTable *kinds, const FaultKind *added);
int compare_faults(const void *first, const void *second);

// threads.c
void threads_observe(Recorder *recorder, Observer *observer);
void threads_boot(Recorder *recorder, ProcessorRecord *processor, unsigned unit);
void threads_count_turns(Recorder *recorder, ProcessorRecord *processor, uint64_t end);
void threads_end(Recorder *recorder, ProcessorRecord *processor, uint64_t end, uint64_t run_end);
ThreadTimes threads_times(const ThreadRecord *thread);

// paths.c
void paths_observe(Observer *observer);
void paths_boot(Recorder *recorder, ProcessorRecord *processor, unsigned unit);
void paths_finish(Recorder *recorder, ProcessorRecord *processor, uint64_t end);

// phases.c
void phases_observe(Observer *observer);
PhaseTotals phases_first(Recorder *recorder, uint32_t processor);
void phases_change(Recorder *recorder, ProcessorRecord *processor);
void phases_finish(Recorder *recorder, ProcessorRecord *processor, uint64_t end);

// How each hook begins.
ALWAYS_INLINE ProcessorRecord *recorder_enter(Recorder *recorder, const Processor *processor) {
    ProcessorRecord *record = recorder_processor(recorder, processor->index);
    if (record && UNLIKELY(record->next_phase_since <= processor->now)) phases_change(recorder, record);
    return record;
}

#endif
