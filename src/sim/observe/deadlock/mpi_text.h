// Ranks of a guest's MPI program in MPI's own words.
#ifndef SIM_OBSERVE_DEADLOCK_MPI_TEXT_H
#define SIM_OBSERVE_DEADLOCK_MPI_TEXT_H

#include <string.h>

#include "sim/observe/deadlock/mpi_rank.h"
#include "sim/observe/symbols/callers.h"

const char *mpi_call_name(unsigned call);

// "MPI_Recv (source 2, tag 7)"
void mpi_append_call(Buffer *text, const MpiRank *rank);

// " at ring.c:41", or " in main" without source lines.
void mpi_append_place(Buffer *text, const Symbolizer *symbolizer, CodeSite site, const Callers *callers);

// A line "in f, called from main (x.c:9)" with the further callers, or nothing.
void mpi_append_callers(Buffer *text, const Symbolizer *symbolizer, CodeSite site, const Callers *callers,
                        const char *indent);

static inline bool callers_match(const Callers *a, const Callers *b) {
    return memcmp(a->address, b->address, sizeof a->address) == 0;
}

// "has already finished, with status 1"
void mpi_append_ending(Buffer *text, const MpiRank *rank);

// "invalid tag -5"
void mpi_append_problem(Buffer *text, const MpiRank *rank);

// How an unreceived message differs from the awaited one, if in just one respect; else NULL.
const char *mpi_near_miss(const MpiRank *rank);

// Whether another rank has sent its part of a different collective in place of the awaited one.
bool mpi_has_stray_part(const MpiRank *rank);

// Lines about what a rank waits for, and about messages that it has not received. `peer` may be NULL.
void mpi_append_notes(Buffer *text, const MpiRank *rank, const MpiRank *peer, const char *indent);

// A sentence, if this rank or the one that it waits for shows that their collectives do not match.
bool mpi_append_mismatch(Buffer *text, const MpiRank *rank, const MpiRank *peer);

// Gathers ascending numbers, to say "ranks 1-3, 7".
enum { RANK_LIST_RUNS = 6 };
typedef struct RankList {
    uint32_t count, run_count, in_runs;
    uint32_t runs[RANK_LIST_RUNS][2]; // first and last
} RankList;

void rank_list_add(RankList *list, uint32_t rank);
void rank_list_append(Buffer *text, const RankList *list);

#endif
