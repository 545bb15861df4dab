#include "sim/engine/step.h"

#include "sim/machine/turn.h"

// The first ready slot after the one that had the last turn.
static unsigned next_slot(const Unit *unit) {
    unsigned first = unit->cursor % SLOTS, two_rounds = (unsigned)unit->ready << SLOTS | unit->ready;
    return (first + (unsigned)__builtin_ctz(two_rounds >> first)) % SLOTS;
}

void step_admit(Processor *processor, uint64_t tick) {
    FOR_EACH_BIT (index, processor->woken) {
        processor->units[index / SLOTS].ready |= (uint16_t)(1u << index % SLOTS);
        processor->turn_due = tick;
        OBSERVE(processor->partition, ready, processor, processor_thread(processor, index), tick);
    }
    processor->woken = 0;
}

static void give_turn(Processor *processor, Unit *unit) {
    unsigned slot = next_slot(unit);
    Thread *thread = unit->threads[slot];
    unit->cursor = slot + 1;
    thread_take_observed_turn(processor, unit, thread);
}

static void run_tick(Processor *processor) {
    if (processor->deadline <= processor->now) {
        threads_expire(processor);
        step_admit(processor, processor->now);
    }
    unsigned still_ready = 0;
    for (Unit *unit = processor->units; unit < processor->units + UNITS; unit++) {
        if (unit->ready) give_turn(processor, unit);
        still_ready |= unit->ready;
    }
    processor->turn_due = still_ready ? processor->now + 1 : NEVER;
    switch_settle(processor);
    if (processor->woken) step_admit(processor, processor->now + 1);
}

void step_run(Processor *processor) {
    for (uint64_t tick = processor_next_event(processor); tick < processor->partition->until;
         tick = processor_following_tick(processor)) {
        processor->now = tick;
        run_tick(processor);
    }
}
