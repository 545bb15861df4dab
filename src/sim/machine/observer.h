// How traces, reports and the debugger watch the machine. Each processor's hooks are called in the order of
// its ticks, by the host thread that runs it.
#ifndef SIM_MACHINE_OBSERVER_H
#define SIM_MACHINE_OBSERVER_H

#include "sim/machine/attempt.h"

struct Jump;
struct Processor;

typedef struct TurnSeen {
    uint32_t ip, sp; // before the turn
    uint8_t opcode;  // meaningless if the outcome is CAUSE_BAD_IP
    Outcome outcome; // CAUSE_STOP counts as a completed instruction, like OUTCOME_DONE
} TurnSeen;

// Any hook may be NULL. The tick is the processor's `now`.
typedef struct Observer {
    void *context;
    struct Observer *next;
    bool in_tick_order; // wants a network's processors to keep in step, at some cost
    bool every_turn;    // first in its list: the processor neither runs ahead nor takes a fast path

    // After a thread's real turn, before any burst that follows it and before the switch settles. Without
    // `every_turn` or `run_ahead`, an IN or INMORE outside the ROM may complete without a real turn.
    void (*turn)(void *context, const struct Processor *processor, const Thread *thread,
                 const TurnSeen *turn);
    // The thread has made these jumps in a burst. Only while the code cache logs jumps.
    void (*burst)(void *context, const struct Processor *processor, const Thread *thread,
                  const struct Jump *jumps, uint32_t count);
    // On the fast engines, after every completed real turn and in place of the scheduler's own burst, even if
    // the budget is 0. Gives the number of instructions that it has run ahead.
    uint32_t (*run_ahead)(void *context, struct Processor *processor, Thread *thread, uint32_t budget);
    // A thread was started or woken, and is ready from `tick`.
    void (*ready)(void *context, const struct Processor *processor, const Thread *thread, uint64_t tick);
    // The sender numbered `from` has asked for `sender->sink`.
    void (*ask)(void *context, const struct Processor *processor, unsigned from, const Sender *sender);
    // Its token has entered that sink.
    void (*move)(void *context, const struct Processor *processor, unsigned from, const Sender *sender);
    // A token could not enter the link, for want of a credit or because one has entered in this tick.
    void (*stall)(void *context, const struct Processor *processor, unsigned link);
    // In place of all other hooks for what a fast engine skips of booting: from tick 0 on, the unit's first
    // thread has completed as many instructions of the ROM as its `cycles` say, and the init image's path has
    // asked and moved this many tokens.
    void (*loaded)(void *context, const struct Processor *processor, unsigned unit, uint32_t tokens);
    // The program has begun a phase of its own. The name is `length` arbitrary bytes, without a final NUL.
    void (*phase)(void *context, const struct Processor *processor, const char *name, size_t length);
} Observer;

#define OBSERVE(partition, hook, ...)                                                                      \
    for (const Observer *observer = (partition)->observers; UNLIKELY(observer); observer = observer->next) \
        if (observer->hook) observer->hook(observer->context, __VA_ARGS__)

// For a fast path that passes a token to `sink` without the switch: calls `ask`, if the sender has no sink
// yet, and `move`.
COLD void observe_passing(const Observer *observers, const struct Processor *processor, unsigned from,
                          const Sender *sender, unsigned sink, TokenKind kind, Word value);

#endif
