// What the debugger knows of the guest's library: the ranks of an MPI program, and the threads that serve
// them.
#ifndef SIM_DEBUG_RANKS_H
#define SIM_DEBUG_RANKS_H

#include "sim/debug/expression.h"
#include "sim/observe/deadlock/mpi_rank.h"

// 0 unless the init image is an MPI program. A rank's number is its processor's index.
uint32_t ranks_count(const Network *network, const Symbolizer *symbolizer);

static inline ThreadId rank_thread(uint32_t rank) {
    return (ThreadId){rank, MPI_RANK_THREAD};
}

bool thread_is_rank(const View *view);

// Whether the library has started the thread for ends of its own.
bool thread_is_library_own(const View *view);

// Whether it waits in the ROM for a program.
bool thread_is_idle(const Processor *processor, const Thread *thread);

#endif
