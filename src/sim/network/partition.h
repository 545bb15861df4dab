// A run of neighbouring processors that one host thread simulates, window by window.
#ifndef SIM_NETWORK_PARTITION_H
#define SIM_NETWORK_PARTITION_H

#include "sim/engine/burst.h"
#include "sim/machine/processor.h"
#include "sim/network/event_queue.h"
#include "sim/network/memory_limit.h"

// Transits for another simulator go to the links of a processor with this index.
enum { EXTERNAL_INDEX = MAX_PROCESSORS };

// In Transit.to: the Transit is no signal, but an observer's note to its counterpart in another partition.
#define TRANSIT_NOTE (UINT32_C(1) << 31)

typedef struct Partition {
    _Alignas(CACHE_LINE) PartitionState state;
    const NetworkSetup *setup;
    Runner *runner; // NULL for the step engine
    unsigned number, partitions;
    uint32_t first, count, share;
    Processor **processors; // NULL while a processor is as at reset and all its units are dormant
    EventQueue event_queue;
    uint64_t window_end;
    bool early_credits; // see fast_path_credit
    uint32_t *due;      // the processors of the current window
    uint32_t busy;      // processors with a ready thread
    uint64_t activity;  // one past the last tick in which anything happened
    uint64_t visits;
    MemoryWatch memory_watch;

    // If set, gives the observers for each visit to a processor in place of the setup's.
    Observer *(*choose_observers)(void *context, const Processor *processor);
    void (*take_note)(void *context, const Transit *note);
    void *observer_context;

    Mailbox mailbox;
    uint64_t first_posted; // the earliest arrival among the mailbox's outgoing signals
    Buffer outside;        // Transits for other simulators
    Buffer routes;         // scratch
} Partition;

// Sets up the processors for tick 0. A failure shows as `state.out_of_memory`.
void partition_init(Partition *partition, const NetworkSetup *setup, CodeCache *code, unsigned number,
                    unsigned partitions);
void partition_free(Partition *partition);

// Brings the processor into being if need be; NULL when out of memory.
Processor *partition_processor(Partition *partition, uint32_t index);

// Before tick 0: has the processor's dormant units run the ROM for real, if the step engine would.
void partition_wake_units(Partition *partition, uint32_t index);

// To be called after anything but partition_run has given a processor something to do.
void partition_reschedule(Partition *partition, const Processor *processor);

// Just before tick 0 is run: lets a fast engine load the init image at one go.
void partition_skip_loading(Partition *partition, uint64_t horizon);

// Runs the ticks before `end`, which is at most a latency after the first event, and sends off what has
// entered links. Gives the tick that it has reached.
uint64_t partition_run(Partition *partition, uint64_t end, uint64_t horizon);

// What the others must know after a window. The mailbox's outgoing Transits must then be delivered.
Summary partition_summarise(Partition *partition, uint32_t flags);

// Hands the Transits to their processors, or posts them, and empties the buffer.
void partition_deliver(Partition *partition, Buffer *transits);

// The counters as of the start of `tick`, which the partition has reached.
Counters partition_counters(Partition *partition, uint64_t tick);

#endif
