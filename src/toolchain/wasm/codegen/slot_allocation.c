// Where paths join, they must agree on the stack. So a variable that is live there has a slot: a word that
// the function sets aside on entry. Variables that are never live together share one.
#include <stdlib.h>

#include "support/assert.h"
#include "toolchain/wasm/ir/function.h"

typedef struct SlotCandidate {
    uint32_t variable;
    uint64_t weight;
    uint64_t *interferes; // the variables that are live where it is defined, or the other way round
    uint32_t partner;     // one that it is copied to or from, or NO_VARIABLE
} SlotCandidate;

typedef struct InterferenceGraph {
    Function *function;
    uint32_t words;
    SlotCandidate **candidates; // by variable; NULL without a slot
    LIST(SlotCandidate) list;
} InterferenceGraph;

// At -O0 a debugger finds variables in the C frame. But locals hold the addresses of variable-length arrays
// and of their frame, and parameters those of structures. Such words must last.
static bool keeps_locals(const Function *function) {
    return function->is_unoptimised && function->moves_stack;
}

static void find_candidates(InterferenceGraph *graph) {
    Function *function = graph->function;
    Context *context = function->builder.context;
    uint64_t *wanting = NEW(context, uint64_t, graph->words);
    for (uint32_t i = 0; i < function->parameter_count; i++) set_add(wanting, i);
    EACH(block, function->blocks) {
        bool joins = false;
        EACH(successor, (*block)->successors) joins |= (*successor)->is_join;
        for (uint32_t i = 0; joins && i < graph->words; i++) wanting[i] |= (*block)->live_out[i];
        if (!keeps_locals(function)) continue;
        EACH(statement, (*block)->statements)
            if (statement->assigns.offset) set_add(wanting, statement->target);
    }
    EACH_MEMBER(variable, wanting, graph->words)
        LIST_ADD(context, graph->list,
                 {variable, function->variables.at[variable].weight, NEW(context, uint64_t, graph->words),
                  NO_VARIABLE});
}

static void note_definition(const InterferenceGraph *graph, const Statement *statement,
                            const uint64_t *live) {
    SlotCandidate *defined = statement->target == NO_VARIABLE ? NULL : graph->candidates[statement->target];
    if (!defined) return;
    uint32_t source = statement->tree->kind == NODE_VARIABLE ? statement->tree->value : NO_VARIABLE;
    if (source != NO_VARIABLE && graph->candidates[source]) {
        defined->partner = source;
        graph->candidates[source]->partner = defined->variable;
    }
    EACH_MEMBER(other, live, graph->words) {
        if (!graph->candidates[other] || other == source || other == defined->variable) continue;
        set_add(defined->interferes, other);
        set_add(graph->candidates[other]->interferes, defined->variable);
    }
}

static void find_interference(const InterferenceGraph *graph) {
    uint64_t *live = NEW(graph->function->builder.context, uint64_t, graph->words);
    EACH(block, graph->function->blocks) {
        memcpy(live, (*block)->live_out, graph->words * sizeof *live);
        for (uint32_t i = (*block)->statements.count; i-- > 0;) {
            note_definition(graph, &(*block)->statements.at[i], live);
            step_back(live, &(*block)->statements.at[i]);
        }
    }
}

// What is live at a setjmp must still be in its slot at any later longjmp.
static void keep_apart(const InterferenceGraph *graph, const uint64_t *live) {
    EACH_MEMBER(variable, live, graph->words)
        EACH(other, graph->list) {
            if (other->variable == variable) continue;
            set_add(other->interferes, variable);
            set_add(graph->candidates[variable]->interferes, other->variable);
        }
}

static int busiest_first(const void *first, const void *second) {
    const SlotCandidate *a = first, *b = second;
    if (a->weight != b->weight) return a->weight > b->weight ? -1 : 1;
    return a->variable < b->variable ? -1 : 1;
}

// The first slot after the parameters is the cheapest to use: it will lie on top.
static uint32_t choose_slot(const InterferenceGraph *graph, const SlotCandidate *candidate,
                            const uint32_t *slots, uint32_t count, bool *taken) {
    enum { WEIGHT_OF_A_LOOP = 16 };
    uint32_t parameters = graph->function->parameter_count;
    memset(taken, keeps_locals(graph->function), count);
    if (graph->function->is_unoptimised) memset(taken, true, parameters);
    EACH_MEMBER(other, candidate->interferes, graph->words)
        if (slots[other] != NO_VARIABLE) taken[slots[other]] = true;
    uint32_t partner = candidate->partner == NO_VARIABLE ? NO_VARIABLE : slots[candidate->partner];
    if (partner != NO_VARIABLE && !taken[partner]) return partner;
    if (count == parameters && candidate->weight >= WEIGHT_OF_A_LOOP) return count;
    for (uint32_t i = 0; i < count; i++)
        if (!taken[(i + parameters) % count]) return (i + parameters) % count;
    return count;
}

uint32_t assign_slots(Function *function, uint32_t *slots) {
    Context *context = function->builder.context;
    count_variables(function);
    find_liveness(function);
    InterferenceGraph graph = {
        function, set_words(function), NEW(context, SlotCandidate *, function->variables.count), {0}};
    find_candidates(&graph);
    if (graph.list.count) qsort(graph.list.at, graph.list.count, sizeof(SlotCandidate), busiest_first);
    EACH(candidate, graph.list) graph.candidates[candidate->variable] = candidate;
    find_interference(&graph);
    EACH(block, function->blocks)
        if ((*block)->is_resumed) keep_apart(&graph, (*block)->live_in);

    uint32_t count = function->parameter_count;
    bool *taken = NEW(context, bool, graph.list.count);
    for (uint32_t i = 0; i < function->variables.count; i++) slots[i] = i < count ? i : NO_VARIABLE;
    EACH(candidate, graph.list) {
        if (candidate->variable < function->parameter_count) continue;
        slots[candidate->variable] = choose_slot(&graph, candidate, slots, count, taken);
        ASSERT(slots[candidate->variable] <= count);
        count += slots[candidate->variable] == count;
    }
    return count - function->parameter_count;
}
