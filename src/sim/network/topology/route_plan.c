// Up/down routing. A breadth-first search host ranks the processors, and a step to a lower host rank goes
// "up". No route goes up after it has gone down, so no chain of links that wait for each other can close.
#include "sim/network/topology/route_plan.h"

#include <stdlib.h>
#include <string.h>

enum { NO_LINK = LINKS, LINK_BITS = 3, FAR = 1 << 30 };

typedef struct Node {
    uint32_t rank;
    uint32_t distance; // from the root while ranking, then to the destination in hand
    uint32_t changes;
    uint8_t toward; // the link along the spanning tree to the destination in hand; at first, to the root
    uint8_t noted;  // the link of its last change
} Node;

typedef struct Change {
    uint32_t index;
    uint32_t packed; // the first destination, then LINK_BITS for the link
} Change;

typedef struct Planner {
    const LinkTable *link_table;
    Node *nodes;
    uint32_t *order; // by host rank
    Buffer changes;  // of Change, by destination
} Planner;

// A link that is not connected leads back to the processor itself, which no caller has a use for.
static uint32_t neighbour(const Planner *planner, uint32_t index, unsigned link) {
    LinkEnd peer = planner->link_table->peers[index * LINKS + link];
    return peer == NO_LINK_END ? index : peer / LINKS;
}

static uint8_t link_back(const Planner *planner, uint32_t index, unsigned link) {
    return planner->link_table->peers[index * LINKS + link] % LINKS;
}

// Of the neighbours nearer to the root, the nearest in number keeps runs of ids within one branch.
static uint8_t link_to_parent(const Planner *planner, uint32_t index) {
    uint8_t best = NO_LINK;
    uint32_t best_gap = FAR;
    for (unsigned link = 0; link < LINKS; link++) {
        uint32_t other = neighbour(planner, index, link);
        uint32_t gap = other < index ? index - other : other - index;
        if (planner->nodes[other].distance >= planner->nodes[index].distance || gap >= best_gap) continue;
        best = (uint8_t)link;
        best_gap = gap;
    }
    return best;
}

// The root of each connected part is its lowest-numbered processor.
static void rank_processors(Planner *planner) {
    uint32_t count = planner->link_table->count, ranked = 0;
    Node *nodes = planner->nodes;
    for (uint32_t index = 0; index < count; index++) nodes[index] = (Node){.distance = FAR, .noted = NO_LINK};
    for (uint32_t rank = 0, root = 0; rank < count; rank++) {
        if (rank == ranked) {
            while (nodes[root].distance != FAR) root++;
            nodes[root].distance = 0;
            planner->order[ranked++] = root;
        }
        uint32_t index = planner->order[rank];
        nodes[index].rank = rank;
        nodes[index].toward = link_to_parent(planner, index);
        for (unsigned link = 0; link < LINKS; link++) {
            uint32_t other = neighbour(planner, index, link);
            if (nodes[other].distance != FAR) continue;
            nodes[other].distance = nodes[index].distance + 1;
            planner->order[ranked++] = other;
        }
    }
    planner->changes.size = 0;
}

static void note(Planner *planner, uint32_t index, uint32_t destination, uint8_t link) {
    Node *node = &planner->nodes[index];
    if (node->noted == link) return;
    node->noted = link;
    node->changes++;
    Change change = {index, destination << LINK_BITS | link};
    buffer_append(&planner->changes, &change, sizeof change);
}

// Takes the best step up, or down. A tie goes to the link of the destination before, for a small table.
static uint8_t best_step(Planner *planner, uint32_t index, bool up) {
    Node *node = &planner->nodes[index];
    uint8_t best = NO_LINK;
    for (unsigned link = 0; link < LINKS; link++) {
        const Node *other = &planner->nodes[neighbour(planner, index, link)];
        if (other == node || (other->rank < node->rank) != up || other->distance == FAR) continue;
        if (other->distance + (link != node->noted) >= node->distance) continue;
        node->distance = other->distance + 1;
        best = (uint8_t)link;
    }
    return best;
}

// A table cannot tell whether a message came down to it, so whoever can get there downwards must do so.
static void search_destination(Planner *planner, uint32_t destination) {
    uint32_t count = planner->link_table->count;
    Node *nodes = planner->nodes;
    for (uint32_t index = 0; index < count; index++) nodes[index].distance = FAR;
    nodes[destination].distance = 0;
    note(planner, destination, destination, NO_LINK);
    for (uint32_t rank = nodes[destination].rank; rank-- > 0;) {
        uint8_t link = best_step(planner, planner->order[rank], false);
        if (link != NO_LINK) note(planner, planner->order[rank], destination, link);
    }
    for (uint32_t rank = 0; rank < count; rank++) {
        uint32_t index = planner->order[rank];
        if (nodes[index].distance == FAR) note(planner, index, destination, best_step(planner, index, true));
    }
}

// Short routes over all links. False if they do not fit the routing tables.
static bool search_routes(Planner *planner) {
    uint32_t count = planner->link_table->count;
    if (count > MAX_SEARCHED_PROCESSORS) return false;
    rank_processors(planner);
    for (uint32_t destination = 0; destination < count; destination++)
        search_destination(planner, destination);
    for (uint32_t index = 0; index < count; index++)
        if (planner->nodes[index].changes > MAX_ROUTES) return false;
    return true;
}

// Makes the tree lead to `index`, by turning round the path from there to where it led before; returns that
// processor. Only the processors on this path change their link.
static uint32_t turn_tree(Planner *planner, uint32_t index, uint32_t destination) {
    for (uint8_t back = NO_LINK;;) {
        uint8_t onward = planner->nodes[index].toward;
        planner->nodes[index].toward = back;
        note(planner, index, destination, back);
        if (onward == NO_LINK) return index;
        back = link_back(planner, index, onward);
        index = neighbour(planner, index, onward);
    }
}

// A link outside the tree carries only last hops, which wait for no other link.
static void note_neighbours(Planner *planner, uint32_t index, uint32_t destination) {
    for (unsigned link = 0; link < LINKS; link++) {
        uint32_t other = neighbour(planner, index, link);
        if (other == index) continue;
        note(planner, other, destination,
             index == destination ? link_back(planner, index, link) : planner->nodes[other].toward);
    }
}

// The path from one destination to the next is at least as long as their depths differ. This is quick to add
// up, where finding out by doing would take many seconds.
static uint64_t fewest_changes(const Planner *planner) {
    uint64_t sum = 0;
    for (const Node *node = planner->nodes + 1; node < planner->nodes + planner->link_table->count; node++)
        sum += later(node->distance, node[-1].distance) - earlier(node->distance, node[-1].distance);
    return sum;
}

// Routes along the spanning tree, in time that grows only with the size of the tables. Ids of another part of
// the network go to the root, which has no route for them.
static bool follow_tree(Planner *planner) {
    uint32_t count = planner->link_table->count, root = 0;
    rank_processors(planner);
    if (fewest_changes(planner) > MAX_PLANNED_ROUTES) return false;
    for (uint32_t index = 0; index < count; index++) note(planner, index, 0, planner->nodes[index].toward);
    for (uint32_t destination = 0; destination < count; destination++) {
        uint32_t former = turn_tree(planner, destination, destination);
        if (destination > 0 && former != destination - 1) {
            turn_tree(planner, root, destination);
            root = former;
        }
        if (destination > 0) note_neighbours(planner, destination - 1, destination);
        note_neighbours(planner, destination, destination);
        if (BUFFER_COUNT(&planner->changes, Change) > MAX_PLANNED_ROUTES) return false;
    }
    return true;
}

static bool sort_by_processor(const Planner *planner, RoutePlan *plan) {
    const Change *changes = planner->changes.data;
    size_t total = BUFFER_COUNT(&planner->changes, Change);
    plan->count = planner->link_table->count;
    plan->starts = calloc((size_t)plan->count + 2, sizeof *plan->starts);
    plan->changes = calloc(total + 1, sizeof *plan->changes);
    if (planner->changes.failed || !plan->starts || !plan->changes) return false;
    // Filling moves each start on to the next one, so they begin one place late.
    for (uint32_t index = 0; index < plan->count; index++)
        plan->starts[index + 2] = plan->starts[index + 1] + planner->nodes[index].changes;
    for (size_t i = 0; i < total; i++)
        plan->changes[plan->starts[changes[i].index + 1]++] = changes[i].packed;
    return true;
}

bool route_plan_make(const char *name, const LinkTable *link_table, RoutePlan *plan, Error *error) {
    Planner planner = {.link_table = link_table,
                       .nodes = calloc(link_table->count, sizeof(Node)),
                       .order = calloc(link_table->count, sizeof(uint32_t))};
    *plan = (RoutePlan){0};
    bool allocated = planner.nodes && planner.order;
    bool too_many = allocated && !search_routes(&planner) && !follow_tree(&planner);
    bool done = allocated && !too_many && sort_by_processor(&planner, plan);
    free(planner.nodes);
    free(planner.order);
    buffer_free(&planner.changes);
    if (done) return true;
    route_plan_free(plan);
    if (!too_many) return FAIL(error, "%s: out of memory for the routes", name);
    return FAIL(
        error,
        "%s: the routing tables would need more than %d entries; give neighbours close numbers, or use "
        "--bare",
        name, MAX_PLANNED_ROUTES);
}

void route_append(Buffer *routes, size_t kept, uint32_t from, uint32_t to, int link) {
    if (from >= to) return;
    Route route = {FIRST_ID + from, FIRST_ID + to - 1, link};
    Route *before = routes->size > kept ? (Route *)routes->data + BUFFER_COUNT(routes, Route) - 1 : NULL;
    if (before && before->link == link && before->last + 1 == route.first)
        before->last = route.last;
    else
        buffer_append(routes, &route, sizeof route);
}

void route_plan_table(const RoutePlan *plan, uint32_t index, Buffer *routes) {
    if (!plan->starts) return;
    size_t kept = routes->size;
    for (uint32_t at = plan->starts[index], end = plan->starts[index + 1]; at < end; at++) {
        int link = (int)(plan->changes[at] % (1 << LINK_BITS));
        uint32_t to = at + 1 < end ? plan->changes[at + 1] >> LINK_BITS : plan->count;
        if (link != NO_LINK) route_append(routes, kept, plan->changes[at] >> LINK_BITS, to, link);
    }
}

void route_plan_free(RoutePlan *plan) {
    free(plan->starts);
    free(plan->changes);
    *plan = (RoutePlan){0};
}
