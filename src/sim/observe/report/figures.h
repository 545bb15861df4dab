// Numbers as the report shows them, and the largest few of many.
#ifndef SIM_OBSERVE_REPORT_FIGURES_H
#define SIM_OBSERVE_REPORT_FIGURES_H

#include <stdint.h>

typedef struct Figure {
    char text[32];
} Figure;

Figure figure_exact(uint64_t number);             // "1,234,567"
Figure figure_short(uint64_t number);             // "1.23 M"
Figure figure_percent(double part, double whole); // "12.3%"

// 0 if the whole is.
static inline double share_of(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

enum { TOP_LIST_SIZE = 8 };

// Descending; of equal values the earliest come first. All zeros is an empty one.
typedef struct TopList {
    struct {
        uint32_t key;
        uint64_t value;
    } place[TOP_LIST_SIZE];
    unsigned count;
} TopList;

// A value of 0 gets no place.
void top_list_offer(TopList *top_list, uint32_t key, uint64_t value);

#endif
