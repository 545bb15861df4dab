// The ranks that have ended the run by a fatal error or MPI_Abort.
#include "sim/observe/deadlock/deadlock.h"
#include "sim/observe/deadlock/mpi_text.h"
#include "sim/observe/deadlock/wait_records.h"

enum { MOST_KINDS = 4 };

typedef struct Failure {
    MpiRank rank;
    CodeSite site;
    Callers callers;
} Failure;

// Failures of the same problem at the same call.
typedef struct Kind {
    const Failure *first;
    RankList others;
} Kind;

static void collect_failure(void *symbolizer, const Processor *processor, Buffer *records) {
    Failure failure;
    if (!mpi_rank_read(processor, &failure.rank) || failure.rank.standing != RANK_FAILED) return;
    const Thread *thread = processor_thread(processor, MPI_RANK_THREAD);
    const Unit *unit = processor_unit_of(processor, thread);
    failure.site = unit_code_site(unit, thread->ip, thread->lc0);
    failure.callers = survey_mpi_callers(symbolizer, unit, thread);
    buffer_append(records, &failure, sizeof failure);
}

static bool are_alike(const Failure *a, const Failure *b) {
    return a->rank.problem == b->rank.problem && a->rank.call == b->rank.call &&
           callers_match(&a->callers, &b->callers);
}

static void append_kind(Buffer *text, const Symbolizer *symbolizer, const Kind *kind) {
    const Failure *failure = kind->first;
    const MpiRank *rank = &failure->rank;
    buffer_printf(text, "nopsim: rank %u %s ", rank->number,
                  rank->problem == ABORTED ? "called" : "failed in");
    buffer_printf(text, "%s", mpi_call_name(rank->call));
    if (rank->problem == ABORTED) buffer_printf(text, " (code %d)", rank->values[0]);
    mpi_append_place(text, symbolizer, failure->site, &failure->callers);
    if (rank->problem != ABORTED) {
        buffer_printf(text, ": ");
        mpi_append_problem(text, rank);
    }
    buffer_printf(text, "\n");
    mpi_append_callers(text, symbolizer, failure->site, &failure->callers, "  ");
    if (!kind->others.count) return;
    buffer_printf(text, "  and so did ");
    rank_list_append(text, &kind->others);
    buffer_printf(text, "\n");
}

void deadlock_append_rank_failures(Buffer *text, Network *network, const Symbolizer *symbolizer) {
    Buffer records = {0};
    network_collect(network, collect_failure, (void *)symbolizer, &records);
    Kind kinds[MOST_KINDS];
    RankList rest = {0};
    size_t count = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&records, Failure); i++) {
        const Failure *failure = (const Failure *)records.data + i;
        size_t kind = 0;
        while (kind < count && !are_alike(kinds[kind].first, failure)) kind++;
        if (kind == count && count < MOST_KINDS)
            kinds[count++] = (Kind){.first = failure};
        else
            rank_list_add(kind < count ? &kinds[kind].others : &rest, failure->rank.number);
    }
    for (size_t kind = 0; kind < count; kind++) append_kind(text, symbolizer, &kinds[kind]);
    if (rest.count) {
        buffer_printf(text, "nopsim: ");
        rank_list_append(text, &rest);
        buffer_printf(text, " failed in other ways\n");
    }
    buffer_free(&records);
}
