// What the timeline, the profile, the report and the tables look at. All that it points to must outlive them.
#ifndef SIM_OBSERVE_SCOPE_H
#define SIM_OBSERVE_SCOPE_H

#include "sim/network/setup.h"
#include "sim/observe/filter.h"
#include "sim/observe/symbols/code_index.h"

typedef struct ObservationScope {
    const Symbolizer *symbolizer;
    const CodeIndex *code_index;
    const Filter *filter;
    const Topology *topology;  // NULL for one processor
    const NetworkSetup *setup; // once the network exists
    const char *title;         // the program's name
} ObservationScope;

static inline uint32_t scope_processors(const ObservationScope *scope) {
    return scope->topology ? topology_count(scope->topology) : 1;
}

static inline bool scope_has_processor(const ObservationScope *scope, uint32_t index) {
    return ranges_hold(&scope->filter->processors, index);
}

static inline bool scope_has_tick(const ObservationScope *scope, uint64_t tick) {
    return ranges_hold(&scope->filter->ticks, tick);
}

// How many of the ticks begin..end-1 pass the filter.
static inline uint64_t scope_ticks(const ObservationScope *scope, uint64_t begin, uint64_t end) {
    if (scope->filter->ticks.count) return ranges_overlap(&scope->filter->ticks, begin, end);
    return end > begin ? end - begin : 0;
}

// One past the last tick that passes the filter, or NEVER.
static inline uint64_t scope_end(const ObservationScope *scope) {
    return ranges_span(&scope->filter->ticks, NEVER).last + 1;
}

static inline unsigned scope_booted_units(const ObservationScope *scope, uint32_t index) {
    return setup_booted_units(scope->setup, index);
}

#endif
