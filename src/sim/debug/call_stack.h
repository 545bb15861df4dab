// The calls that each thread has yet to return from. The machine has no frames, so these come from watching
// CALL and JUMP. They lie in the partition's arena, and so go back in time with the machine.
#ifndef SIM_DEBUG_CALL_STACK_H
#define SIM_DEBUG_CALL_STACK_H

#include "sim/debug/thread_id.h"
#include "sim/observe/symbolizer.h"

typedef struct Call {
    uint64_t cycles; // of the thread, after the CALL
    uint32_t ip;     // of the CALL
} Call;

typedef struct CallStack {
    Call *calls; // the outermost first
    uint32_t count, capacity;
    uint64_t first_cycles; // of the slot, when the thread was started or left the ROM
} CallStack;

typedef struct Calls {
    PartitionState *state;
    const Symbolizer *symbolizer;
    CallStack **stacks; // for each processor: NULL, or one for each thread
} Calls;

typedef enum Transfer { TRANSFER_PLAIN, TRANSFER_CALL, TRANSFER_RETURN, TRANSFER_BEGINNING } Transfer;

// Before the first snapshot. Running out of memory ends the run, here and below.
void calls_open(Calls *calls, Network *network, const Symbolizer *symbolizer);

CallStack calls_of(const Calls *calls, ThreadId thread);

// After the thread has completed the CALL or JUMP at `from`.
Transfer calls_enter(Calls *calls, const Processor *processor, const Thread *thread, uint32_t from);
Transfer calls_leave(Calls *calls, const Processor *processor, const Thread *thread);

void calls_begin(Calls *calls, const Processor *processor, const Thread *thread);

#endif
