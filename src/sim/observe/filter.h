// Which processors and ticks the traces and reports cover.
#ifndef SIM_OBSERVE_FILTER_H
#define SIM_OBSERVE_FILTER_H

#include "support/buffer.h"

enum { MAX_RANGES = 64 };

typedef struct Range {
    uint64_t first, last;
} Range;

// Numbers such as "0,4-7,100-". With no range it holds every number.
typedef struct Ranges {
    Range range[MAX_RANGES]; // no two of them touch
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

static inline unsigned ranges_count(const Ranges *ranges) {
    return ranges->count ? ranges->count : 1;
}

// What one of the ranges_count ranges holds of begin..end-1. If that is nothing, `first` is above `last`.
Range ranges_clip(const Ranges *ranges, unsigned number, uint64_t begin, uint64_t end);

// From the least to the greatest number below `end` that the ranges hold.
Range ranges_span(const Ranges *ranges, uint64_t end);

// How many of begin..end-1 the ranges hold.
uint64_t ranges_overlap(const Ranges *ranges, uint64_t begin, uint64_t end);

// The least number above this one that the ranges hold if they do not hold this one, and the other way round;
// or UINT64_MAX.
uint64_t ranges_next_change(const Ranges *ranges, uint64_t number);

static inline bool filter_is_set(const Filter *filter) {
    return filter->processors.count || filter->ticks.count;
}

static inline bool filter_passes(const Filter *filter, uint32_t processor, uint64_t tick) {
    return ranges_hold(&filter->ticks, tick) && ranges_hold(&filter->processors, processor);
}

#endif
