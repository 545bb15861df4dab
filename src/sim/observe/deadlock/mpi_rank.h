// What a rank of a guest's MPI program is doing, read from the state that runtime/mpi keeps. A rank's number
// is its processor's index. The memory is the guest's, so nothing in it is trusted.
#ifndef SIM_OBSERVE_DEADLOCK_MPI_RANK_H
#define SIM_OBSERVE_DEADLOCK_MPI_RANK_H

#include "../runtime/mpi/state.h" // by way of include/
#include "sim/machine/processor.h"

enum { MPI_RANK_THREAD = 0 };

typedef enum RankStanding {
    RANK_OUTSIDE, // of any call that waits: it computes, has stopped, or is blocked on something else
    RANK_WAITS,
    RANK_FINISHED, // it has left main
    RANK_FAILED,   // by a fatal error or MPI_Abort
} RankStanding;

typedef enum MpiDirection { NO_MESSAGE, MESSAGE_OUT, MESSAGE_IN } MpiDirection;

// A message, or the pattern of a receive or probe.
typedef struct MpiMessage {
    int32_t peer; // in the world, or ANY
    int32_t context, tag, bytes;
    uint8_t kind; // a MpiDirection
    bool is_synchronous;
} MpiMessage;

// Plain data, so that it can go from one host rank to another.
typedef struct MpiRank {
    uint32_t number;
    uint8_t standing; // a RankStanding
    uint8_t call;     // an MpiCall
    uint8_t problem;  // an MpiProblem, if it has failed
    uint8_t status;   // if it has finished
    bool is_finalized;
    int32_t values[2]; // of the problem

    // Of the communicator that it waits in.
    int32_t context, comm_size;
    int32_t named_peer;   // the awaited peer's rank there
    uint32_t collectives; // begun
    int32_t root;

    MpiMessage awaited;
    uint32_t other_receives;

    MpiMessage unreceived; // of the messages that have come, the one most like the awaited
    uint32_t unreceived_count;
} MpiRank;

// False if the processor runs no MPI program, or not yet.
bool mpi_rank_read(const Processor *processor, MpiRank *rank);

bool mpi_rank_exists(const Processor *processor);
bool mpi_rank_has_finished(const Processor *processor);

// Whether it is the library's receiver.
bool mpi_thread_is_internal(const Processor *processor, const Thread *thread);

// "MPI_Recv (source 2, tag 7)", if the rank waits in a call.
bool mpi_rank_append_call(Buffer *text, const Processor *processor);

static inline bool mpi_call_is_collective(unsigned call) {
    return call >= FIRST_COLLECTIVE && call < CALL_COUNT;
}

// The byte of a collective's tag that counts the communicator's collectives.
static inline uint8_t mpi_collective_number(const MpiMessage *message) {
    return (uint8_t)(message->tag >> CALL_BITS);
}

#endif
