#include "sim/observe/deadlock/deadlock.h"

#include <stdlib.h>

#include "sim/observe/deadlock/mpi_text.h"
#include "sim/observe/deadlock/wait_text.h"
#include "support/intern.h"

enum {
    MOST_IN_FULL = 40,   // actors; more than one processor's threads
    MOST_COMPONENTS = 3, // in a summarised report, like the next three
    FIRST_MEMBERS = 6,
    LAST_MEMBERS = 2,
    MOST_GROUPS = 10,
    MOST_NEAR_MISSES = 2, // that are shown from the middle of a long cycle
    MOST_RANKS_NAMED = 8,
    MAX_GROUPS = 4096, // that are told apart
};

typedef struct Writer {
    Buffer *text;
    const Symbolizer *symbolizer;
    WaitGraph graph;
    bool at_rest, in_full;
    bool names_peers; // few enough ranks wait to list all that differ
    Buffer told;      // of uint32_t: the components whose members have been written
} Writer;

typedef struct Group {
    uint32_t first, count;
    RankList others; // if they are ranks
    bool has_ended;
} Group;

// Equal for ranks in one call from one place, or that have finished alike. In a report in full, ranks are
// alike only if they name the same peer and tag too.
static uint64_t rank_likeness(const Writer *writer, const Waiter *waiter, const MpiRank *rank) {
    bool has_arguments = !mpi_call_is_collective(rank->call) && writer->names_peers;
    uint64_t key[] = {
        rank->standing,
        rank->call,
        (uint64_t)rank->status << 1 | rank->is_finalized,
        rank->standing == RANK_WAITS ? hash_bytes(&waiter->thread.callers, sizeof(Callers)) : 0,
        mpi_call_is_collective(rank->call) ? (uint32_t)rank->root : rank->awaited.kind,
        has_arguments ? (uint64_t)(uint32_t)rank->awaited.peer << 32 | (uint32_t)rank->awaited.tag : 0,
        rank->unreceived.kind && !(rank->unreceived.context & 1)};
    return hash_bytes(key, sizeof key);
}

// Equal for blocked threads that wait alike at one instruction, and for ready ones in one function.
static uint64_t likeness_of(const Writer *writer, const Waiter *waiter) {
    const MpiRank *rank = wait_graph_rank_of(&writer->graph, waiter);
    if (rank) return rank_likeness(writer, waiter, rank);
    uint64_t key[] = {waiter->state, writer->at_rest ? waiter->reason : 0, 0, 0, 0};
    if (waiter->state == WAITER_READY) {
        key[2] = (uintptr_t)symbolizer_locate(writer->symbolizer, waiter->thread.site).place.function;
    } else if (waiter_is_thread(waiter)) {
        const CodeSite *site = &waiter->thread.site;
        key[2] = (uint64_t)site->words[1] << 32 | (site->ip - 4 * site->lc0);
        key[3] = (uint64_t)waiter->thread.inputs << 32 | waiter->thread.outputs;
        key[4] = waiter->thread.callers.address[0];
    }
    return hash_bytes(key, sizeof key);
}

static bool is_told(const Writer *writer, uint32_t component) {
    for (size_t i = 0; i < BUFFER_COUNT(&writer->told, uint32_t); i++)
        if (((const uint32_t *)writer->told.data)[i] == component) return true;
    return false;
}

static bool is_left_to_list(const Writer *writer, const Waiter *waiter) {
    if (!waiter->is_actor || (waiter->in_component && is_told(writer, waiter->component))) return false;
    if (waiter->part.number == MPI_RANK_THREAD && wait_graph_rank(&writer->graph, waiter->part.processor))
        return true;
    return waiter->state <= WAITER_BLOCKED || (waiter->state == WAITER_STUCK && writer->at_rest);
}

static uint32_t count_left_to_list(const Writer *writer) {
    uint32_t count = 0;
    for (uint32_t node = 0; node < wait_graph_size(&writer->graph); node++)
        count += is_left_to_list(writer, wait_graph_node(&writer->graph, node));
    return count;
}

static void write_actor(Writer *writer, uint32_t node) {
    wait_append_actor(writer->text, &writer->graph, writer->symbolizer, node, writer->at_rest);
}

// Cycles and roots

static uint64_t component_likeness(const Writer *writer, const Component *component) {
    return likeness_of(writer, wait_graph_node(&writer->graph, component->first)) + component->members;
}

static void write_component(Writer *writer, uint32_t number) {
    const WaitGraph *graph = &writer->graph;
    const Component *component = wait_graph_component(graph, number);
    wait_append_component_title(writer->text, graph, component);
    buffer_printf(writer->text, component->members > 1 ? "; each waits for the next:\n" : ":\n");
    write_actor(writer, component->first);
    bool in_full = component->members <=
                   (writer->in_full && !graph->ranks.size ? MOST_IN_FULL : FIRST_MEMBERS + 1 + LAST_MEMBERS);
    for (uint32_t member = 1, node = component->first, skipped = 0, misses = 0; member < component->members;
         member++) {
        node = wait_graph_node(graph, node)->next_actor;
        bool is_shown = in_full || member < FIRST_MEMBERS || component->members - member <= LAST_MEMBERS ||
                        (misses < MOST_NEAR_MISSES &&
                         wait_graph_has_near_miss(graph, wait_graph_node(graph, node)) && ++misses);
        if (is_shown && skipped) buffer_printf(writer->text, "  ... %u more ...\n", skipped);
        if (is_shown) write_actor(writer, node);
        skipped = is_shown ? 0 : skipped + 1;
    }
    if (component->members > 1)
        buffer_printf(writer->text, "  and so back to %s\n",
                      wait_name(graph, wait_graph_node(graph, component->first)->part).text);
    buffer_append(&writer->told, &number, sizeof number);
}

// The last line is the one that stays on the screen.
static void recall_component(Writer *writer, const Component *component) {
    const WaitGraph *graph = &writer->graph;
    buffer_printf(writer->text, "In short, the %s%s is ",
                  component->has_hints || !component->members ? "likely " : "",
                  component->members ? "cycle" : "cause");
    const Waiter *first = wait_graph_node(graph, component->first), *member = first;
    for (uint32_t count = 0; count < component->members && count < FIRST_MEMBERS; count++) {
        buffer_printf(writer->text, "%s -> ", wait_name(graph, member->part).text);
        member = wait_graph_node(graph, member->next_actor);
    }
    buffer_printf(writer->text, "%s%s.\n", member == first ? "" : "... -> ",
                  wait_name(graph, first->part).text);
}

static bool is_like_one_told(const Writer *writer, const Component *component) {
    for (size_t i = 0; i < BUFFER_COUNT(&writer->told, uint32_t); i++) {
        const Component *told =
            wait_graph_component(&writer->graph, ((const uint32_t *)writer->told.data)[i]);
        if (component_likeness(writer, told) == component_likeness(writer, component)) return true;
    }
    return false;
}

static void write_components(Writer *writer) {
    uint32_t cycles = 0, roots = 0;
    for (uint32_t number = 0; number < BUFFER_COUNT(&writer->graph.components, Component); number++) {
        const Component *component = wait_graph_component(&writer->graph, number);
        if (!component_is_telling(component)) continue;
        if ((writer->graph.ranks.size ? writer->names_peers : writer->in_full) ||
            (BUFFER_COUNT(&writer->told, uint32_t) < MOST_COMPONENTS && !is_like_one_told(writer, component)))
            write_component(writer, number);
        else
            ++*(component->members ? &cycles : &roots);
    }
    if (cycles) buffer_printf(writer->text, "Not shown: %u more cycle%s.\n", cycles, plural(cycles));
    if (roots) buffer_printf(writer->text, "Not shown: %u more likely cause%s.\n", roots, plural(roots));
}

// The other actors

static int compare_groups(const void *left, const void *right) {
    const Group *a = left, *b = right;
    if (a->has_ended != b->has_ended) return a->has_ended - b->has_ended;
    return (a->count != b->count ? a->count > b->count : a->first < b->first) ? -1 : 1;
}

static void find_groups(const Writer *writer, Buffer *groups) {
    InternTable likenesses = {0};
    for (uint32_t node = 0; node < wait_graph_size(&writer->graph); node++) {
        const Waiter *waiter = wait_graph_node(&writer->graph, node);
        if (!is_left_to_list(writer, waiter)) continue;
        uint64_t likeness = likeness_of(writer, waiter);
        uint32_t number = intern_count(&likenesses) < MAX_GROUPS
                              ? intern_add(&likenesses, (const char *)&likeness, sizeof likeness)
                              : intern_find(&likenesses, (const char *)&likeness, sizeof likeness);
        if (number == BUFFER_COUNT(groups, Group))
            buffer_append(groups, &(Group){.first = node, .has_ended = waiter->state == WAITER_ENDED},
                          sizeof(Group));
        if (number >= BUFFER_COUNT(groups, Group)) continue;
        Group *group = (Group *)groups->data + number;
        if (group->count++ && waiter->part.number == MPI_RANK_THREAD && writer->graph.ranks.size)
            rank_list_add(&group->others, waiter->part.processor);
    }
    intern_free(&likenesses);
    if (groups->size) qsort(groups->data, BUFFER_COUNT(groups, Group), sizeof(Group), compare_groups);
}

// Shows the largest groups, and the smallest too: the odd one out is often the culprit.
static void write_groups(Writer *writer, size_t most) {
    Buffer groups = {0};
    find_groups(writer, &groups);
    uint32_t left = count_left_to_list(writer);
    size_t count = BUFFER_COUNT(&groups, Group);
    for (size_t i = 0; i < count; i++) {
        const Group *group = (const Group *)groups.data + i;
        if (i >= most - most / 3 && count - i > most / 3) continue;
        write_actor(writer, group->first);
        if (group->others.count) {
            buffer_printf(writer->text, "    and likewise ");
            rank_list_append(writer->text, &group->others);
            buffer_printf(writer->text, "\n");
        } else if (group->count > 1) {
            buffer_printf(writer->text, "    and %u more like it\n", group->count - 1);
        }
        left -= group->count;
    }
    if (left) buffer_printf(writer->text, "  and %u other%s\n", left, plural(left));
    buffer_free(&groups);
}

static void write_rest(Writer *writer, unsigned most) {
    bool groups = !writer->in_full || writer->graph.ranks.size;
    if (groups) write_groups(writer, writer->in_full ? MOST_IN_FULL : earlier(most, MOST_GROUPS));
    for (uint32_t node = 0; !groups && node < wait_graph_size(&writer->graph); node++)
        if (is_left_to_list(writer, wait_graph_node(&writer->graph, node))) write_actor(writer, node);
    if (writer->graph.is_cut)
        buffer_printf(writer->text,
                      "The machine is too large to be surveyed whole, so this is only a part.\n");
}

// MPI programs

static void write_census(Writer *writer) {
    uint32_t counts[RANK_FAILED + 1] = {0}, total = (uint32_t)BUFFER_COUNT(&writer->graph.ranks, MpiRank);
    for (uint32_t i = 0; i < total; i++) counts[((const MpiRank *)writer->graph.ranks.data)[i].standing]++;
    uint32_t waiting = counts[RANK_WAITS], finished = counts[RANK_FINISHED];
    writer->names_peers = waiting <= MOST_RANKS_NAMED;
    buffer_printf(writer->text, "Of %u rank%s, %u wait%s in MPI", total, plural(total), waiting,
                  waiting == 1 ? "s" : "");
    if (finished)
        buffer_printf(writer->text, " and %u %s finished", finished, finished == 1 ? "has" : "have");
}

static void write_first_mismatch(Writer *writer) {
    const MpiRank *ranks = writer->graph.ranks.data;
    for (size_t i = 0; i < BUFFER_COUNT(&writer->graph.ranks, MpiRank); i++)
        if (mpi_append_mismatch(writer->text, &ranks[i], wait_peer_of(&writer->graph, &ranks[i]))) return;
}

// The reports

void deadlock_append_report(Buffer *text, Network *network, const Symbolizer *symbolizer) {
    Writer writer = {
        .text = text, .symbolizer = symbolizer, .graph = wait_graph_of(network, symbolizer), .at_rest = true};
    uint32_t blocked = writer.graph.counts[WAITER_BLOCKED], stuck = writer.graph.counts[WAITER_STUCK];
    writer.in_full = count_left_to_list(&writer) <= MOST_IN_FULL;
    if (writer.graph.ranks.size)
        write_census(&writer);
    else
        buffer_printf(text, "%u thread%s blocked", blocked, blocked == 1 ? " is" : "s are");
    if (stuck)
        buffer_printf(text, ", and %u sender%s a token that cannot leave", stuck,
                      stuck == 1 ? " has" : "s have");
    buffer_printf(text, ".\n");
    write_first_mismatch(&writer);
    write_components(&writer);
    bool has_both = writer.told.size && count_left_to_list(&writer);
    if (has_both) buffer_printf(text, writer.graph.ranks.size ? "The others:\n" : "Also waiting:\n");
    write_rest(&writer, MOST_GROUPS);
    if (has_both)
        recall_component(&writer, wait_graph_component(&writer.graph, *(const uint32_t *)writer.told.data));
    buffer_free(&writer.told);
    wait_graph_free(&writer.graph);
}

void deadlock_append_threads(Buffer *text, Network *network, const Symbolizer *symbolizer, unsigned most) {
    Writer writer = {.text = text, .symbolizer = symbolizer, .graph = wait_graph_of(network, symbolizer)};
    uint32_t ready = writer.graph.counts[WAITER_READY], blocked = writer.graph.counts[WAITER_BLOCKED];
    writer.in_full = ready + blocked <= most;
    if (writer.graph.ranks.size)
        write_census(&writer);
    else
        buffer_printf(text, "%u thread%s ready and %u blocked", ready, ready == 1 ? " is" : "s are", blocked);
    buffer_printf(text, ready + blocked ? ":\n" : ".\n");
    write_rest(&writer, most);
    wait_graph_free(&writer.graph);
}
