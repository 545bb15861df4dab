// Puts a tracer and a recorder on each partition of a network, and lets each processor pay only for what is
// wanted of it. Outside the filters it runs almost as if nobody watched.
#ifndef SIM_OBSERVE_WATCH_H
#define SIM_OBSERVE_WATCH_H

#include "sim/network/network.h"
#include "sim/observe/formats/trace.h"
#include "sim/observe/record/report_data.h"

typedef struct Watch {
    // To be set by the owner; all else begins as zeros.
    const ObservationScope *scope;
    RecorderNeeds needs;
    bool records;
    Tracer tracer; // says the lines; in a network, each partition has another that only collects them

    Network *network;
    struct PartitionWatch *parts;
    Recorder *recorders;
    unsigned count;
    bool is_listed;                // by watch_list_observers
    bool is_tracing, is_recording; // in the current run of the network
} Watch;

// For the debugger, which must be able to take observers off while it replays ticks. Before the network is
// made: puts them in front of the list. It will then have one partition and the step engine.
bool watch_list_observers(Watch *watch, Observer **list);

// Before tick 0. False when out of memory.
bool watch_attach(Watch *watch, Network *network);

// Before each network_run: gives the tick to run until, which is at most `until`.
uint64_t watch_begin_run(Watch *watch, uint64_t until);

// Together, after each network_run: says the traces. False when out of memory.
bool watch_end_run(Watch *watch);

// Together, once, if it `records`. Nothing is recorded afterwards. See report_data_collect.
bool watch_collect(Watch *watch, ReportData *data);

void watch_free(Watch *watch);

#endif
