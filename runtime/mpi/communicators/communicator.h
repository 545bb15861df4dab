// Groups and communicators. A group is a list of ranges of the world's ranks, so that rows, columns and the
// like take the same few words however large they are.
#ifndef MPI_COMMUNICATORS_COMMUNICATOR_H
#define MPI_COMMUNICATORS_COMMUNICATOR_H

#include "mpi/library.h"

typedef struct Grid {
    int count;
    struct Dimension {
        int size, is_periodic;
    } dimensions[];
} Grid;

INLINE size_t grid_bytes(int count) {
    return sizeof(Grid) + (size_t)count * sizeof(struct Dimension);
}

// Groups

// Only for a group other than the world's. The second gives MPI_UNDEFINED for a rank that is no member.
OPTIONAL int __mpi_rank_in_world(MPI_Group group, int rank);
OPTIONAL int __mpi_rank_in_group(MPI_Group group, int world_rank);

INLINE int world_rank_of(MPI_Group group, int rank) {
    return group == &__mpi_group_world ? rank : __mpi_rank_in_world(group, rank);
}

INLINE int group_rank_of(MPI_Group group, int world_rank) {
    return group == &__mpi_group_world ? world_rank : __mpi_rank_in_group(group, world_rank);
}

INLINE size_t group_bytes(int range_count) {
    return offsetof(struct __mpi_group, ranges) + (size_t)range_count * sizeof(RankRange);
}

// A new group starts as NULL, is added to, and is then finished.
void __mpi_add_range(MPI_Group *group, int first, int stride, int count);
void __mpi_add_members(MPI_Group *group, MPI_Group from, int first, int stride, int count);
MPI_Group __mpi_finish_group(MPI_Group group);

bool __mpi_is_bad_group(MPI_Group group);
int __mpi_compare_groups(MPI_Group a, MPI_Group b);

INLINE MPI_Group hold_group(MPI_Group group) {
    group->references++;
    return group;
}

void __mpi_release_group(MPI_Group group);

// Communicators

// Collective over the current communicator: a context that none of its ranks has had. The first needs no
// messages if the communicator is as large as the world.
int __mpi_agree_on_context(void);
int __mpi_negotiate_context(void);

// Takes over a reference to the group. Gives MPI_COMM_NULL if this rank is not in it.
MPI_Comm __mpi_new_comm(MPI_Group group, int context);
void __mpi_release_comm(MPI_Comm comm);

OPTIONAL void __mpi_start_self(void);
OPTIONAL void __mpi_end_self(void);

// Both are true if a function of the program has failed.
OPTIONAL bool __mpi_copy_attributes(MPI_Comm from, MPI_Comm to);
OPTIONAL bool __mpi_delete_attributes(MPI_Comm comm);

#endif
