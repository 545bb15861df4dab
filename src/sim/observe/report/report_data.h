// Gathers what the HTML report shows: load, traffic, how threads spend their time, and faults.
#ifndef SIM_OBSERVE_REPORT_REPORT_DATA_H
#define SIM_OBSERVE_REPORT_REPORT_DATA_H

#include "sim/observe/code_index.h"
#include "sim/observe/scope.h"
#include "sim/observe/thread_table.h"

enum { PERIODS = 256, MAX_FAULT_KINDS = 12 };

typedef enum Pastime {
    PASTIME_NONE, // idle in the ROM, or not started
    PASTIME_EXECUTING,
    PASTIME_READY, // while another thread has the turn
    PASTIME_INPUT,
    PASTIME_OUTPUT,
    PASTIME_TIMER,
    PASTIMES
} Pastime;

typedef struct ThreadTimes {
    uint64_t ticks[PASTIMES];
    uint64_t since;
    Spot spot; // where it blocked
    Pastime pastime;
} ThreadTimes;

typedef struct Traffic {
    uint64_t instructions[UNITS]; // after tick 0
    uint64_t tokens[LINKS];       // that have entered each link here
    bool has_faulted;
} Traffic;

typedef struct Period {
    uint64_t instructions, link_tokens;
} Period;

typedef struct FaultKind {
    uint64_t count;
    uint64_t tick; // of the first, like the next two
    uint32_t processor, thread;
    CodeSite site;
    Cause cause;
} FaultKind;

typedef struct Census {
    Scope scope;
    Observer observer;
    Spots spots;
    Roster threads;    // of ThreadTimes
    Traffic *traffic;  // by processor
    uint64_t *blocked; // ticks, by spot
    uint64_t ticks[PASTIMES];

    Period periods[PERIODS]; // from `first_tick`, each 2^period_shift ticks long
    unsigned period_shift;
    uint64_t first_tick, end_tick; // of what the filter holds
    uint64_t ticks_watched;

    FaultKind fault_kinds[MAX_FAULT_KINDS];
    unsigned fault_kind_count;
    uint64_t faults, link_tokens;
} Census;

// census_free is due whatever the result.
bool census_init(Census *census, const Scope *scope);
void census_free(Census *census);

// Once, after a run of that many ticks. False if memory has run out.
bool census_finish(Census *census, uint64_t ticks);

uint64_t census_unit_instructions(const Census *census, uint32_t processor, unsigned unit);
uint64_t census_instructions(const Census *census, uint32_t processor);

// Whether it has done more than reach the ROM's first IN.
bool census_has_worked(const Census *census, uint32_t processor);

#endif
