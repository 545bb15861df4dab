#include "sim/observe/deadlock/wait_graph.h"

#include <stdlib.h>

#include "sim/observe/deadlock/mpi_text.h"
#include "sim/observe/deadlock/wait_records.h"

#define NO_COMPONENT UINT32_MAX
#define BEING_WALKED (UINT32_MAX - 1)
#define NOT_YET_KNOWN (UINT32_MAX - 1)

enum { MOST_HOPS_TRACED = 64 };

typedef struct Builder {
    WaitGraph *graph;
    Waiter *nodes;
    uint32_t count, processors;
    uint32_t *starts;      // for each processor and one more: its first node
    uint32_t *index_of_id; // plus one
    uint32_t *stuck_for;   // for each thread: a link, plus one, whose token for it is stuck
} Builder;

// Finding nodes

static void index_nodes(Builder *builder) {
    for (uint32_t node = 0; node < builder->count; node++) {
        const Waiter *waiter = &builder->nodes[node];
        builder->graph->counts[waiter->state]++;
        builder->starts[waiter->part.processor + 1]++;
        if (waiter_is_thread(waiter) && !builder->index_of_id[waiter->thread.id])
            builder->index_of_id[waiter->thread.id] = waiter->part.processor + 1;
    }
    for (uint32_t index = 0; index < builder->processors; index++)
        builder->starts[index + 1] += builder->starts[index];
}

static uint32_t find(const Builder *builder, Part part) {
    uint32_t index =
        part.processor & BY_ID ? builder->index_of_id[part.processor - BY_ID] - 1 : part.processor;
    if (index >= builder->processors) return NO_WAITER;
    for (uint32_t low = builder->starts[index], high = builder->starts[index + 1]; low < high;) {
        uint32_t middle = (low + high) / 2, number = builder->nodes[middle].part.number;
        if (number == part.number) return middle;
        if (number < part.number)
            low = middle + 1;
        else
            high = middle;
    }
    return NO_WAITER;
}

// The sender whose path enters the link that has this far end.
static uint32_t find_link_holder(const Builder *builder, Part far_end) {
    unsigned sink = SINK_LINK + (far_end.number - PART_SENDER - SENDER_LINK);
    if (far_end.processor >= builder->processors) return NO_WAITER;
    for (uint32_t node = builder->starts[far_end.processor]; node < builder->starts[far_end.processor + 1];
         node++) {
        const Waiter *waiter = &builder->nodes[node];
        if (!waiter_is_thread(waiter) && waiter->sender.sink == sink && waiter->reason != WAIT_IN_QUEUE)
            return node;
    }
    return NO_WAITER;
}

// Edges

static void point(Builder *builder, Waiter *waiter, WaitReason reason, uint32_t next) {
    waiter->reason = (uint8_t)reason;
    waiter->next = next;
    if (next != NO_WAITER) waiter->target = builder->nodes[next].part;
}

static void add_edges(Builder *builder) {
    for (uint32_t node = 0; node < builder->count; node++) {
        Waiter *waiter = &builder->nodes[node];
        point(builder, waiter, waiter->reason,
              (waiter->reason == WAIT_UPSTREAM ? find_link_holder : find)(builder, waiter->target));
        if (waiter_has_hint(waiter) && waiter->next == NO_WAITER) waiter->reason = WAIT_UNEXPLAINED;
    }
}

static void weigh_stuck_token(Builder *builder, uint32_t node) {
    const Waiter *sender = &builder->nodes[node];
    uint32_t to = sender->state == WAITER_STUCK ? find(builder, sender->sender.addressee) : NO_WAITER;
    if (to == NO_WAITER) return;
    if (sender->part.number - (PART_SENDER + SENDER_LINK) < LINKS) builder->stuck_for[to] = node + 1;
    Waiter *receiver = &builder->nodes[to];
    unsigned port = sender->sender.destination % PORTS;
    if (!(receiver->thread.inputs >> port & 1) || HINT_INPUT_STUCK >= receiver->reason) return;
    point(builder, receiver, HINT_INPUT_STUCK, node);
    receiver->thread.port = (uint8_t)port;
}

// Whether the stuck token merely queues behind what this thread is sending to the same receiver.
static bool queues_behind(const Builder *builder, uint32_t stuck, uint32_t thread, uint32_t receiver) {
    const Waiter *sender = &builder->nodes[stuck];
    for (unsigned hops = 0; hops < MOST_HOPS_TRACED && sender->next != NO_WAITER; hops++) {
        if (sender->reason == WAIT_FOR_THREAD)
            return sender->next == thread && find(builder, sender->sender.addressee) == receiver;
        sender = &builder->nodes[sender->next];
        if (waiter_is_thread(sender)) break;
    }
    return false;
}

static void weigh_last_receiver(Builder *builder, uint32_t node) {
    Waiter *waiter = &builder->nodes[node];
    uint32_t receiver =
        waiter->state == WAITER_BLOCKED ? find(builder, waiter->thread.last_receiver) : NO_WAITER;
    if (receiver == NO_WAITER || receiver == node) return;
    uint32_t stuck = builder->stuck_for[receiver] - 1;
    if (stuck != NO_WAITER && HINT_REQUEST_STUCK < waiter->reason &&
        !queues_behind(builder, stuck, node, receiver))
        point(builder, waiter, HINT_REQUEST_STUCK, stuck);
    else if (HINT_LAST_RECEIVER < waiter->reason)
        point(builder, waiter, HINT_LAST_RECEIVER, receiver);
}

static void weigh_aim(Builder *builder, Aim aim) {
    uint32_t from = find(builder, (Part){aim.from, aim.from_part}),
             to = find(builder, (Part){aim.to, aim.to_port / PORTS});
    if (from == NO_WAITER || to == NO_WAITER || from == to) return;
    const Waiter *sender = &builder->nodes[from];
    Waiter *receiver = &builder->nodes[to];
    if (!(receiver->thread.inputs >> aim.to_port % PORTS & 1)) return;
    WaitReason reason = !waiter_is_thread(sender)                               ? HINT_INPUT_QUEUED
                        : waiter_has_faulted(sender)                            ? HINT_AIMED_FAULTED
                        : sender->state == WAITER_ENDED                         ? HINT_AIMED_STOPPED
                        : find(builder, receiver->thread.last_receiver) == from ? HINT_PARTNER
                                                                                : HINT_AIMED;
    if (reason >= receiver->reason) return;
    point(builder, receiver, reason, from);
    receiver->thread.port = aim.to_port % PORTS;
}

static void add_hints(Builder *builder, const Buffer *aims) {
    for (uint32_t node = 0; node < builder->count; node++) weigh_stuck_token(builder, node);
    for (uint32_t node = 0; node < builder->count; node++) weigh_last_receiver(builder, node);
    for (size_t i = 0; i < BUFFER_COUNT(aims, Aim); i++) weigh_aim(builder, ((const Aim *)aims->data)[i]);
}

// Cycles and roots

static Component tie_cycle(Builder *builder, uint32_t entry) {
    Waiter *nodes = builder->nodes;
    bool has_thread = false;
    uint32_t node = entry;
    do has_thread |= waiter_is_thread(&nodes[node]);
    while ((node = nodes[node].next) != entry);
    Component component = {.first = NO_WAITER};
    do {
        nodes[node].in_component = true;
        nodes[node].is_actor = waiter_is_thread(&nodes[node]) || !has_thread;
        component.has_hints |= waiter_has_hint(&nodes[node]);
        component.members += nodes[node].is_actor;
        if (nodes[node].is_actor && node < component.first) component.first = node;
    } while ((node = nodes[node].next) != entry);
    return component;
}

// Follows the edges until they end, repeat or meet an earlier walk, and gives the component that they lead
// to.
static uint32_t walk(Builder *builder, uint32_t node) {
    Waiter *nodes = builder->nodes;
    while (nodes[node].component == NO_COMPONENT) {
        nodes[node].component = BEING_WALKED;
        if (nodes[node].next != NO_WAITER) node = nodes[node].next;
    }
    if (nodes[node].component != BEING_WALKED) return nodes[node].component;
    Component component = {.first = node};
    if (nodes[node].next == NO_WAITER)
        nodes[node].in_component = nodes[node].is_actor = true;
    else
        component = tie_cycle(builder, node);
    if (!buffer_append(&builder->graph->components, &component, sizeof component)) return NO_COMPONENT;
    return (uint32_t)BUFFER_COUNT(&builder->graph->components, Component) - 1;
}

static bool lacks_memory(const Waiter *waiter) {
    return waiter_is_thread(waiter) && waiter->thread.lacks_memory;
}

bool wait_graph_has_near_miss(const WaitGraph *graph, const Waiter *waiter) {
    const MpiRank *rank = wait_graph_rank_of(graph, waiter);
    return rank && (mpi_near_miss(rank) || mpi_has_stray_part(rank));
}

// The trouble begins with a thread that lacks memory, whatever it seems to wait for. Likewise with a rank
// that has been sent nearly the right message, and not with its sender for having finished.
static void cut_at_causes(Builder *builder) {
    for (Waiter *waiter = builder->nodes; waiter < builder->nodes + builder->count; waiter++) {
        bool has_live_peer = waiter->next != NO_WAITER && builder->nodes[waiter->next].state != WAITER_ENDED;
        if (!lacks_memory(waiter) && (has_live_peer || !wait_graph_has_near_miss(builder->graph, waiter)))
            continue;
        point(builder, waiter, WAIT_UNEXPLAINED, NO_WAITER);
        waiter->is_cause = true;
    }
}

static void mark_actors(Builder *builder) {
    Waiter *nodes = builder->nodes;
    for (uint32_t node = 0; node < builder->count; node++) {
        nodes[node].component = NO_COMPONENT;
        nodes[node].is_actor = nodes[node].state != WAITER_OPEN;
    }
    for (uint32_t node = 0; node < builder->count; node++)
        if (nodes[node].next != NO_WAITER && !waiter_is_thread(&nodes[nodes[node].next]))
            nodes[nodes[node].next].is_actor = false;
}

static bool find_components(Builder *builder) {
    Waiter *nodes = builder->nodes;
    for (uint32_t start = 0; start < builder->count; start++) {
        uint32_t component = walk(builder, start);
        if (component == NO_COMPONENT) return false;
        for (uint32_t node = start; node != NO_WAITER && nodes[node].component == BEING_WALKED;
             node = nodes[node].next)
            nodes[node].component = component;
        Component *reached = (Component *)builder->graph->components.data + component;
        reached->waiting += nodes[start].state == WAITER_BLOCKED && !nodes[start].in_component;
        reached->has_stuck_token |= nodes[start].state == WAITER_STUCK;
        reached->is_cause |=
            !reached->members && (nodes[start].state == WAITER_STUCK || nodes[start].is_cause);
    }
    return true;
}

// Every cycle has an actor, so each walk ends.
static void find_next_actors(Builder *builder) {
    Waiter *nodes = builder->nodes;
    for (uint32_t node = 0; node < builder->count; node++) {
        uint32_t next = nodes[node].next;
        nodes[node].next_actor = next == NO_WAITER || nodes[next].is_actor ? next : NOT_YET_KNOWN;
    }
    for (uint32_t start = 0; start < builder->count; start++) {
        uint32_t last = start;
        while (nodes[last].next_actor == NOT_YET_KNOWN) last = nodes[last].next;
        for (uint32_t node = start; node != last; node = nodes[node].next)
            nodes[node].next_actor = nodes[last].next_actor;
    }
}

// A library without memory tells most, then a proven cycle, then a fault that others wait for, then whatever
// holds up a token. Hints alone come last, since idle servers and their last clients form such cycles too.
static unsigned priority_of(const Component *component, const Waiter *nodes) {
    if (lacks_memory(&nodes[component->first])) return 0;
    if (component->members && !component->has_hints) return 1;
    if (waiter_has_faulted(&nodes[component->first]) && component->waiting) return 2;
    return (component->has_stuck_token ? 3u : 5u) + !component->members;
}

static int compare_components(const void *left, const void *right, void *nodes) {
    const Component *a = left, *b = right;
    if (priority_of(a, nodes) != priority_of(b, nodes))
        return priority_of(a, nodes) < priority_of(b, nodes) ? -1 : 1;
    if (a->members + a->waiting != b->members + b->waiting)
        return a->members + a->waiting > b->members + b->waiting ? -1 : 1;
    return a->first < b->first ? -1 : 1;
}

static bool sort_components(Builder *builder) {
    Component *components = builder->graph->components.data;
    size_t count = BUFFER_COUNT(&builder->graph->components, Component);
    uint32_t *places = malloc(count * sizeof *places);
    if (!places) return false;
    qsort_r(components, count, sizeof *components, compare_components, builder->nodes);
    for (uint32_t place = 0; place < count; place++)
        places[builder->nodes[components[place].first].component] = place;
    for (uint32_t node = 0; node < builder->count; node++)
        builder->nodes[node].component = places[builder->nodes[node].component];
    free(places);
    return true;
}

static bool build(WaitGraph *graph, uint32_t processors, const Buffer *aims) {
    Builder builder = {graph,
                       graph->waiters.data,
                       wait_graph_size(graph),
                       processors,
                       calloc(processors + 1, sizeof(uint32_t)),
                       calloc(LAST_ID + 1, sizeof(uint32_t)),
                       calloc(wait_graph_size(graph), sizeof(uint32_t))};
    bool done = builder.starts && builder.index_of_id && builder.stuck_for;
    if (done) {
        index_nodes(&builder);
        add_edges(&builder);
        add_hints(&builder, aims);
        cut_at_causes(&builder);
        mark_actors(&builder);
        done = find_components(&builder) && sort_components(&builder);
    }
    if (done) find_next_actors(&builder);
    free(builder.starts);
    free(builder.index_of_id);
    free(builder.stuck_for);
    return done;
}

WaitGraph wait_graph_of(Network *network, const Symbolizer *symbolizer) {
    WaitGraph graph = {.in_network = network->setup.topology != NULL};
    Buffer aims = {0};
    graph.is_cut = !survey_waiters(network, symbolizer, &graph.waiters);
    graph.is_cut |= !survey_aims(network, &aims);
    graph.is_cut |= !survey_ranks(network, &graph.ranks);
    if (graph.waiters.size && !build(&graph, setup_processors(&network->setup), &aims)) {
        wait_graph_free(&graph);
        graph.is_cut = true;
    }
    buffer_free(&aims);
    return graph;
}

static int compare_rank(const void *number, const void *rank) {
    uint32_t a = *(const uint32_t *)number, b = ((const MpiRank *)rank)->number;
    return (a > b) - (a < b);
}

const MpiRank *wait_graph_rank(const WaitGraph *graph, uint32_t number) {
    if (!graph->ranks.size) return NULL;
    return bsearch(&number, graph->ranks.data, BUFFER_COUNT(&graph->ranks, MpiRank), sizeof(MpiRank),
                   compare_rank);
}

void wait_graph_free(WaitGraph *graph) {
    buffer_free(&graph->ranks);
    buffer_free(&graph->waiters);
    buffer_free(&graph->components);
}
