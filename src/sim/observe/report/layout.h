// Places the nodes of a small graph so that their distances resemble the number of edges between them.
#ifndef SIM_OBSERVE_REPORT_LAYOUT_H
#define SIM_OBSERVE_REPORT_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_LAYOUT_NODES = 256 };

typedef struct Point {
    double x, y;
} Point;

typedef struct Layout {
    unsigned count;
    uint16_t hops[MAX_LAYOUT_NODES][MAX_LAYOUT_NODES];
    Point at[MAX_LAYOUT_NODES]; // from 0, 0 to `size`; an edge is about 1 long
    Point size;
} Layout;

// NULL when out of memory; else to be freed.
Layout *layout_new(unsigned count);
void layout_join(Layout *layout, unsigned a, unsigned b);
void layout_solve(Layout *layout);

// The maths library would slow every start of nopsim down, for this alone.
double square_root(double value);

// The direction from one point to another, 1 long.
Point direction_between(Point from, Point to);

#endif
