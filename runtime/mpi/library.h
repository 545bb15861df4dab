// What all parts of the MPI library share. docs/mpi.md, "How it works", is the place to start.
//
// A call begins with an enter function, which notes it in the state and clears the error. A check that fails
// invokes the error handler, sets the error and returns true. So most calls end with `return
// rank_state.error`.
#ifndef MPI_LIBRARY_H
#define MPI_LIBRARY_H

#include <mpi.h>
#include <nop/intrinsics.h>
#include <stdbool.h>

#include "mpi/state.h"

// Defined by a file that is linked only if the program can get there.
#define OPTIONAL __attribute__((weak))
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("clang loop unroll(full)")
#define OUTLINE __attribute__((noinline))

typedef uint32_t __attribute__((may_alias)) Word;

// For the variables that every message needs: nopcc gives them the shortest addresses.
#define NEAR __attribute__((section(".data.nop.near")))

// For a pointer that has been through the heap or a channel. nopcc would allow for it to be a constant's.
#define VARIABLE(pointer) ((__typeof__(pointer))__nop_variable(pointer))

extern RankState rank_state __asm__("__mpi_state");
extern struct __mpi_group __mpi_group_world;

// The first word of each kind of object, which freeing clears. Small, since that makes for short code.
enum { COMM_MAGIC = 101, GROUP_MAGIC, TYPE_MAGIC, UNCOMMITTED_MAGIC, OP_MAGIC, HANDLER_MAGIC, KEYVAL_MAGIC };

// Errors

void __mpi_raise(MpiProblem problem, int first, int second);
void __mpi_raise_class(int class, MpiProblem problem, int first, int second);
_Noreturn void __mpi_end_run(int status, MpiProblem problem, int first, int second);
OPTIONAL void __mpi_call_handler(MPI_Comm comm, int error);

INLINE bool fail(MpiProblem problem, int first, int second) {
    __mpi_raise(problem, first, second);
    return true;
}

// Ends the run if there is no memory: the other ranks could not go on with half a collective.
void *__mpi_allocate(size_t bytes);
void *__mpi_reallocate(void *memory, size_t bytes);

// Calls

void __mpi_enter_local(MpiCall call); // one that has no communicator
bool __mpi_enter(MpiCall call, MPI_Comm comm);
void __mpi_refuse_communicator(void);
bool __mpi_enter_collective(MpiCall call, MPI_Comm comm);
bool __mpi_enter_rooted(MpiCall call, MPI_Comm comm, int root);

// __mpi_enter, for the calls whose speed matters most.
INLINE bool enter(MpiCall call, MPI_Comm comm) {
    rank_state.call = (int)call;
    rank_state.comm = comm;
    rank_state.error = MPI_SUCCESS;
    if (!comm || VARIABLE(comm)->magic != COMM_MAGIC) return __mpi_refuse_communicator(), true;
    rank_state.context = VARIABLE(comm)->context;
    return false;
}

// A function of the program's that the library calls may make calls of its own.
typedef struct SavedCall {
    int call, context, tag, root, error;
    MPI_Comm comm;
} SavedCall;

INLINE SavedCall save_call(void) {
    return (SavedCall){rank_state.call, rank_state.context, rank_state.tag,
                       rank_state.root, rank_state.error,   rank_state.comm};
}

INLINE void restore_call(const SavedCall *saved) {
    rank_state.call = saved->call;
    rank_state.context = saved->context;
    rank_state.tag = saved->tag;
    rank_state.root = saved->root;
    rank_state.error = saved->error;
    rank_state.comm = saved->comm;
}

INLINE bool is_null(const void *argument) {
    return !argument && fail(NULL_ARGUMENT, 0, 0);
}

INLINE bool is_negative(int count) {
    return count < 0 && fail(BAD_COUNT, count, 0);
}

// Unsigned, so that one comparison refuses negative ranks too.
INLINE bool is_bad_rank(int rank, int size) {
    return (unsigned)rank >= (unsigned)size && fail(BAD_RANK, rank, size - 1);
}

// Stores the result of a call that has got this far without an error, and gives what the call returns.
int __mpi_give(int *result, int value);

// Names of objects

int __mpi_give_text(char *to, int *length, const char *text);
char *__mpi_copy_name(const char *name);

INLINE int least(int a, int b) {
    return a < b ? a : b;
}

INLINE int words_for(int bytes) {
    return (int)((unsigned)(bytes + 3) / 4);
}

INLINE bool is_aligned(const void *pointer) {
    return (uintptr_t)pointer % sizeof(Word) == 0;
}

#endif
