// Gathers what the HTML report shows: load, traffic, how threads spend their time, and faults.
#ifndef SIM_OBSERVE_REPORT_REPORT_DATA_H
#define SIM_OBSERVE_REPORT_REPORT_DATA_H

#include "sim/observe/code_index.h"
#include "sim/observe/scope.h"
#include "sim/observe/thread_table.h"

enum { PERIODS = 256, MAX_FAULT_KINDS = 12 };

typedef enum ThreadActivity {
    ACTIVITY_NONE, // idle in the ROM, or not started
    ACTIVITY_EXECUTING,
    ACTIVITY_READY, // while another thread has the turn
    ACTIVITY_INPUT,
    ACTIVITY_OUTPUT,
    ACTIVITY_TIMER,
    ACTIVITIES
} ThreadActivity;

typedef struct ThreadTimes {
    uint64_t ticks[ACTIVITIES];
    uint64_t since;
    CodeId code_id; // where it blocked
    ThreadActivity activity;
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

typedef struct ReportData {
    ObservationScope scope;
    Observer observer;
    CodeIndex code_index;
    ThreadTable threads; // of ThreadTimes
    Traffic *traffic;    // by processor
    uint64_t *blocked;   // ticks, by code id
    uint64_t ticks[ACTIVITIES];

    Period periods[PERIODS]; // from `first_tick`, each 2^period_shift ticks long
    unsigned period_shift;
    uint64_t first_tick, end_tick; // of what the filter holds
    uint64_t ticks_watched;

    FaultKind fault_kinds[MAX_FAULT_KINDS];
    unsigned fault_kind_count;
    uint64_t faults, link_tokens;
} ReportData;

// report_data_free is due whatever the result.
bool report_data_init(ReportData *report_data, const ObservationScope *scope);
void report_data_free(ReportData *report_data);

// Once, after a run of that many ticks. False if memory has run out.
bool report_data_finish(ReportData *report_data, uint64_t ticks);

uint64_t report_data_unit_instructions(const ReportData *report_data, uint32_t processor, unsigned unit);
uint64_t report_data_instructions(const ReportData *report_data, uint32_t processor);

// Whether it has done more than reach the ROM's first IN.
bool report_data_has_worked(const ReportData *report_data, uint32_t processor);

#endif
