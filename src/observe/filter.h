// Which processors and ticks the traces and pictures cover.
#ifndef OBSERVE_FILTER_H
#define OBSERVE_FILTER_H

#include "support/buffer.h"

enum { MAX_RANGES = 64 };

// Numbers such as "0,4-7,100-". With no range it holds every number.
typedef struct Ranges {
    struct {
        uint64_t first, last;
    } range[MAX_RANGES];
    unsigned count;
} Ranges;

typedef struct Filter {
    Ranges processors, ticks;
} Filter;

bool ranges_parse(Ranges *ranges, const char *text, Error *error);

static inline bool ranges_hold(const Ranges *ranges, uint64_t number) {
    for (unsigned i = 0; i < ranges->count; i++)
        if (number >= ranges->range[i].first && number <= ranges->range[i].last) return true;
    return ranges->count == 0;
}

static inline bool filter_passes(const Filter *filter, uint32_t processor, uint64_t tick) {
    return ranges_hold(&filter->ticks, tick) && ranges_hold(&filter->processors, processor);
}

#endif
