// Stress minimisation by stochastic gradient descent: pairs of nodes are pulled towards their proper
// distance, ever more gently. The random numbers are always the same.
#include "sim/observe/report/layout.h"

#include <stdlib.h>

enum { UNREACHED = 2 * MAX_LAYOUT_NODES, PULLS_A_ROUND = 4096 };

double square_root(double value) {
    if (value <= 0) return 0;
    double root = value > 1 ? value : 1;
    for (double next; (next = (root + value / root) / 2) < root;) root = next;
    return root;
}

static double distance_between(Point a, Point b) {
    return square_root((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

Point direction_between(Point from, Point to) {
    double length = distance_between(from, to);
    return length > 0 ? (Point){(to.x - from.x) / length, (to.y - from.y) / length} : (Point){1, 0};
}

Layout *layout_new(unsigned count) {
    Layout *layout = calloc(1, sizeof *layout);
    if (!layout) return NULL;
    layout->count = count;
    for (unsigned a = 0; a < count; a++)
        for (unsigned b = 0; b < count; b++) layout->hops[a][b] = a == b ? 0 : UNREACHED;
    return layout;
}

void layout_join(Layout *layout, unsigned a, unsigned b) {
    if (a != b) layout->hops[a][b] = layout->hops[b][a] = 1;
}

// Gives the most hops. Parts that are not joined are set a little further apart than that.
static unsigned count_hops(Layout *layout) {
    unsigned count = layout->count, most = 1;
    for (unsigned via = 0; via < count; via++)
        for (unsigned a = 0; a < count; a++)
            for (unsigned b = 0; b < count; b++)
                if (layout->hops[a][via] + layout->hops[via][b] < layout->hops[a][b])
                    layout->hops[a][b] = (uint16_t)(layout->hops[a][via] + layout->hops[via][b]);
    for (unsigned pair = 0; pair < count * count; pair++) {
        unsigned hops = layout->hops[pair / count][pair % count];
        if (hops < UNREACHED && hops > most) most = hops;
    }
    for (unsigned pair = 0; pair < count * count; pair++)
        if (layout->hops[pair / count][pair % count] == UNREACHED)
            layout->hops[pair / count][pair % count] = (uint16_t)(most + 1 + square_root(count) / 2);
    return most;
}

static unsigned random_below(uint64_t *state, unsigned limit) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)(*state >> 33) % limit;
}

static void pull(Layout *layout, unsigned a, unsigned b, double strength) {
    double hops = layout->hops[a][b], length = distance_between(layout->at[a], layout->at[b]);
    if (a == b || length == 0) return;
    double share = (strength < hops * hops ? strength / (hops * hops) : 1) * (length - hops) / length / 2;
    Point move = {share * (layout->at[b].x - layout->at[a].x), share * (layout->at[b].y - layout->at[a].y)};
    layout->at[a] = (Point){layout->at[a].x + move.x, layout->at[a].y + move.y};
    layout->at[b] = (Point){layout->at[b].x - move.x, layout->at[b].y - move.y};
}

// Lays the longest extent from left to right, as pages are wide.
static void turn_level(Layout *layout) {
    Point along = {1, 0};
    double longest = 0;
    for (unsigned a = 0; a < layout->count; a++)
        for (unsigned b = 0; b < a; b++) {
            if (distance_between(layout->at[a], layout->at[b]) <= longest) continue;
            longest = distance_between(layout->at[a], layout->at[b]);
            along = direction_between(layout->at[b], layout->at[a]);
        }
    for (Point *at = layout->at; at < layout->at + layout->count; at++)
        *at = (Point){at->x * along.x + at->y * along.y, at->y * along.x - at->x * along.y};
}

// Hops overstate distances round a cycle, and so stretch its edges.
static void scale_to_edges(Layout *layout) {
    double sum = 0, edges = 0;
    for (unsigned a = 0; a < layout->count; a++)
        for (unsigned b = 0; b < a; b++) {
            if (layout->hops[a][b] != 1) continue;
            sum += distance_between(layout->at[a], layout->at[b]);
            edges++;
        }
    for (Point *at = layout->at; sum > edges && at < layout->at + layout->count; at++)
        *at = (Point){at->x * edges / sum, at->y * edges / sum};
}

static void move_to_origin(Layout *layout) {
    Point least = layout->at[0];
    for (const Point *at = layout->at; at < layout->at + layout->count; at++)
        least = (Point){at->x < least.x ? at->x : least.x, at->y < least.y ? at->y : least.y};
    for (Point *at = layout->at; at < layout->at + layout->count; at++) {
        *at = (Point){at->x - least.x, at->y - least.y};
        if (at->x > layout->size.x) layout->size.x = at->x;
        if (at->y > layout->size.y) layout->size.y = at->y;
    }
}

void layout_solve(Layout *layout) {
    unsigned count = layout->count, most = count_hops(layout);
    if (!count) return;
    uint64_t state = 1;
    for (unsigned node = 0; node < count; node++)
        layout->at[node] = (Point){random_below(&state, 4096) / 1024.0, random_below(&state, 4096) / 1024.0};
    for (double strength = most * most; strength > 0.004;) {
        for (unsigned i = 0; i < PULLS_A_ROUND + count * count / 2; i++) {
            unsigned a = random_below(&state, count);
            pull(layout, a, random_below(&state, count), strength);
        }
        strength *= 0.75;
    }
    turn_level(layout);
    scale_to_edges(layout);
    move_to_origin(layout);
}
