#include "sim/observe/thread_table.h"

bool roster_init(Roster *roster, uint32_t processors) {
    *roster = (Roster){0};
    roster->seats = arena_allocate(&roster->arena, processors * sizeof(void **));
    if (roster->seats) roster->processors = processors;
    return roster->seats != NULL;
}

void roster_free(Roster *roster) {
    arena_free(&roster->arena);
}

void *roster_add(Roster *roster, uint32_t processor, unsigned seat, size_t size) {
    if (!roster->seats[processor])
        roster->seats[processor] = arena_allocate(&roster->arena, SEATS * sizeof(void *));
    void *record = roster->seats[processor] ? arena_allocate(&roster->arena, size) : NULL;
    if (record) roster->seats[processor][seat] = record;
    roster->failed |= !record;
    return record;
}

void roster_visit(const Roster *roster, RosterVisitor *visit, void *context) {
    for (uint32_t processor = 0; processor < roster->processors; processor++)
        for (unsigned seat = 0; roster->seats[processor] && seat < SEATS; seat++)
            if (roster->seats[processor][seat])
                visit(context, processor, seat, roster->seats[processor][seat]);
}
