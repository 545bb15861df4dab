// The calls on groups.
#include "mpi/communicators/communicator.h"

bool __mpi_is_bad_group(MPI_Group group) {
    return (!group || group->magic != GROUP_MAGIC) && fail(BAD_GROUP, 0, 0);
}

static bool enter_with(MpiCall call, MPI_Group a, MPI_Group b, const void *result) {
    __mpi_enter_local(call);
    return __mpi_is_bad_group(a) || __mpi_is_bad_group(b) || is_null(result);
}

static int translate(MPI_Group from, int rank, MPI_Group to) {
    return __mpi_rank_in_group(to, __mpi_rank_in_world(from, rank));
}

int MPI_Group_size(MPI_Group group, int *size) {
    return enter_with(CALL_Group_size, group, group, size) ? rank_state.error : __mpi_give(size, group->size);
}

int MPI_Group_rank(MPI_Group group, int *rank) {
    return enter_with(CALL_Group_rank, group, group, rank) ? rank_state.error : __mpi_give(rank, group->rank);
}

int MPI_Group_translate_ranks(MPI_Group from, int count, const int *ranks, MPI_Group to, int *results) {
    if (enter_with(CALL_Group_translate_ranks, from, to, to) || is_negative(count) ||
        (count && (is_null(ranks) || is_null(results))))
        return rank_state.error;
    for (int i = 0; i < count; i++) {
        if (ranks[i] != MPI_PROC_NULL && is_bad_rank(ranks[i], from->size)) break;
        results[i] = ranks[i] == MPI_PROC_NULL ? MPI_PROC_NULL : translate(from, ranks[i], to);
    }
    return rank_state.error;
}

int __mpi_compare_groups(MPI_Group a, MPI_Group b) {
    int result = a->size == b->size ? MPI_IDENT : MPI_UNEQUAL;
    for (int rank = 0; a != b && result != MPI_UNEQUAL && rank < a->size; rank++) {
        int other = translate(a, rank, b);
        if (other != rank) result = other == MPI_UNDEFINED ? MPI_UNEQUAL : MPI_SIMILAR;
    }
    return result;
}

int MPI_Group_compare(MPI_Group a, MPI_Group b, int *result) {
    if (!enter_with(CALL_Group_compare, a, b, result)) *result = __mpi_compare_groups(a, b);
    return rank_state.error;
}

// Adds the members of `from` that are in `other`, or those that are not.
static MPI_Group add_filtered(MPI_Group group, MPI_Group from, MPI_Group other, bool is_in_other) {
    for (int rank = 0; rank < from->size; rank++)
        if ((translate(from, rank, other) != MPI_UNDEFINED) == is_in_other)
            __mpi_add_members(&group, from, rank, 1, 1);
    return __mpi_finish_group(group);
}

int MPI_Group_union(MPI_Group a, MPI_Group b, MPI_Group *result) {
    if (enter_with(CALL_Group_union, a, b, result)) return rank_state.error;
    MPI_Group group = NULL;
    __mpi_add_members(&group, a, 0, 1, a->size);
    *result = add_filtered(group, b, a, false);
    return MPI_SUCCESS;
}

int MPI_Group_intersection(MPI_Group a, MPI_Group b, MPI_Group *result) {
    if (!enter_with(CALL_Group_intersection, a, b, result)) *result = add_filtered(NULL, a, b, true);
    return rank_state.error;
}

int MPI_Group_difference(MPI_Group a, MPI_Group b, MPI_Group *result) {
    if (!enter_with(CALL_Group_difference, a, b, result)) *result = add_filtered(NULL, a, b, false);
    return rank_state.error;
}

// Adds the ranks from `first` to `last`. Those of one range differ, so only later ranges can repeat one.
static void add_named(MPI_Group *named, MPI_Group from, int first, int last, int stride) {
    if (is_bad_rank(first, from->size) ||
        ((!stride || (stride > 0 ? last < first : last > first)) && fail(BAD_ARGUMENT, stride, 0)))
        return;
    int count = (last - first) / stride + 1;
    if (is_bad_rank(first + (count - 1) * stride, from->size)) return;
    for (int i = 0, rank = first; *named && i < count; i++, rank += stride)
        if (translate(from, rank, *named) != MPI_UNDEFINED && fail(REPEATED_RANK, rank, 0)) return;
    __mpi_add_members(named, from, first, stride, count);
}

// The list has single ranks, or for the range calls triples.
static int select_ranks(MpiCall call, MPI_Group from, int count, const int *list, MPI_Group *result) {
    if (enter_with(call, from, from, result) || is_negative(count) || (count && is_null(list)))
        return rank_state.error;
    MPI_Group named = NULL;
    for (int i = 0; i < count && !rank_state.error; i++) {
        if (call == CALL_Group_incl || call == CALL_Group_excl)
            add_named(&named, from, list[i], list[i], 1);
        else
            add_named(&named, from, list[3 * i], list[3 * i + 1], list[3 * i + 2]);
    }
    named = __mpi_finish_group(named);
    if (!rank_state.error)
        *result = call == CALL_Group_incl || call == CALL_Group_range_incl
                      ? hold_group(named)
                      : add_filtered(NULL, from, named, false);
    __mpi_release_group(named);
    return rank_state.error;
}

int MPI_Group_incl(MPI_Group group, int count, const int *ranks, MPI_Group *result) {
    return select_ranks(CALL_Group_incl, group, count, ranks, result);
}

int MPI_Group_excl(MPI_Group group, int count, const int *ranks, MPI_Group *result) {
    return select_ranks(CALL_Group_excl, group, count, ranks, result);
}

int MPI_Group_range_incl(MPI_Group group, int count, int (*ranges)[3], MPI_Group *result) {
    return select_ranks(CALL_Group_range_incl, group, count, (const int *)ranges, result);
}

int MPI_Group_range_excl(MPI_Group group, int count, int (*ranges)[3], MPI_Group *result) {
    return select_ranks(CALL_Group_range_excl, group, count, (const int *)ranges, result);
}

int MPI_Group_free(MPI_Group *group) {
    __mpi_enter_local(CALL_Group_free);
    if (is_null(group) || __mpi_is_bad_group(*group)) return rank_state.error;
    __mpi_release_group(*group);
    *group = MPI_GROUP_NULL;
    return MPI_SUCCESS;
}
