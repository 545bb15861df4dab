// What the recorders of all partitions and host ranks have seen, merged and put in an order that depends on
// the run alone.
#ifndef SIM_OBSERVE_RECORD_REPORT_DATA_H
#define SIM_OBSERVE_RECORD_REPORT_DATA_H

#include "sim/observe/record/recorder.h"

typedef struct ReportData {
    ObservationScope scope;
    uint64_t ticks;         // of the run
    uint64_t ticks_watched; // those that pass the filter
    uint64_t end_tick;      // one past the last of them
    uint32_t processors_watched;
    Counters counters;
    ThreadTimes times;            // of all threads
    ThreadTimes threads[THREADS]; // of the first processor
    Periods periods;
    bool calls_are_cut;

    Buffer processors;                // of ProcessorTotals, for those that have done anything
    const ProcessorTotals **by_index; // NULL for the others
    Buffer phases;                    // of PhaseTotals, by processor
    Buffer phase_names;               // of PhaseName, by key
    Buffer faults;                    // of FaultKind, the earliest first
    Buffer events;                    // of TimelineEvent, in no order

    // Of Tally, by key.
    Buffer code; // of a code id: instructions, ticks blocked
    Buffer edges, mpi_calls, latencies;
} ReportData;

// Finishes, empties and frees the recorders after a run of that many ticks. In a cluster all host ranks call
// it together, and the first gets the data. False when out of memory; report_data_free is due all the same.
bool report_data_collect(ReportData *data, Recorder *recorders, unsigned count, Exchange *cluster,
                         uint64_t ticks);
void report_data_free(ReportData *data);

// All zeros for a processor that has done nothing.
const ProcessorTotals *report_data_processor(const ReportData *data, uint32_t index);

// With what an idle unit does in the first two ticks.
ThreadTimes report_data_unit(const ReportData *data, uint32_t processor, unsigned unit);
uint64_t report_data_instructions(const ReportData *data, uint32_t processor);

// Whether it has done more than that.
bool report_data_has_worked(const ReportData *data, uint32_t processor);

// Appends the name, with stand-ins for control characters and for bytes that are not UTF-8.
void report_data_append_phase(Buffer *text, const ReportData *data, uint64_t key);

#endif
