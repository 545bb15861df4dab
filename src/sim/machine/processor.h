// One processor: four units around a switch.
#ifndef SIM_MACHINE_PROCESSOR_H
#define SIM_MACHINE_PROCESSOR_H

#include "sim/machine/io/config.h"
#include "sim/machine/io/line.h"
#include "sim/machine/partition_state.h"
#include "sim/machine/switch/link.h"
#include "sim/machine/switch/router.h"

// What makes the switch move by itself: each link, the lines, the init image, and reserved room in ports.
enum { ALARM_LINES = LINKS, ALARM_INIT, ALARM_PORTS, ALARMS };

enum { GRID_ROUTES = 4 }; // as many as a processor of a mesh has

typedef struct InitSender {
    Sender sender;
    uint32_t sent; // tokens
} InitSender;

// Laid out by how often a visit needs each cache line.
typedef struct Processor {
    PartitionState *partition;
    uint64_t now;        // the tick that runs, or ran last
    uint64_t turn_due;   // the engine's: the next tick in which it must give a turn
    uint64_t deadline;   // the earliest of the `timed` threads'
    uint64_t switch_due; // the earliest alarm
    uint64_t io_due;     // the earliest alarm other than the links'
    uint32_t woken;      // threads that the engine has yet to admit to their unit's turns
    Word id;
    uint32_t index;          // in the network
    uint8_t starved_lines;   // attached, but the host has no byte yet
    uint8_t unsettled_units; // blank or booting: see unit_memory.h
    bool config_held_up;     // a token waits for the configuration block's reply to leave
    bool halted;             // after tick `now`

    uint64_t due[UNITS]; // while running ahead: the tick of each unit's next real turn
    uint64_t alarms[ALARMS];
    uint32_t timed; // threads blocked in WAITTMO
    Lines *lines;   // NULL until one is used

    _Alignas(CACHE_LINE) Router router;
    Route first_routes[GRID_ROUTES]; // the router's, until it has to grow
    Link links[LINKS];
    Unit units[UNITS];
    ConfigBlock config;
    InitSender init[UNITS];
} Processor;

// A processor at reset, with all units dormant and no link connected. NULL when out of memory.
Processor *processor_new(PartitionState *partition, uint32_t index);
void processor_connect(Processor *processor, unsigned link, LinkEnd peer);

// Before tick 0 only: lets a unit run the ROM for real, and with `boot` sends it the partition's image.
bool processor_reset_unit(Processor *processor, unsigned unit, bool boot);

// After tick 0: gives a dormant unit the state that it has implied so far.
bool processor_rouse_unit(Processor *processor, unsigned unit);

// The host's way to change a word of a unit that is not dormant. False when out of memory.
bool processor_store(Processor *processor, unsigned unit, uint32_t address, Word value);

// Where `ip` stands in the unit's code, for a thread with this `lc0`.
CodeSite unit_code_site(const Unit *unit, uint32_t ip, uint32_t lc0);

// For an observer: has network_run return after the current window. That is one tick if an observer is
// `in_tick_order`, and a lone processor stops after the current tick in any case.
void processor_pause(const Processor *processor);

// Ends the run after this tick.
void processor_halt(Processor *processor, uint8_t status);

// Adds the entry to the journal, with this tick and processor.
void processor_report(Processor *processor, Entry entry);

// Adds a fault that nobody will hear of, with the top of the stack.
void processor_report_fault(Processor *processor, const Thread *thread);

// Whether a thread other than an idle one is blocked, or a token has yet to leave its sender.
bool processor_is_waiting(const Processor *processor);

// NULL if the slot was never started.
static inline Thread *processor_thread(const Processor *processor, unsigned index) {
    return processor->units[index / SLOTS].threads[index % SLOTS];
}

static inline const Unit *processor_unit_of(const Processor *processor, const Thread *thread) {
    return &processor->units[thread_unit(thread)];
}

static inline Word processor_port_number(const Processor *processor, const Thread *thread, Word port) {
    return processor->id << ROUTE_SHIFT | (Word)thread->index * PORTS | port;
}

// The next tick in which anything must be done for this processor.
static inline uint64_t processor_next_event(const Processor *processor) {
    if (processor->halted) return NEVER;
    return earlier(processor->turn_due, earlier(processor->deadline, processor->switch_due));
}

// The same, after a tick has run. While the host owes input, a jump in time is not the engine's to make.
ALWAYS_INLINE uint64_t processor_following_tick(Processor *processor) {
    uint64_t turn = processor->turn_due;
    if (UNLIKELY(turn == NEVER) && processor->partition->alone &&
        (processor->starved_lines || processor->partition->listens))
        processor->partition->until = earlier(processor->partition->until, processor->now + 1);
    return earlier(turn, earlier(processor->deadline, processor->switch_due));
}

#endif
