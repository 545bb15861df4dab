#include "route_check.h"

#include <stdlib.h>

typedef struct Place {
    uint32_t part;         // the same for all processors that are connected
    uint8_t onward[LINKS]; // a mask of the links that a message may need next, while it holds this one
    uint8_t waiters[LINKS];
} Place;

typedef struct Check {
    uint32_t count;
    const LinkEnd *peers;
    const Buffer *tables;
    Place *places;
    uint32_t *linked; // the processors that have a link
    uint32_t linked_count;
    uint32_t *stack;
} Check;

static RouteVerdict check_form(const Check *check, uint32_t index) {
    const LinkEnd *peers = &check->peers[index * LINKS];
    for (unsigned link = 0; link < LINKS; link++) {
        LinkEnd end = index * LINKS + link, peer = peers[link];
        if (peer != NO_LINK_END && (peer == end || peer / LINKS >= check->count || check->peers[peer] != end))
            return ROUTES_BAD_LINKS;
    }
    Route before = {0, FIRST_ID - 1, NO_ROUTE};
    for (size_t i = 0; i < BUFFER_COUNT(&check->tables[index], Route); i++) {
        Route route = ((const Route *)check->tables[index].data)[i];
        if (route.first <= before.last || route.first > route.last || route.last >= FIRST_ID + check->count ||
            route.link < 0 || route.link >= LINKS || peers[route.link] == NO_LINK_END ||
            (route.link == before.link && route.first == before.last + 1))
            return ROUTES_BAD_TABLE;
        before = route;
    }
    return ROUTES_GOOD;
}

static void mark_part(Check *check, uint32_t start) {
    size_t top = 0;
    check->places[start].part = start + 1;
    check->stack[top++] = start;
    while (top) {
        uint32_t index = check->stack[--top];
        bool linked = false;
        for (unsigned link = 0; link < LINKS; link++) {
            LinkEnd peer = check->peers[index * LINKS + link];
            linked |= peer != NO_LINK_END;
            if (peer == NO_LINK_END || check->places[peer / LINKS].part) continue;
            check->places[peer / LINKS].part = start + 1;
            check->stack[top++] = peer / LINKS;
        }
        if (linked) check->linked[check->linked_count++] = index;
    }
}

static bool follow(Check *check, uint32_t from, uint32_t to, uint64_t *hops) {
    LinkEnd held = NO_LINK_END;
    for (uint32_t at = from, steps = 0; at != to; steps++, ++*hops) {
        uint32_t size = (uint32_t)BUFFER_COUNT(&check->tables[at], Route);
        int link = router_find(&(Router){check->tables[at].data, size, size}, FIRST_ID + to);
        if (link == NO_ROUTE) return check->places[from].part != check->places[to].part;
        if (steps == check->count) return false;
        if (held != NO_LINK_END) check->places[held / LINKS].onward[held % LINKS] |= (uint8_t)(1 << link);
        held = at * LINKS + (unsigned)link;
        at = check->peers[held] / LINKS;
    }
    return true;
}

// Adds `step` to the waiters of each link that `end` may wait for, and stacks those that come to have none.
static void count_waits(Check *check, LinkEnd end, int step, size_t *top) {
    for (unsigned link = 0; link < LINKS; link++) {
        if (!(check->places[end / LINKS].onward[end % LINKS] >> link & 1)) continue;
        uint32_t next = check->peers[end] / LINKS;
        uint8_t *waiters = &check->places[next].waiters[link];
        *waiters = (uint8_t)(*waiters + step);
        if (!*waiters) check->stack[(*top)++] = next * LINKS + link;
    }
}

// Takes away links that nobody waits for, until none is left or only cycles are.
static bool is_acyclic(Check *check) {
    size_t top = 0;
    uint32_t left = check->count * LINKS;
    for (LinkEnd end = 0; end < left; end++) count_waits(check, end, 1, &top);
    for (LinkEnd end = 0; end < left; end++)
        if (!check->places[end / LINKS].waiters[end % LINKS]) check->stack[top++] = end;
    for (; top; left--) {
        LinkEnd end = check->stack[--top];
        count_waits(check, end, -1, &top);
    }
    return left == 0;
}

static RouteVerdict judge(Check *check, uint64_t *hops) {
    for (uint32_t index = 0; index < check->count; index++) {
        RouteVerdict verdict = check_form(check, index);
        if (verdict != ROUTES_GOOD) return verdict;
    }
    for (uint32_t index = 0; index < check->count; index++)
        if (!check->places[index].part) mark_part(check, index);
    for (uint32_t from = 0; from < check->linked_count; from++)
        for (uint32_t to = 0; to < check->linked_count; to++)
            if (!follow(check, check->linked[from], check->linked[to], hops)) return ROUTES_INCOMPLETE;
    return is_acyclic(check) ? ROUTES_GOOD : ROUTES_CYCLIC;
}

RouteVerdict route_check(uint32_t count, const LinkEnd *peers, const Buffer *tables, uint64_t *hops) {
    Check check = {.count = count,
                   .peers = peers,
                   .tables = tables,
                   .places = calloc(count, sizeof(Place)),
                   .linked = calloc(count, sizeof(uint32_t)),
                   .stack = calloc(count, LINKS * sizeof(uint32_t))};
    if (!check.places || !check.linked || !check.stack) abort();
    *hops = 0;
    RouteVerdict verdict = judge(&check, hops);
    free(check.places);
    free(check.linked);
    free(check.stack);
    return verdict;
}
