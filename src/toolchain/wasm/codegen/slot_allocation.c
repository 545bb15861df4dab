// Where paths join, they must agree on the stack. So a variable that is live there has a home: a word that
// the function sets aside on entry. Variables that are never live together share one.
#include <stdlib.h>

#include "toolchain/wasm/ir/function.h"

typedef struct Resident {
    uint32_t variable;
    uint64_t weight;
    uint64_t *rivals; // the variables that are live where it is defined, or the other way round
    uint32_t partner; // one that it is copied to or from, or NO_VARIABLE
} Resident;

typedef struct Town {
    Function *function;
    uint32_t words;
    Resident **residents; // by variable; NULL without a home
    LIST(Resident) list;
} Town;

static void find_residents(Town *town) {
    Function *function = town->function;
    Job *job = function->builder.job;
    uint64_t *wanting = NEW(job, uint64_t, town->words);
    for (uint32_t i = 0; i < function->parameter_count; i++) set_add(wanting, i);
    EACH(block, function->blocks) {
        bool joins = false;
        EACH(successor, (*block)->successors) joins |= (*successor)->is_join;
        for (uint32_t i = 0; joins && i < town->words; i++) wanting[i] |= (*block)->live_out[i];
    }
    EACH_MEMBER(variable, wanting, town->words)
        LIST_ADD(job, town->list,
                 {variable, function->variables.at[variable].weight, NEW(job, uint64_t, town->words),
                  NO_VARIABLE});
}

static void note_definition(const Town *town, const Statement *statement, const uint64_t *live) {
    Resident *defined = statement->target == NO_VARIABLE ? NULL : town->residents[statement->target];
    if (!defined) return;
    uint32_t source = statement->tree->kind == NODE_VARIABLE ? statement->tree->value : NO_VARIABLE;
    if (source != NO_VARIABLE && town->residents[source]) {
        defined->partner = source;
        town->residents[source]->partner = defined->variable;
    }
    EACH_MEMBER(other, live, town->words) {
        if (!town->residents[other] || other == source || other == defined->variable) continue;
        set_add(defined->rivals, other);
        set_add(town->residents[other]->rivals, defined->variable);
    }
}

static void find_rivals(const Town *town) {
    uint64_t *live = NEW(town->function->builder.job, uint64_t, town->words);
    EACH(block, town->function->blocks) {
        memcpy(live, (*block)->live_out, town->words * sizeof *live);
        for (uint32_t i = (*block)->statements.count; i-- > 0;) {
            note_definition(town, &(*block)->statements.at[i], live);
            step_back(live, &(*block)->statements.at[i]);
        }
    }
}

static int busiest_first(const void *first, const void *second) {
    const Resident *a = first, *b = second;
    if (a->weight != b->weight) return a->weight > b->weight ? -1 : 1;
    return a->variable < b->variable ? -1 : 1;
}

// The first home after the parameters is the cheapest to use: it will lie on top.
static uint32_t choose_home(const Town *town, const Resident *resident, const uint32_t *homes, uint32_t count,
                            bool *taken) {
    enum { WEIGHT_OF_A_LOOP = 16 };
    uint32_t parameters = town->function->parameter_count;
    memset(taken, 0, count);
    EACH_MEMBER(rival, resident->rivals, town->words)
        if (homes[rival] != NO_VARIABLE) taken[homes[rival]] = true;
    uint32_t partner = resident->partner == NO_VARIABLE ? NO_VARIABLE : homes[resident->partner];
    if (partner != NO_VARIABLE && !taken[partner]) return partner;
    if (count == parameters && resident->weight >= WEIGHT_OF_A_LOOP) return count;
    for (uint32_t i = 0; i < count; i++)
        if (!taken[(i + parameters) % count]) return (i + parameters) % count;
    return count;
}

uint32_t assign_homes(Function *function, uint32_t *homes) {
    Job *job = function->builder.job;
    count_variables(function);
    find_liveness(function);
    Town town = {function, set_words(function), NEW(job, Resident *, function->variables.count), {0}};
    find_residents(&town);
    if (town.list.count) qsort(town.list.at, town.list.count, sizeof(Resident), busiest_first);
    EACH(resident, town.list) town.residents[resident->variable] = resident;
    find_rivals(&town);

    uint32_t count = function->parameter_count;
    bool *taken = NEW(job, bool, town.list.count);
    for (uint32_t i = 0; i < function->variables.count; i++) homes[i] = i < count ? i : NO_VARIABLE;
    EACH(resident, town.list) {
        if (resident->variable < function->parameter_count) continue;
        homes[resident->variable] = choose_home(&town, resident, homes, count, taken);
        count += homes[resident->variable] == count;
    }
    return count - function->parameter_count;
}
