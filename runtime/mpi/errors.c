// Entering a call, and failing in one. The simulator finds the words for a fatal error, from the state.
#include <nop/platform.h>
#include <stdio.h>
#include <stdlib.h>

#include "mpi/library.h"

enum {
    FATAL_STATUS = 70,   // as for a fault
    GRACE_TICKS = 250000 // for another rank to print why: often rank 0 explains and all abort
};

void __mpi_end_run(int status, MpiProblem problem, int first, int second) {
    rank_state.problem = (int)problem;
    rank_state.values[0] = first;
    rank_state.values[1] = second;
    fflush(NULL);
    nop_break();
    nop_sleep(GRACE_TICKS);
    __nop_end_run(status);
}

void __mpi_raise_class(int class, MpiProblem problem, int first, int second) {
    MPI_Comm comm = rank_state.comm;
    if (rank_state.error) return;
    if (comm->handler == MPI_ERRORS_ARE_FATAL) __mpi_end_run(FATAL_STATUS, problem, first, second);
    if (comm->handler != MPI_ERRORS_RETURN) __mpi_call_handler(comm, class);
    rank_state.error = class;
}

void __mpi_raise(MpiProblem problem, int first, int second) {
    static const unsigned char classes[] = {0,
#define X(name, class, text) MPI_ERR_##class,
                                            MPI_PROBLEMS(X)
#undef X
    };
    __mpi_raise_class(classes[problem], problem, first, second);
}

static void *unless_null(void *memory, size_t bytes) {
    if (!memory) __mpi_end_run(FATAL_STATUS, NO_MEMORY, (int)bytes, 0);
    return memory;
}

void *__mpi_allocate(size_t bytes) {
    return unless_null(malloc(bytes), bytes);
}

void *__mpi_reallocate(void *memory, size_t bytes) {
    return unless_null(realloc(memory, bytes), bytes);
}

void __mpi_enter_local(MpiCall call) {
    rank_state.call = (int)call;
    rank_state.comm = MPI_COMM_WORLD;
    rank_state.error = MPI_SUCCESS;
}

OUTLINE void __mpi_refuse_communicator(void) {
    rank_state.comm = MPI_COMM_WORLD;
    int phase = rank_state.phase;
    fail(phase == RUNNING ? BAD_COMM : phase == BEFORE_INIT ? NOT_INITIALIZED : FINALIZED, 0, 0);
}

OUTLINE bool __mpi_enter(MpiCall call, MPI_Comm comm) {
    return enter(call, comm);
}

bool __mpi_enter_collective(MpiCall call, MPI_Comm comm) {
    if (__mpi_enter(call, comm)) return true;
    rank_state.context++;
    rank_state.tag = (int)((++comm->collectives & 255) << CALL_BITS | call);
    rank_state.root = NO_ROOT;
    return false;
}

bool __mpi_enter_rooted(MpiCall call, MPI_Comm comm, int root) {
    if (__mpi_enter_collective(call, comm)) return true;
    rank_state.root = root;
    return (unsigned)root >= (unsigned)comm->size && fail(BAD_ROOT, root, comm->size - 1);
}

int __mpi_give(int *result, int value) {
    if (!is_null(result)) *result = value;
    return rank_state.error;
}
