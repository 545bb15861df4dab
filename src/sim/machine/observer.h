// How traces, reports and the debugger watch the machine. Observed runs use the step engine on one host
// thread.
#ifndef SIM_MACHINE_OBSERVER_H
#define SIM_MACHINE_OBSERVER_H

#include "sim/machine/attempt.h"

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

    // After a thread's turn, before the switch settles.
    void (*turn)(void *context, const struct Processor *processor, const Thread *thread,
                 const TurnSeen *turn);
    // A thread was started or woken, and is ready from `tick`.
    void (*ready)(void *context, const struct Processor *processor, const Thread *thread, uint64_t tick);
    // The sender numbered `from` has asked for `sender->sink`.
    void (*ask)(void *context, const struct Processor *processor, unsigned from, const Sender *sender);
    // Its token has entered that sink.
    void (*move)(void *context, const struct Processor *processor, unsigned from, const Sender *sender);
    // The program has begun a phase of its own. The name is `length` arbitrary bytes, without a final NUL.
    void (*phase)(void *context, const struct Processor *processor, const char *name, size_t length);
} Observer;

#define OBSERVE(partition, hook, ...)                                                                      \
    for (const Observer *observer = (partition)->observers; UNLIKELY(observer); observer = observer->next) \
        if (observer->hook) observer->hook(observer->context, __VA_ARGS__)

#endif
