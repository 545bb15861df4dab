// Watches a run of the step engine for the one case in which a fast engine may differ: threads that share a
// word so closely in time that running ahead could change the order of their accesses.
#ifndef TESTS_RACES_H
#define TESTS_RACES_H

#include "sim/machine/observer.h"

enum { MAX_RACE_PROCESSORS = 16 };

typedef struct Races {
    Observer observer;
    bool found;
    struct UnitAccesses *units[MAX_RACE_PROCESSORS * UNITS];
} Races;

void races_init(Races *races);
void races_free(Races *races);

#endif
