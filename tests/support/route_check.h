// Proves a network's routes complete and free of deadlock, knowing nothing of how they were made.
#ifndef TESTS_ROUTE_CHECK_H
#define TESTS_ROUTE_CHECK_H

#include "sim/machine/switch/link.h"
#include "sim/machine/switch/router.h"

typedef enum RouteVerdict {
    ROUTES_GOOD,
    ROUTES_BAD_LINKS,  // a link's peer does not lead back to it
    ROUTES_BAD_TABLE,  // unordered, unjoined, or with an id or link that does not exist
    ROUTES_INCOMPLETE, // a message is lost or goes round, though a way exists
    ROUTES_CYCLIC,     // links can wait for each other in a circle
} RouteVerdict;

// `peers` has an entry for each LinkEnd and `tables` a Buffer of Routes for each processor.
// `*hops` is the length of all routes together.
RouteVerdict route_check(uint32_t count, const LinkEnd *peers, const Buffer *tables, uint64_t *hops);

#endif
