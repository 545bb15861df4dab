// What the timeline, the profile and the report look at. All that it points to must outlive them.
#ifndef SIM_OBSERVE_SCOPE_H
#define SIM_OBSERVE_SCOPE_H

#include "sim/network/topology/topology.h"
#include "sim/observe/filter.h"
#include "sim/observe/symbolizer.h"

typedef struct ObservationScope {
    const Symbolizer *symbolizer;
    const Filter *filter;
    const Topology *topology; // NULL for one processor
    const char *title;        // the program's name
} ObservationScope;

static inline uint32_t scope_processors(const ObservationScope *scope) {
    return scope->topology ? topology_count(scope->topology) : 1;
}

#endif
