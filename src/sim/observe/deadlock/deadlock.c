#include "sim/observe/deadlock/deadlock.h"

#include <stdlib.h>

#include "sim/observe/deadlock/wait_text.h"
#include "support/intern.h"

enum {
    MOST_IN_FULL = 40, // actors; more than one processor's threads
    MOST_KNOTS = 3,    // in a summarised report, like the next three
    FIRST_MEMBERS = 6,
    LAST_MEMBERS = 2,
    MOST_GROUPS = 10,
    MAX_GROUPS = 4096, // that are told apart
};

typedef struct Writer {
    Buffer *text;
    const Atlas *atlas;
    WaitGraph graph;
    bool at_rest, in_full;
    Buffer told; // of uint32_t: the knots whose members have been written
} Writer;

typedef struct Group {
    uint32_t first, count;
} Group;

// Equal for blocked threads that wait alike at one instruction, and for ready ones in one function.
static uint64_t likeness_of(const Writer *writer, const Waiter *waiter) {
    uint64_t key[] = {waiter->state, writer->at_rest ? waiter->reason : 0, 0, 0, 0};
    if (waiter->state == WAITER_READY) {
        key[2] = (uintptr_t)atlas_locate(writer->atlas, waiter->thread.site).place.function;
    } else if (waiter_is_thread(waiter)) {
        const CodeSite *site = &waiter->thread.site;
        key[2] = (uint64_t)site->words[1] << 32 | (site->ip - 4 * site->lc0);
        key[3] = (uint64_t)waiter->thread.inputs << 32 | waiter->thread.outputs;
        key[4] = waiter->thread.callers.address[0];
    }
    return hash_bytes(key, sizeof key);
}

static bool is_told(const Writer *writer, uint32_t knot) {
    for (size_t i = 0; i < BUFFER_COUNT(&writer->told, uint32_t); i++)
        if (((const uint32_t *)writer->told.data)[i] == knot) return true;
    return false;
}

static bool is_left_to_list(const Writer *writer, const Waiter *waiter) {
    if (!waiter->is_actor || (waiter->in_knot && is_told(writer, waiter->knot))) return false;
    return waiter->state <= WAITER_BLOCKED || (waiter->state == WAITER_STUCK && writer->at_rest);
}

static uint32_t count_left_to_list(const Writer *writer) {
    uint32_t count = 0;
    for (uint32_t node = 0; node < wait_graph_size(&writer->graph); node++)
        count += is_left_to_list(writer, wait_graph_node(&writer->graph, node));
    return count;
}

static void write_actor(Writer *writer, uint32_t node) {
    wait_append_actor(writer->text, &writer->graph, writer->atlas, node, writer->at_rest);
}

// Knots

static uint64_t knot_likeness(const Writer *writer, const Knot *knot) {
    return likeness_of(writer, wait_graph_node(&writer->graph, knot->first)) + knot->members;
}

static void write_knot(Writer *writer, uint32_t number) {
    const WaitGraph *graph = &writer->graph;
    const Knot *knot = wait_graph_knot(graph, number);
    wait_append_knot_title(writer->text, graph, knot);
    buffer_printf(writer->text, knot->members > 1 ? "; each waits for the next:\n" : ":\n");
    write_actor(writer, knot->first);
    bool in_full = knot->members <= (writer->in_full ? MOST_IN_FULL : FIRST_MEMBERS + 1 + LAST_MEMBERS);
    for (uint32_t member = 1, node = knot->first; member < knot->members; member++) {
        node = wait_graph_node(graph, node)->next_actor;
        if (in_full || member < FIRST_MEMBERS || knot->members - member <= LAST_MEMBERS)
            write_actor(writer, node);
        else if (member == FIRST_MEMBERS)
            buffer_printf(writer->text, "  ... %u more ...\n", knot->members - FIRST_MEMBERS - LAST_MEMBERS);
    }
    if (knot->members > 1)
        buffer_printf(writer->text, "  and so back to %s\n",
                      wait_name(graph, wait_graph_node(graph, knot->first)->part).text);
    buffer_append(&writer->told, &number, sizeof number);
}

// The last line is the one that stays on the screen.
static void recall_knot(Writer *writer, const Knot *knot) {
    const WaitGraph *graph = &writer->graph;
    buffer_printf(writer->text, "In short, the %s%s is ", knot->has_hints || !knot->members ? "likely " : "",
                  knot->members ? "cycle" : "cause");
    const Waiter *first = wait_graph_node(graph, knot->first), *member = first;
    for (uint32_t count = 0; count < knot->members && count < FIRST_MEMBERS; count++) {
        buffer_printf(writer->text, "%s -> ", wait_name(graph, member->part).text);
        member = wait_graph_node(graph, member->next_actor);
    }
    buffer_printf(writer->text, "%s%s.\n", member == first ? "" : "... -> ",
                  wait_name(graph, first->part).text);
}

static bool is_like_one_told(const Writer *writer, const Knot *knot) {
    for (size_t i = 0; i < BUFFER_COUNT(&writer->told, uint32_t); i++) {
        const Knot *told = wait_graph_knot(&writer->graph, ((const uint32_t *)writer->told.data)[i]);
        if (knot_likeness(writer, told) == knot_likeness(writer, knot)) return true;
    }
    return false;
}

static void write_knots(Writer *writer) {
    uint32_t cycles = 0, roots = 0;
    for (uint32_t number = 0; number < BUFFER_COUNT(&writer->graph.knots, Knot); number++) {
        const Knot *knot = wait_graph_knot(&writer->graph, number);
        if (!knot_is_telling(knot)) continue;
        if (writer->in_full ||
            (BUFFER_COUNT(&writer->told, uint32_t) < MOST_KNOTS && !is_like_one_told(writer, knot)))
            write_knot(writer, number);
        else
            ++*(knot->members ? &cycles : &roots);
    }
    if (cycles) buffer_printf(writer->text, "Not shown: %u more cycle%s.\n", cycles, plural(cycles));
    if (roots) buffer_printf(writer->text, "Not shown: %u more likely cause%s.\n", roots, plural(roots));
}

// The other actors

static int compare_groups(const void *left, const void *right) {
    const Group *a = left, *b = right;
    return (a->count != b->count ? a->count > b->count : a->first < b->first) ? -1 : 1;
}

static void find_groups(const Writer *writer, Buffer *groups) {
    Names likenesses = {0};
    for (uint32_t node = 0; node < wait_graph_size(&writer->graph); node++) {
        const Waiter *waiter = wait_graph_node(&writer->graph, node);
        if (!is_left_to_list(writer, waiter)) continue;
        uint64_t likeness = likeness_of(writer, waiter);
        uint32_t number = names_count(&likenesses) < MAX_GROUPS
                              ? names_add(&likenesses, (const char *)&likeness, sizeof likeness)
                              : names_find(&likenesses, (const char *)&likeness, sizeof likeness);
        if (number == BUFFER_COUNT(groups, Group)) buffer_append(groups, &(Group){node, 0}, sizeof(Group));
        if (number < BUFFER_COUNT(groups, Group)) ((Group *)groups->data)[number].count++;
    }
    names_free(&likenesses);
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
        if (group->count > 1) buffer_printf(writer->text, "    and %u more like it\n", group->count - 1);
        left -= group->count;
    }
    if (left) buffer_printf(writer->text, "  and %u other%s\n", left, plural(left));
    buffer_free(&groups);
}

static void write_rest(Writer *writer, unsigned most) {
    if (!writer->in_full) write_groups(writer, most < MOST_GROUPS ? most : MOST_GROUPS);
    for (uint32_t node = 0; writer->in_full && node < wait_graph_size(&writer->graph); node++)
        if (is_left_to_list(writer, wait_graph_node(&writer->graph, node))) write_actor(writer, node);
    if (writer->graph.is_cut)
        buffer_printf(writer->text,
                      "The machine is too large to be surveyed whole, so this is only a part.\n");
}

void deadlock_append_report(Buffer *text, Network *network, const Atlas *atlas) {
    Writer writer = {.text = text, .atlas = atlas, .graph = wait_graph_of(network, atlas), .at_rest = true};
    uint32_t blocked = writer.graph.counts[WAITER_BLOCKED], stuck = writer.graph.counts[WAITER_STUCK];
    writer.in_full = count_left_to_list(&writer) <= MOST_IN_FULL;
    buffer_printf(text, "%u thread%s blocked", blocked, blocked == 1 ? " is" : "s are");
    if (stuck)
        buffer_printf(text, ", and %u sender%s a token that cannot leave", stuck,
                      stuck == 1 ? " has" : "s have");
    buffer_printf(text, ".\n");
    write_knots(&writer);
    bool has_both = writer.told.size && count_left_to_list(&writer);
    if (has_both) buffer_printf(text, "Also waiting:\n");
    write_rest(&writer, MOST_GROUPS);
    if (has_both) recall_knot(&writer, wait_graph_knot(&writer.graph, *(const uint32_t *)writer.told.data));
    buffer_free(&writer.told);
    wait_graph_free(&writer.graph);
}

void deadlock_append_threads(Buffer *text, Network *network, const Atlas *atlas, unsigned most) {
    Writer writer = {.text = text, .atlas = atlas, .graph = wait_graph_of(network, atlas)};
    uint32_t ready = writer.graph.counts[WAITER_READY], blocked = writer.graph.counts[WAITER_BLOCKED];
    writer.in_full = ready + blocked <= most;
    buffer_printf(text, "%u thread%s ready and %u blocked%s\n", ready, ready == 1 ? " is" : "s are", blocked,
                  ready + blocked ? ":" : ".");
    write_rest(&writer, most);
    wait_graph_free(&writer.graph);
}
