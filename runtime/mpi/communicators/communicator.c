// The calls on communicators, other than splitting.
#include "mpi/communicators/communicator.h"

#include <stdlib.h>
#include <string.h>

int MPI_Comm_group(MPI_Comm comm, MPI_Group *group) {
    if (!__mpi_enter(CALL_Comm_group, comm) && !is_null(group)) *group = hold_group(comm->group);
    return rank_state.error;
}

int MPI_Comm_compare(MPI_Comm a, MPI_Comm b, int *result) {
    if (__mpi_enter(CALL_Comm_compare, b) || __mpi_enter(CALL_Comm_compare, a)) return rank_state.error;
    int groups = __mpi_compare_groups(a->group, b->group);
    return __mpi_give(result, a != b && groups == MPI_IDENT ? MPI_CONGRUENT : groups);
}

int MPI_Comm_test_inter(MPI_Comm comm, int *flag) {
    return __mpi_enter(CALL_Comm_test_inter, comm) ? rank_state.error : __mpi_give(flag, false);
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *result) {
    if (__mpi_enter_collective(CALL_Comm_dup, comm) || is_null(result)) return rank_state.error;
    MPI_Comm copy = *result = __mpi_new_comm(hold_group(comm->group), __mpi_agree_on_context());
    if (comm->grid) {
        size_t bytes = grid_bytes(comm->grid->count);
        copy->grid = memcpy(__mpi_allocate(bytes), comm->grid, bytes);
    }
    if (comm->attributes && __mpi_copy_attributes(comm, copy)) {
        __mpi_delete_attributes(copy);
        __mpi_release_comm(copy);
        *result = MPI_COMM_NULL;
    }
    return rank_state.error;
}

// Every group is part of the world, which saves a large one from being checked.
static bool is_not_subgroup(MPI_Group group, MPI_Comm comm) {
    if (__mpi_is_bad_group(group)) return true;
    for (int rank = 0; comm->size < rank_state.size && rank < group->size; rank++)
        if (__mpi_rank_in_group(comm->group, __mpi_rank_in_world(group, rank)) == MPI_UNDEFINED)
            return fail(NOT_A_SUBGROUP, 0, 0);
    return false;
}

int MPI_Comm_create(MPI_Comm comm, MPI_Group group, MPI_Comm *result) {
    if (!__mpi_enter_collective(CALL_Comm_create, comm) && !is_null(result) && !is_not_subgroup(group, comm))
        *result = __mpi_new_comm(hold_group(group), __mpi_agree_on_context());
    return rank_state.error;
}

// The members agree among themselves, in the parent's context. Only they call, so it is not counted there.
int MPI_Comm_create_group(MPI_Comm comm, MPI_Group group, int tag, MPI_Comm *result) {
    if (__mpi_enter(CALL_Comm_create_group, comm) || is_null(result) || is_not_subgroup(group, comm) ||
        (tag < 0 && fail(BAD_TAG, tag, 0)))
        return rank_state.error;
    MPI_Comm created = *result = __mpi_new_comm(hold_group(group), comm->context);
    if (!created) return MPI_SUCCESS;
    rank_state.comm = created;
    rank_state.context++;
    rank_state.tag = CALL_Comm_create_group;
    rank_state.root = NO_ROOT;
    created->context = __mpi_negotiate_context();
    return rank_state.error;
}

int MPI_Comm_free(MPI_Comm *handle) {
    __mpi_enter_local(CALL_Comm_free);
    if (is_null(handle) || __mpi_enter(CALL_Comm_free, *handle)) return rank_state.error;
    MPI_Comm comm = *handle;
    if ((comm->context <= SELF_CONTEXT && fail(PREDEFINED_COMM, 0, 0)) ||
        (comm->attributes && __mpi_delete_attributes(comm)))
        return rank_state.error;
    comm->magic = 0;
    __mpi_release_comm(comm);
    *handle = MPI_COMM_NULL;
    return MPI_SUCCESS;
}

int MPI_Comm_set_name(MPI_Comm comm, const char *name) {
    if (__mpi_enter(CALL_Comm_set_name, comm) || is_null(name)) return rank_state.error;
    free(comm->name);
    comm->name = __mpi_copy_name(name);
    return MPI_SUCCESS;
}

int MPI_Comm_get_name(MPI_Comm comm, char *name, int *length) {
    if (__mpi_enter(CALL_Comm_get_name, comm)) return rank_state.error;
    return __mpi_give_text(name, length,
                           comm->name                       ? comm->name
                           : comm->context == WORLD_CONTEXT ? "MPI_COMM_WORLD"
                           : comm->context == SELF_CONTEXT  ? "MPI_COMM_SELF"
                                                            : "");
}
