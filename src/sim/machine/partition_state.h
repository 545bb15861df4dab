// What the processors that one host thread runs have in common: settings, memory, and all that leaves them.
// The whole state of the machine lies in the PartitionState, its two arenas and the unchanging shared image.
#ifndef SIM_MACHINE_PARTITION_STATE_H
#define SIM_MACHINE_PARTITION_STATE_H

#include "isa/image.h"
#include "sim/machine/io/journal.h"
#include "sim/machine/io/peripherals.h"
#include "sim/machine/observer.h"

// X(name, what it counts)
#define COUNTERS(X)                       \
    X(instructions, "instructions")       \
    X(threads_started, "threads started") \
    X(faults, "faults")                   \
    X(paths, "paths through switches")    \
    X(tokens, "tokens moved")             \
    X(link_tokens, "tokens over links")   \
    X(discarded_paths, "paths discarded") \
    X(discarded_tokens, "tokens discarded")

typedef struct Counters {
#define X(name, text) uint64_t name;
    COUNTERS(X)
#undef X
} Counters;

// The earliest request to end the run: command 4, or the failure of a line.
typedef struct Halt {
    uint64_t tick; // NEVER if there is none
    uint32_t processor;
    uint8_t status;
} Halt;

static inline bool halt_precedes(Halt a, Halt b) {
    return a.tick != b.tick ? a.tick < b.tick : a.processor < b.processor;
}

// Where booting units run, one at a time.
typedef struct Scratch {
    Word *memory;     // NULL until needed
    Patches *patches; // of the unit that is running there
} Scratch;

typedef struct PartitionState {
    uint64_t until; // the running processor stops before this tick; the machine may lower it
    bool lone_turn; // an engine's promise that this tick has no other visible turn and no observer
    unsigned listed_count;
    Observer *observers;
    Counters counters; // but instructions are counted by the threads

    bool alone;   // the only processor of this run, which may stop early without leaving others behind
    bool listens; // to other simulators
    uint32_t latency;
    Word processor_count; // as command 3 reports it
    const Image *image;
    const Word
        *shared_image; // a unit's whole memory with the image loaded; NULL if units are not to share it
    Scratch scratch[UNITS];
    Peripherals peripherals;

    Arena objects, memory;
    Buffer transits; // of Transit
    Buffer journal;
    Halt halt;
    bool unhandled_fault, line_failed, out_of_memory, wants_pause;

    uint16_t listed[SENDERS]; // the senders that the settling switch has yet to look at
    uint16_t batch[SENDERS];
} PartitionState;

// Sets up all but the settings.
void partition_state_init(PartitionState *partition);
void partition_state_free(PartitionState *partition);

// Under AddressSanitizer: opens the gaps between the units' memories, for when those are about to lie
// elsewhere.
void partition_state_drop_guards(const PartitionState *partition);

// These give NULL when memory has run out, and stop the running processor.
void *partition_allocate(PartitionState *partition, size_t size);
Word *partition_allocate_memory(PartitionState *partition, uint32_t words);
void partition_run_out_of_memory(PartitionState *partition);

#endif
