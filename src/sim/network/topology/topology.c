#include "sim/network/topology/topology.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sim/network/topology/route_plan.h"

enum { NORTH, EAST, SOUTH, WEST };

// The rows or the columns of a grid.
typedef struct Axis {
    uint32_t size;
    uint32_t stride; // of the index, for one step forward
    bool wraps;
    int forward; // a link; the link back is forward ^ 2
} Axis;

struct Topology {
    uint32_t count, width;
    Axis down, across;    // of a mesh, torus or ring
    LinkTable link_table; // of a file
    RoutePlan plan;
};

static Topology *allocate(Error *error) {
    Topology *topology = calloc(1, sizeof *topology);
    if (!topology) error_format(error, "out of memory");
    return topology;
}

static Topology *make_grid(const char *kind, uint32_t width, uint32_t height, Error *error) {
    uint64_t count = (uint64_t)width * height;
    if (count == 0 || count > MAX_PROCESSORS) {
        error_format(error, "a %s must have 1 to %d processors, not %" PRIu64, kind, MAX_PROCESSORS, count);
        return NULL;
    }
    Topology *topology = allocate(error);
    if (topology)
        *topology = (Topology){.count = (uint32_t)count,
                               .width = width,
                               .down = {height, width, false, SOUTH},
                               .across = {width, 1, false, EAST}};
    return topology;
}

Topology *topology_mesh(uint32_t width, uint32_t height, Error *error) {
    return make_grid("mesh", width, height, error);
}

Topology *topology_torus(uint32_t width, uint32_t height, Error *error) {
    Topology *topology = make_grid("torus", width, height, error);
    if (topology) topology->down.wraps = topology->across.wraps = true;
    return topology;
}

Topology *topology_ring(uint32_t count, Error *error) {
    Topology *topology = make_grid("ring", count, 1, error);
    if (!topology) return NULL;
    topology->across.wraps = true;
    topology->width = 0;
    return topology;
}

Topology *topology_read_bare(const char *path, Error *error) {
    Topology *topology = allocate(error);
    if (!topology || !topology_file_read(path, &topology->link_table, error)) {
        free(topology);
        return NULL;
    }
    topology->count = topology->link_table.count;
    return topology;
}

Topology *topology_read(const char *path, Error *error) {
    Topology *topology = topology_read_bare(path, error);
    if (!topology || route_plan_make(path, &topology->link_table, &topology->plan, error)) return topology;
    topology_free(topology);
    return NULL;
}

void topology_free(Topology *topology) {
    if (!topology) return;
    link_table_free(&topology->link_table);
    route_plan_free(&topology->plan);
    free(topology);
}

uint32_t topology_count(const Topology *topology) {
    return topology->count;
}

uint32_t topology_width(const Topology *topology) {
    return topology->width;
}

static uint32_t position(const Axis *axis, uint32_t index) {
    return index / axis->stride % axis->size;
}

LinkEnd topology_peer(const Topology *topology, uint32_t index, unsigned link) {
    if (topology->link_table.peers) return topology->link_table.peers[index * LINKS + link];
    const Axis *axis = link == EAST || link == WEST ? &topology->across : &topology->down;
    bool forward = (int)link == axis->forward;
    uint32_t from = position(axis, index), last = axis->size - 1;
    bool at_edge = from == (forward ? last : 0);
    if (at_edge && !axis->wraps) return NO_LINK_END;
    uint32_t to = at_edge ? last - from : forward ? from + 1 : from - 1;
    return (index + (to - from) * axis->stride) * LINKS + (link ^ 2);
}

// One line of processors along an axis, as seen from one of them.
typedef struct Bearings {
    const Axis *axis;
    uint32_t origin; // the index at position 0
    uint32_t at;
    Buffer *routes;
    size_t kept;
} Bearings;

static void route_span(const Bearings *from, uint32_t first, uint32_t end, bool forward) {
    const Axis *axis = from->axis;
    route_append(from->routes, from->kept, from->origin + first * axis->stride,
                 from->origin + end * axis->stride, forward ? axis->forward : axis->forward ^ 2);
}

// Round a ring, each direction needs a processor that no route passes through, or its links could all wait
// for each other. Here that is position 0: routes from it and to it go the shorter way, and the others avoid
// it.
static void route_lower(const Bearings *from) {
    if (from->at == 0) return;
    route_span(from, 0, 1, from->axis->wraps && from->at > from->axis->size / 2);
    route_span(from, 1, from->at, false);
}

static void route_higher(const Bearings *from) {
    uint32_t size = from->axis->size, turn = from->axis->wraps && from->at == 0 ? size / 2 + 1 : size;
    route_span(from, from->at + 1, turn, true);
    route_span(from, turn, size, false);
}

bool topology_routes(const Topology *topology, uint32_t index, Buffer *routes) {
    if (topology->link_table.peers) {
        route_plan_table(&topology->plan, index, routes);
        return !routes->failed;
    }
    uint32_t column = position(&topology->across, index);
    Bearings rows = {&topology->down, 0, position(&topology->down, index), routes, routes->size};
    Bearings columns = {&topology->across, index - column, column, routes, routes->size};
    route_lower(&rows);
    route_lower(&columns);
    route_higher(&columns);
    route_higher(&rows);
    return !routes->failed;
}
