// Breakpoints, watchpoints and catchpoints.
#ifndef SIM_DEBUG_POINTS_POINTS_H
#define SIM_DEBUG_POINTS_POINTS_H

#include <stdatomic.h>

#include "sim/debug/points/watchpoint.h"

typedef enum PointKind { POINT_BREAK, POINT_WATCH, POINT_MESSAGE, POINT_DISCARD } PointKind;

enum { ANY_PORT = PORTS };

typedef struct Breakpoint {
    unsigned number;
    PointKind kind;
    bool disabled, temporary;
    bool one_thread;
    ThreadId thread;  // that one
    Buffer sites;     // of a breakpoint
    Watchpoint watch; // of a watchpoint
    uint32_t port;    // of a catchpoint for messages
    Buffer description, condition;
    uint64_t hits;           // times that it has stopped the run
    uint64_t ignored;        // times that it is yet to be passed
    _Atomic uint64_t passed; // in the current fast stretch; these come off `ignored` if that stretch stands
} Breakpoint;

// All zeros is an empty list.
typedef struct Points {
    Buffer list;
    unsigned made;
} Points;

static inline Breakpoint *points_end(const Points *points) {
    return points->list.size ? (Breakpoint *)points->list.data + BUFFER_COUNT(&points->list, Breakpoint)
                             : points->list.data;
}

#define FOR_EACH_POINT(point, points) \
    for (Breakpoint * (point) = (points)->list.data; (point) != points_end(points); (point)++)

// Takes over the point, even on failure, and numbers it. Earlier pointers to points become invalid.
Breakpoint *points_add(Points *points, Breakpoint *point, Error *error);

// NULL if no point has this number.
Breakpoint *points_find(const Points *points, uint64_t number);
void points_delete(Points *points, Breakpoint *point);
void points_free(Points *points);

// For one that is in no list.
void point_free(Breakpoint *point);

// "Breakpoint", "Watchpoint", ...
const char *point_title(const Breakpoint *point);

// The site of a breakpoint at which a thread with this ip and location stands, or NULL.
const Site *point_site_at(const Breakpoint *point, uint32_t ip, const Location *location);

// Evaluates the point's condition for a thread that has hit it, at this site if it is a breakpoint. Without a
// condition, it holds.
bool point_test(const Breakpoint *point, View view, const Site *site, bool *holds, Error *error);

#endif
