#include "sim/machine/switch/router.h"

#include <string.h>

// The index of the first route that ends at or after `id`.
static uint32_t first_reaching(const Router *router, uint32_t id) {
    uint32_t low = 0, high = router->count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (router->routes[middle].last < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int router_find(const Router *router, uint32_t id) {
    uint32_t index = first_reaching(router, id);
    return index < router->count && router->routes[index].first <= id ? router->routes[index].link : NO_ROUTE;
}

static bool reserve(Router *router, Arena *arena, uint32_t count) {
    if (count <= router->capacity) return true;
    uint32_t capacity = count > 2 * router->capacity ? count : 2 * router->capacity;
    Route *routes = arena_allocate(arena, capacity * sizeof *routes);
    if (!routes) return false;
    if (router->count) memcpy(routes, router->routes, router->count * sizeof *routes);
    *router = (Router){routes, router->count, capacity};
    return true;
}

bool router_load(Router *router, Arena *arena, const Route *routes, uint32_t count) {
    if (!reserve(router, arena, count)) return false;
    if (count) memcpy(router->routes, routes, count * sizeof *routes);
    router->count = count;
    return true;
}

// Appends a piece that touches the one before it, if there is one with a link.
static void add_piece(Route *pieces, uint32_t *count, Route piece) {
    if (piece.link == NO_ROUTE) return;
    Route *before = *count ? &pieces[*count - 1] : NULL;
    if (before && before->link == piece.link && before->last + 1 == piece.first)
        before->last = piece.last;
    else
        pieces[(*count)++] = piece;
}

RouterChange router_set(Router *router, Arena *arena, Route route) {
    // The routes from..to-1 overlap or touch the new one. At most three pieces take their place.
    uint32_t from = first_reaching(router, route.first - 1), to = from;
    while (to < router->count && router->routes[to].first <= route.last + 1) to++;
    Route pieces[3];
    uint32_t added = 0;
    if (from < to && router->routes[from].first < route.first)
        add_piece(pieces, &added,
                  (Route){router->routes[from].first, route.first - 1, router->routes[from].link});
    add_piece(pieces, &added, route);
    if (from < to && router->routes[to - 1].last > route.last)
        add_piece(pieces, &added,
                  (Route){route.last + 1, router->routes[to - 1].last, router->routes[to - 1].link});

    uint32_t count = router->count - (to - from) + added;
    if (count > MAX_ROUTES && count > router->count) return ROUTER_FULL;
    if (!reserve(router, arena, count)) return ROUTER_NO_MEMORY;
    if (router->routes) {
        memmove(router->routes + from + added, router->routes + to, (router->count - to) * sizeof(Route));
        memcpy(router->routes + from, pieces, added * sizeof(Route));
    }
    router->count = count;
    return ROUTER_CHANGED;
}
