// A rank's state, as far as the simulator reads it to explain hangs and errors. Both sides compile this file,
// so every field is one word. Change STATE_MAGIC with the layout: stored images keep the one they were built
// with, and a simulator that does not know it falls back on its report of threads.
#ifndef MPI_STATE_H
#define MPI_STATE_H

#include <stdint.h>

#ifdef __wasm32__
#define POINTER(type) type *
#else
#define POINTER(type) uint32_t
#endif

// The calls that can wait or fail. Those from Barrier on are collective. A number must fit in a byte.
// clang-format off
#define MPI_CALLS(X) \
    X(Init) X(Finalize) X(Abort) X(Alloc_mem) X(Get_processor_name) X(Get_library_version) \
    X(Comm_create_errhandler) \
    X(Comm_set_errhandler) X(Comm_get_errhandler) X(Comm_call_errhandler) X(Error_class) X(Error_string) \
    X(Send) X(Ssend) X(Bsend) X(Rsend) X(Recv) X(Sendrecv) X(Sendrecv_replace) X(Buffer_attach) \
    X(Buffer_detach) X(Probe) X(Iprobe) X(Get_count) X(Get_elements) X(Isend) X(Issend) X(Ibsend) X(Irsend) \
    X(Irecv) X(Wait) X(Waitall) X(Waitany) X(Waitsome) X(Test) X(Testall) X(Testany) X(Testsome) \
    X(Request_get_status) X(Request_free) X(Cancel) X(Send_init) X(Ssend_init) X(Bsend_init) X(Rsend_init) \
    X(Recv_init) X(Start) X(Startall) X(Reduce_local) X(Op_create) X(Op_commutative) X(Op_free) \
    X(Type_contiguous) X(Type_vector) X(Type_create_hvector) X(Type_indexed) X(Type_create_hindexed) \
    X(Type_create_indexed_block) X(Type_create_hindexed_block) X(Type_create_struct) X(Type_create_subarray) \
    X(Type_create_resized) X(Type_dup) X(Type_commit) X(Type_free) X(Type_size) X(Type_get_extent) \
    X(Type_get_true_extent) X(Type_extent) X(Type_lb) X(Type_ub) X(Type_set_name) X(Type_get_name) X(Pack) \
    X(Unpack) X(Pack_size) X(Group_size) X(Group_rank) X(Group_translate_ranks) X(Group_compare) \
    X(Group_union) X(Group_intersection) X(Group_difference) X(Group_incl) X(Group_excl) X(Group_range_incl) \
    X(Group_range_excl) X(Group_free) X(Comm_size) X(Comm_rank) X(Comm_group) X(Comm_compare) \
    X(Comm_test_inter) X(Comm_free) X(Comm_set_name) X(Comm_get_name) X(Comm_create_keyval) \
    X(Comm_free_keyval) X(Comm_set_attr) X(Comm_get_attr) X(Comm_delete_attr) X(Dims_create) X(Cart_map) \
    X(Cart_get) X(Cartdim_get) X(Cart_rank) X(Cart_coords) X(Cart_shift) X(Topo_test) \
    X(Barrier) X(Bcast) X(Gather) X(Gatherv) X(Scatter) X(Scatterv) X(Allgather) X(Allgatherv) X(Alltoall) \
    X(Alltoallv) X(Alltoallw) X(Reduce) X(Allreduce) X(Reduce_scatter) X(Reduce_scatter_block) X(Scan) \
    X(Exscan) X(Comm_dup) X(Comm_create) X(Comm_create_group) X(Comm_split) X(Comm_split_type) X(Cart_create) \
    X(Cart_sub)

// What can go wrong: a name, the error class, and the simulator's words for it, with up to two numbers.
#define MPI_PROBLEMS(X) \
    X(BAD_COMM, COMM, "the communicator is null, freed or not one") \
    X(PREDEFINED_COMM, COMM, "a predefined communicator cannot be freed") \
    X(NOT_INITIALIZED, OTHER, "MPI_Init has not been called") \
    X(FINALIZED, OTHER, "MPI_Finalize has already been called") \
    X(INITIALIZED_TWICE, OTHER, "MPI_Init has already been called") \
    X(NO_ROUTES, OTHER, "the processors have no ids and routes; leave out --bare") \
    X(BAD_BUFFER, BUFFER, "the buffer is a null or invalid pointer") \
    X(MISPLACED_IN_PLACE, BUFFER, "MPI_IN_PLACE is not allowed here") \
    X(BUFFER_IS_ATTACHED, BUFFER, "a buffer is already attached") \
    X(BUFFER_IS_FULL, BUFFER, "no room for %d bytes and MPI_BSEND_OVERHEAD in the attached buffer of %d") \
    X(BAD_COUNT, COUNT, "invalid count %d") \
    X(BAD_TYPE, TYPE, "the datatype is null, freed or not one") \
    X(UNCOMMITTED_TYPE, TYPE, "the datatype has not been committed") \
    X(PREDEFINED_TYPE, TYPE, "a predefined datatype cannot be freed") \
    X(BAD_TAG, TAG, "invalid tag %d") \
    X(BAD_RANK, RANK, "invalid rank %d; the ranks go from 0 to %d") \
    X(REPEATED_RANK, RANK, "rank %d is named twice") \
    X(BAD_ROOT, ROOT, "invalid root %d; the ranks go from 0 to %d") \
    X(BAD_REQUEST, REQUEST, "the request is null, freed or not one") \
    X(NOT_STARTABLE, REQUEST, "the request is not persistent, or is still active") \
    X(BAD_GROUP, GROUP, "the group is null, freed or not one") \
    X(NOT_A_SUBGROUP, GROUP, "the group is not part of the communicator") \
    X(BAD_OP, OP, "the operation is null, freed or not one") \
    X(UNFIT_OP, OP, "the operation is not defined for this datatype") \
    X(NO_TOPOLOGY, TOPOLOGY, "the communicator has no Cartesian topology") \
    X(GRID_TOO_LARGE, ARG, "the grid has more places than the communicator's %d ranks") \
    X(BAD_DIMENSION, DIMS, "invalid dimension %d") \
    X(INDIVISIBLE, DIMS, "%d ranks cannot be divided among these dimensions") \
    X(BAD_COORDINATE, ARG, "coordinate %d is outside a dimension of %d that is not periodic") \
    X(BAD_KEYVAL, KEYVAL, "invalid attribute key %d") \
    X(NULL_ARGUMENT, ARG, "a pointer argument is null") \
    X(BAD_ARGUMENT, ARG, "invalid argument %d") \
    X(TRUNCATED, TRUNCATE, "message truncated: it has %d bytes, but the buffer holds %d") \
    X(OVERRUN, TRUNCATE, "%d bytes are needed, but only %d are left in the packed buffer") \
    X(NO_MEMORY, NO_MEM, "out of memory: %d bytes more are needed") \
    X(RAISED, OTHER, "the program raised error %d") \
    X(ABORTED, OTHER, "the program gave up with code %d")
// clang-format on

typedef enum MpiCall {
    CALL_NONE,
#define X(name) CALL_##name,
    MPI_CALLS(X)
#undef X
        CALL_COUNT,
    FIRST_COLLECTIVE = CALL_Barrier
} MpiCall;

typedef enum MpiProblem {
    NO_PROBLEM,
#define X(name, class, text) name,
    MPI_PROBLEMS(X)
#undef X
        PROBLEM_COUNT
} MpiProblem;

typedef enum MpiPhase { BEFORE_INIT, RUNNING, AFTER_FINALIZE } MpiPhase;

enum {
    ANY = -1,     // MPI_ANY_SOURCE and MPI_ANY_TAG
    NO_ROOT = -1, // of a collective that has none

    // A communicator's messages have an even context, and its collectives the odd one after it. Their tag is
    // the call's number plus, in the next byte, that of the collective on this communicator.
    WORLD_CONTEXT = 2,
    SELF_CONTEXT = 4,
    CALL_BITS = 8,

    EAGER_BYTES = 256, // a message of up to so many leaves without waiting for its receive

    RECEIVER_SLOT = 1, // the rank's second thread

    // The ports of the rank's own thread. Nothing is sent through the first, whose destination is the
    // address, in words of the unit, of the RankState.
    EXIT_PORT = 22,           // takes the statuses of other ranks
    REPLY_PORT = 23,          // takes the receiver's replies
    STATE_MAGIC = 0x3149504d, // "MPI1"
};

// An envelope's flags. The first five travel in a message's first word, above its kind.
enum {
    IS_SYNCHRONOUS = 1 << 3,
    IS_LONG = 1 << 4,   // the data follow only when they are granted
    IS_SHORT = 1 << 5,  // its sender is in no hurry for the acknowledgement
    IS_REPLAY = 1 << 6, // it answers a query
    IS_OLDEST = 1 << 7, // and its sender has no older one for this rank and context
    IS_RECEIVE = 1 << 0,
    IS_PROBE = 1 << 1,
    IS_COPY = 1 << 2, // the data follow the envelope, which is part of no request
    IS_ACKNOWLEDGED = 1 << 8,
    IS_CANCELLED = 1 << 9,
    SLOT_SHIFT = 10, // above the flags, a slot has its number
};

// A message, or the pattern of a receive or probe. A match turns the pattern into the message's envelope.
typedef struct Envelope {
    POINTER(struct Envelope) next;
    int32_t flags;
    int32_t peer; // a rank of the world
    int32_t context, tag, bytes;
    union {
        int32_t id;      // what the sender knows it by: the number of a slot, or its envelope's address
        uint32_t serial; // at the sender: it counts the rank's messages
    };
    uint32_t stamp; // at the sender: of a query that it has yet to answer, else 0
} Envelope;

typedef struct EnvelopeQueue {
    POINTER(Envelope) first;
    POINTER(POINTER(Envelope)) end;
} EnvelopeQueue;

// How every request begins.
typedef struct RequestHead {
    Envelope envelope;
    POINTER(struct __mpi_comm) comm;
} RequestHead;

// Ranks of the world: first, first + stride, and so on.
typedef struct RankRange {
    int32_t first, stride, count;
} RankRange;

struct __mpi_group {
    int32_t magic, references;
    int32_t size, rank;
    int32_t range_count;
    RankRange ranges[1]; // and on, in a larger block
};

struct __mpi_comm {
    int32_t magic, references;
    int32_t context, size, rank;
    POINTER(struct __mpi_group) group;
    uint32_t collectives; // how many have begun
    POINTER(struct __mpi_errhandler) handler;
    POINTER(struct Grid) grid;
    POINTER(struct Attribute) attributes;
    POINTER(char) name;
};

typedef struct RankState {
    uint32_t magic;
    POINTER(struct RankState) self; // tells the simulator where C addresses lie in the unit
    int32_t rank, size;             // in the world
    int32_t phase;                  // an MpiPhase
    int32_t has_finished, status;   // it has left main

    // The current call, or the last.
    int32_t call;
    POINTER(struct __mpi_comm) comm; // whose handler takes its errors
    int32_t context;
    int32_t tag, root;          // of a collective
    POINTER(Envelope) awaited;  // the start of a request, while it waits for one
    int32_t error;              // the class that it will return
    int32_t problem, values[2]; // of an error that has ended the run

    // The receiver's.
    EnvelopeQueue posted;     // receives and probes without a message
    EnvelopeQueue unexpected; // messages without a receive
    EnvelopeQueue retained;   // own messages that may have to be sent again, other than those in slots
    int32_t dropped;          // how many messages for this rank are with their senders alone
} RankState;

#endif
