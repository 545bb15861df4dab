// The routing table: which link leads towards a processor id.
#ifndef SIM_MACHINE_SWITCH_ROUTER_H
#define SIM_MACHINE_SWITCH_ROUTER_H

#include "isa/isa.h"
#include "support/arena.h"

enum { MAX_ROUTES = 1024, NO_ROUTE = -1 };

typedef struct Route {
    uint32_t first, last; // ids
    int32_t link;
} Route;

typedef struct Router {
    Route *routes; // ascending and disjoint; neighbours with one link are joined
    uint32_t count, capacity;
} Router;

typedef enum RouterChange { ROUTER_CHANGED, ROUTER_FULL, ROUTER_NO_MEMORY } RouterChange;

// A link, or NO_ROUTE.
int router_find(const Router *router, uint32_t id);

bool router_load(Router *router, Arena *arena, const Route *routes, uint32_t count);

// Replaces what the route's ids had; with the link NO_ROUTE it removes them.
RouterChange router_set(Router *router, Arena *arena, Route route);

#endif
