// An observer's own record for each thread, made when it is first needed.
#ifndef SIM_OBSERVE_THREAD_TABLE_H
#define SIM_OBSERVE_THREAD_TABLE_H

#include "isa/isa.h"
#include "support/arena.h"

// After the threads comes a seat for what belongs to the processor as a whole.
enum { SEAT_SWITCH = THREADS, SEATS };

typedef struct Roster {
    void ***seats; // by processor, then by seat
    uint32_t processors;
    Arena arena;
    bool failed; // memory ran out
} Roster;

bool roster_init(Roster *roster, uint32_t processors);
void roster_free(Roster *roster);

// NULL if there is no record yet.
static inline void *roster_find(const Roster *roster, uint32_t processor, unsigned seat) {
    return roster->seats[processor] ? roster->seats[processor][seat] : NULL;
}

// A new record is all zeros. NULL when out of memory.
void *roster_add(Roster *roster, uint32_t processor, unsigned seat, size_t size);

static inline void *roster_get(Roster *roster, uint32_t processor, unsigned seat, size_t size) {
    void *record = roster_find(roster, processor, seat);
    return record ? record : roster_add(roster, processor, seat, size);
}

typedef void RosterVisitor(void *context, uint32_t processor, unsigned seat, void *record);
void roster_visit(const Roster *roster, RosterVisitor *visit, void *context);

#endif
