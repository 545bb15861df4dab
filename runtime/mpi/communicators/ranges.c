// Groups as lists of ranges: building them, and finding ranks in them.
#include <stdlib.h>

#include "mpi/communicators/communicator.h"

struct __mpi_group __mpi_group_empty = {GROUP_MAGIC, 1, .rank = MPI_UNDEFINED};

int __mpi_rank_in_world(MPI_Group group, int rank) {
    const RankRange *range = group->ranges;
    for (; rank >= range->count; range++) rank -= range->count;
    return range->first + rank * range->stride;
}

int __mpi_rank_in_group(MPI_Group group, int world_rank) {
    const RankRange *range = group->ranges;
    for (int before = 0; before < group->size; before += range++->count) {
        int steps = (world_rank - range->first) / range->stride;
        if ((unsigned)steps < (unsigned)range->count && range->first + steps * range->stride == world_rank)
            return before + steps;
    }
    return MPI_UNDEFINED;
}

// A range of one rank goes on in any stride.
static bool extend(RankRange *last, int first, int stride, int count) {
    int step = first - (last->first + (last->count - 1) * last->stride);
    if (!step || (last->count > 1 && last->stride != step) || (count > 1 && stride != step)) return false;
    last->stride = step;
    last->count += count;
    return true;
}

void __mpi_add_range(MPI_Group *group, int first, int stride, int count) {
    if (count <= 0) return;
    MPI_Group old = *group;
    int range_count = old ? old->range_count : 0, size = old ? old->size : 0;
    if (!old || !extend(old->ranges + range_count - 1, first, stride, count)) {
        *group = __mpi_reallocate(old, group_bytes(range_count + 1));
        RankRange *ranges = (*group)->ranges;
        ranges[range_count] = (RankRange){first, stride, count};
        (*group)->range_count = range_count + 1;
    }
    (*group)->size = size + count;
}

void __mpi_add_members(MPI_Group *group, MPI_Group from, int first, int stride, int count) {
    if (from->range_count == 1) {
        const RankRange *range = from->ranges;
        __mpi_add_range(group, range->first + first * range->stride, stride * range->stride, count);
        return;
    }
    for (int i = 0; i < count; i++)
        __mpi_add_range(group, __mpi_rank_in_world(from, first + i * stride), 1, 1);
}

// One with the world's members becomes the world's, whose ranks need no translation.
MPI_Group __mpi_finish_group(MPI_Group group) {
    if (!group) return hold_group(MPI_GROUP_EMPTY);
    if (group->size == rank_state.size && group->range_count == 1 && !group->ranges[0].first) {
        free(group);
        return hold_group(&__mpi_group_world);
    }
    group->magic = GROUP_MAGIC;
    group->references = 1;
    group->rank = __mpi_rank_in_group(group, rank_state.rank);
    return group;
}
