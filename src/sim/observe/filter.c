#include "sim/observe/filter.h"

#include <stdio.h>
#include <string.h>

#include "sim/machine/switch/token.h"
#include "support/text.h"

static bool parse_bound(const char *text, uint64_t otherwise, uint64_t *bound) {
    *bound = otherwise;
    return !*text || text_to_number(text, UINT64_MAX, bound);
}

static bool lies_before(Range a, Range b) {
    return a.last < b.first && b.first - a.last > 1;
}

// Takes out the ranges that touch this one, and gives their union with it.
static Range absorb(Ranges *ranges, Range range) {
    unsigned kept = 0;
    for (unsigned i = 0; i < ranges->count; i++) {
        Range other = ranges->range[i];
        if (lies_before(other, range) || lies_before(range, other))
            ranges->range[kept++] = other;
        else
            range = (Range){earlier(range.first, other.first), later(range.last, other.last)};
    }
    ranges->count = kept;
    return range;
}

bool ranges_parse(Ranges *ranges, const char *text, Error *error) {
    do {
        char item[160];
        size_t length = strcspn(text, ",");
        snprintf(item, sizeof item, "%.*s", (int)(length < sizeof item ? length : 0), text);
        char *dash = strchr(item, '-');
        bool is_empty = !*item;
        if (dash) *dash = '\0';
        uint64_t first, last;
        if (is_empty || !parse_bound(item, 0, &first) ||
            !parse_bound(dash ? dash + 1 : item, UINT64_MAX, &last) || first > last)
            return FAIL(error, "expected numbers and ascending ranges, such as 3 or 0,4-7 or 100-");
        Range range = absorb(ranges, (Range){first, last});
        if (ranges->count == MAX_RANGES) return FAIL(error, "at most %d ranges can be given", MAX_RANGES);
        ranges->range[ranges->count++] = range;
        text += length;
    } while (*text++);
    return true;
}

Range ranges_clip(const Ranges *ranges, unsigned number, uint64_t begin, uint64_t end) {
    if (begin >= end) return (Range){1, 0};
    Range range = ranges->count ? ranges->range[number] : (Range){0, UINT64_MAX};
    return (Range){later(range.first, begin), earlier(range.last, end - 1)};
}

Range ranges_span(const Ranges *ranges, uint64_t end) {
    Range span = {UINT64_MAX, 0};
    for (unsigned i = 0; i < ranges_count(ranges); i++) {
        Range part = ranges_clip(ranges, i, 0, end);
        if (part.first <= part.last)
            span = (Range){earlier(span.first, part.first), later(span.last, part.last)};
    }
    return span;
}

uint64_t ranges_overlap(const Ranges *ranges, uint64_t begin, uint64_t end) {
    uint64_t count = 0;
    for (unsigned i = 0; i < ranges_count(ranges); i++) {
        Range part = ranges_clip(ranges, i, begin, end);
        if (part.first <= part.last) count += part.last - part.first + 1;
    }
    return count;
}

uint64_t ranges_next_change(const Ranges *ranges, uint64_t number) {
    uint64_t change = UINT64_MAX;
    for (const Range *range = ranges->range; range < ranges->range + ranges->count; range++) {
        if (range->first > number) change = earlier(change, range->first);
        if (range->last >= number && range->last != UINT64_MAX) change = earlier(change, range->last + 1);
    }
    return change;
}
