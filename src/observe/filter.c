#include "observe/filter.h"

#include <stdio.h>
#include <string.h>

#include "support/text.h"

static bool parse_bound(const char *text, uint64_t otherwise, uint64_t *bound) {
    *bound = otherwise;
    return !*text || text_to_number(text, UINT64_MAX, bound);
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
        if (ranges->count == MAX_RANGES) return FAIL(error, "at most %d ranges can be given", MAX_RANGES);
        ranges->range[ranges->count].first = first;
        ranges->range[ranges->count++].last = last;
        text += length;
    } while (*text++);
    return true;
}
