// Routes that cannot deadlock, for a network of any shape (docs/networks.md).
#ifndef SIM_NETWORK_TOPOLOGY_ROUTE_PLAN_H
#define SIM_NETWORK_TOPOLOGY_ROUTE_PLAN_H

#include "sim/machine/switch/router.h"
#include "sim/network/topology/topology_file.h"

enum {
    MAX_SEARCHED_PROCESSORS = 4096, // the search for short routes takes time in the square of their number
    MAX_PLANNED_ROUTES = 1 << 26,   // in all tables together
};

// From which destination on each processor uses which link. All zeros is a plan without routes.
typedef struct RoutePlan {
    uint32_t *starts; // processor i has changes[starts[i]] to changes[starts[i + 1] - 1]
    uint32_t *changes;
    uint32_t count; // of processors
} RoutePlan;

// `name` is for messages.
bool route_plan_make(const char *name, const LinkTable *link_table, RoutePlan *plan, Error *error);

// Appends the processor's Routes.
void route_plan_table(const RoutePlan *plan, uint32_t index, Buffer *routes);
void route_plan_free(RoutePlan *plan);

// Appends a route for the processors from..to-1, if there are any, joined to the one before it if that lies
// past the first `kept` bytes and has the same link.
void route_append(Buffer *routes, size_t kept, uint32_t from, uint32_t to, int link);

#endif
