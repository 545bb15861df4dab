#include "sim/engine/scheduler.h"

#include "sim/engine/runner.h"
#include "sim/engine/turns.h"
#include "sim/machine/turn.h"
#include "support/assert.h"

// Invariants, between two ticks:
// - A unit's list `next` holds exactly its `ready` threads, by ascending `turn`, and none of those is before
// `cursor`.
// - `origin` and `offsets` belong to that set of threads (turns_anchor), and `due` is the tick of the first
// one's turn.
// - `turn_due` is the earliest `due`. No thread is `woken`, and no sender is listed.
// - Whatever a thread has run ahead is paid for before the horizon.

typedef struct Pace {
    Runner *runner;
    uint64_t horizon;
} Pace;

ALWAYS_INLINE void find_turn_due(Processor *processor) {
    const uint64_t *due = processor->due;
    processor->turn_due = earlier(earlier(due[0], due[1]), earlier(due[2], due[3]));
}

ALWAYS_INLINE void admit_thread(Unit *unit, unsigned slot) {
    ASSERT(!(unit->ready >> slot & 1) && unit->threads[slot]->state == THREAD_RUNNING);
    turns_enter(unit, unit->threads[slot], turns_next_place(unit, slot));
    unit->ready |= (uint16_t)(1u << slot);
    turns_anchor(unit);
}

void scheduler_admit(Processor *processor, uint64_t tick) {
    FOR_EACH_BIT (index, processor->woken) {
        Unit *unit = &processor->units[index / SLOTS];
        turns_catch_up(unit, tick);
        admit_thread(unit, index % SLOTS);
        processor->due[index / SLOTS] = turns_next_tick(unit);
        OBSERVE(processor->partition, ready, processor, unit->threads[index % SLOTS], tick);
    }
    processor->woken = 0;
    find_turn_due(processor);
}

// A turn comes every SLOTS ticks at worst, so this many instructions from `tick` on are sure to be paid for
// by the horizon.
ALWAYS_INLINE uint64_t budget(const Pace *pace, uint64_t tick) {
    ASSERT(tick <= pace->horizon);
    return (pace->horizon - tick) / SLOTS;
}

// Gives the number of instructions that the thread has run ahead. The budget must not be 0.
ALWAYS_INLINE uint32_t run_ahead(const Pace *pace, Unit *unit, Thread *thread, uint64_t tick) {
    uint16_t ip = (uint16_t)thread->ip; // only to peek; whatever runs checks the limits
    uint8_t opcode = opcode_at(unit->code, ip);
    // Between two channel instructions there is often just a port number, which is not worth a burst.
    if (opcode_is_immediate(opcode)) {
        if (opcode_is_visible(opcode_at(unit->code, (uint16_t)(ip + 1))))
            return thread_can_fetch(thread) &&
                   attempt(NULL, unit, thread, 0, 1, do_immediate) == OUTCOME_DONE;
    } else if (opcode_is_visible(opcode)) {
        return 0;
    }
    return runner_burst(pace->runner, unit, thread, budget(pace, tick));
}

ALWAYS_INLINE Thread *begin_turn(Unit *unit, uint64_t tick) {
    Thread *thread = unit->next;
    ASSERT(unit->ready >> thread_slot(thread) & 1 && turns_next_tick(unit) == tick);
    unit->next = thread->after;
    unit->cursor = thread->turn + 1;
    unit->clock = tick + 1;
    return thread;
}

// The thread has completed an instruction in its real turn, and run `ahead` more.
ALWAYS_INLINE void queue_next_turn(Unit *unit, Thread *thread, uint64_t ahead) {
    turns_enter(unit, thread, thread->turn + SLOTS * (1 + ahead));
}

// Any turn, whatever else happens in its tick.
static NEVER_INLINE void finish_turn(Processor *processor, const Pace *pace, Unit *unit, Thread *thread) {
    if (thread_take_turn(processor, unit, thread) == OUTCOME_DONE)
        queue_next_turn(unit, thread,
                        budget(pace, unit->clock) ? run_ahead(pace, unit, thread, unit->clock) : 0);
    else
        turns_anchor(unit);
}

// The instructions that make up nearly all real turns. For any other it gives a cause, having changed
// nothing.
ALWAYS_INLINE Outcome attempt_channel(Processor *processor, Unit *unit, Thread *thread) {
    if (UNLIKELY(!thread_can_fetch(thread))) return CAUSE_BAD_IP;
    uint8_t opcode = opcode_at(unit->code, thread->ip);
    if (opcode == OP_IN) return ATTEMPT(processor, unit, thread, IN);
    if (opcode == OP_OUT) return ATTEMPT(processor, unit, thread, OUT);
    if (opcode == OP_INMORE) return ATTEMPT(processor, unit, thread, INMORE);
    if (opcode == OP_OUTEND) return ATTEMPT(processor, unit, thread, OUTEND);
    return CAUSE_ILLEGAL_OPCODE;
}

// Gives one unit its turns, from the current tick on, as long as nothing else in the processor needs
// attention. Stops before `bound`, and leaves the last tick to be settled. Gives the tick of the unit's next
// turn.
static NEVER_INLINE uint64_t give_unit_turns(Processor *processor, const Pace *pace, Unit *unit,
                                             uint64_t bound) {
    const PartitionState *partition = processor->partition;
    for (uint64_t tick = processor->now;;) {
        Thread *thread = begin_turn(unit, tick);
        Outcome outcome = attempt_channel(processor, unit, thread);
        if (LIKELY(outcome == OUTCOME_DONE)) {
            queue_next_turn(unit, thread, run_ahead(pace, unit, thread, tick + 1));
        } else if (LIKELY(outcome == OUTCOME_BLOCKED)) {
            unit->ready &= (uint16_t) ~(1u << thread_slot(thread));
            turns_anchor(unit);
        } else {
            finish_turn(processor, pace, unit, thread);
            bound = earlier(bound, earlier(processor->deadline, partition->until));
        }
        if (UNLIKELY(partition->listed_count)) return turns_next_tick(unit);
        if (processor->woken) {
            unsigned index = (unsigned)__builtin_ctz(processor->woken); // one turn wakes one thread at most
            ASSERT(processor->woken == 1u << index);
            if ((index ^ thread->index) >= SLOTS) return turns_next_tick(unit); // it is of another unit
            processor->woken = 0;
            admit_thread(unit, index % SLOTS);
        }
        tick = turns_next_tick(unit);
        if (tick >= bound) return tick;
        processor->now = tick;
    }
}

// Lets the tokens arrive that come before `tick`. False if one needs the switch or wakes a thread.
ALWAYS_INLINE bool pass_arrivals_before(Processor *processor, uint64_t tick) {
    while (processor->switch_due < tick) {
        processor->now = processor->switch_due;
        if (!fast_path_arrivals(processor) || processor->woken) return false;
    }
    return true;
}

// Like give_unit_turns for a unit with one ready thread, whose turns are then simply the ticks.
static NEVER_INLINE uint64_t give_thread_turns(Processor *processor, const Pace *pace, Unit *unit,
                                               uint64_t bound) {
    Thread *thread = unit->next;
    ASSERT(unit->ready == 1u << thread_slot(thread));
    uint64_t first = processor->now, tick = first, next = NEVER;
    Outcome outcome;
    for (;;) {
        unit->clock = tick + 1;
        outcome = attempt_channel(processor, unit, thread);
        if (outcome != OUTCOME_DONE) break;
        next = tick + 1 + run_ahead(pace, unit, thread, tick + 1);
        if (processor->partition->listed_count || processor->woken) break;
        if (!pass_arrivals_before(processor, earlier(next, bound)) || next >= bound) break;
        processor->now = tick = next;
    }
    thread->turn += SLOTS * (tick - first);
    begin_turn(unit, tick);
    if (outcome == OUTCOME_DONE) {
        turns_enter(unit, thread, thread->turn + SLOTS * (next - tick));
        return next;
    }
    if (outcome == OUTCOME_BLOCKED) {
        unit->ready = 0;
        return NEVER;
    }
    finish_turn(processor, pace, unit, thread);
    return turns_next_tick(unit);
}

static NEVER_INLINE void give_simultaneous_turns(Processor *processor, const Pace *pace) {
    processor->partition->lone_turn = false;
    for (unsigned number = 0; number < UNITS; number++) {
        if (processor->due[number] != processor->now) continue;
        Unit *unit = &processor->units[number];
        finish_turn(processor, pace, unit, begin_turn(unit, processor->now));
        processor->due[number] = turns_next_tick(unit);
    }
    find_turn_due(processor);
}

ALWAYS_INLINE void give_turns(Processor *processor, const Pace *pace) {
    uint64_t *due = processor->due, tick = processor->now;
    unsigned first = 0;
    while (due[first] != tick) first++;
    // With xor, 1, 2 and 3 lead from any unit to the other three.
    uint64_t others = earlier(due[first ^ 1], earlier(due[first ^ 2], due[first ^ 3]));
    if (UNLIKELY(others == tick || pace->horizon - tick <= SLOTS)) {
        give_simultaneous_turns(processor, pace);
        return;
    }
    processor->partition->lone_turn = true;
    uint64_t bound = earlier(earlier(others, processor->deadline),
                             earlier(processor->partition->until, pace->horizon - SLOTS));
    Unit *unit = &processor->units[first];
    if (!unit->next->after)
        due[first] = give_thread_turns(processor, pace, unit, bound);
    else // the switch settles after the turn, so it can have work of its own in the last tick
        due[first] = give_unit_turns(processor, pace, unit,
                                     processor->switch_due < bound ? processor->switch_due + 1 : bound);
    processor->turn_due = earlier(others, due[first]);
}

// Reading ahead. What IN and INMORE give is settled once a token lies in the port, since only the thread
// itself can take it out. So a thread may run on through them instead of having its processor visited for
// each. It must be alone in its unit: then its turns are simply the ticks, and no other thread can tell how
// far it has got.

ALWAYS_INLINE bool is_input(uint8_t opcode) {
    return opcode == OP_IN || opcode == OP_INMORE;
}

// Completes the thread's next instruction as of `tick`, if it reads a token that is there.
ALWAYS_INLINE bool read_early(Processor *processor, Unit *unit, Thread *thread, uint64_t tick) {
    uint8_t opcode = opcode_at(unit->code, (uint16_t)thread->ip);
    if (!is_input(opcode) || !thread_can_fetch(thread) || thread->sp >= thread->ld1) return false;
    Port *port = thread->ports[unit->memory[thread->sp] % PORTS];
    if (!port->input_count) return false;
    port_release(port, processor->now);
    uint8_t reserved = port->reserved, first = port->input_first;
    // A sender may be waiting at a full port, and it is the real turn that lets it go on.
    if (port_is_full(port) || (reserved && port->reserved_epoch != tick >> 32)) return false;
    Outcome outcome =
        opcode == OP_IN ? ATTEMPT(processor, unit, thread, IN) : ATTEMPT(processor, unit, thread, INMORE);
    if (port->input_first != first) {
        port->input[first % INPUT_TOKENS] = (Word)tick;
        port->reserved_epoch = (uint32_t)(tick >> 32);
        port->reserved = reserved + 1;
    }
    return outcome == OUTCOME_DONE;
}

ALWAYS_INLINE void report_jumps(Processor *processor, const Pace *pace, const Thread *thread) {
    uint32_t count;
    const Jump *jumps = runner_take_jumps(pace->runner, &count);
    if (count) OBSERVE(processor->partition, burst, processor, thread, jumps, count);
}

// At the end of a visit, for the unit whose turn is next. A lone processor has no visits to save.
ALWAYS_INLINE void read_ahead(Processor *processor, const Pace *pace, bool observed) {
    const PartitionState *partition = processor->partition;
    if (processor->turn_due == NEVER || processor->halted || partition->alone || partition->out_of_memory)
        return;
    unsigned number = 0;
    while (processor->due[number] != processor->turn_due) number++;
    Unit *unit = &processor->units[number];
    Thread *thread = unit->next;
    if (unit->occupied != 1u << thread_slot(thread)) return;
    // Observers learn from the turn of the ROM's last INMORE which image it has loaded.
    uint32_t end = observed ? 4 * ROM_START : UINT32_MAX;
    uint64_t tick = processor->due[number];
    while (thread->ip < end && tick - unit->clock < MAX_BURST && tick + 1 + SLOTS <= pace->horizon &&
           read_early(processor, unit, thread, tick)) {
        tick += 1 + run_ahead(pace, unit, thread, tick + 1);
        if (observed) report_jumps(processor, pace, thread);
    }
    if (tick == processor->due[number]) return;
    thread->turn += SLOTS * (tick - processor->due[number]);
    processor->due[number] = tick;
    find_turn_due(processor);
}

// With an observer of turns, every real turn takes the general way, so that the loops above need no hooks.

static uint32_t run_ahead_observed(Processor *processor, const Pace *pace, Unit *unit, Thread *thread) {
    const Observer *observers = processor->partition->observers;
    uint32_t most = observers->every_turn ? 0 : (uint32_t)earlier(budget(pace, unit->clock), MAX_LONG_BURST);
    for (const Observer *observer = observers; observer; observer = observer->next)
        if (observer->run_ahead) return observer->run_ahead(observer->context, processor, thread, most);
    uint32_t ahead = most ? run_ahead(pace, unit, thread, unit->clock) : 0;
    report_jumps(processor, pace, thread);
    return ahead;
}

static void give_observed_turns(Processor *processor, const Pace *pace) {
    unsigned units = 0;
    for (unsigned number = 0; number < UNITS; number++)
        units |= (unsigned)(processor->due[number] == processor->now) << number;
    processor->partition->lone_turn = !(units & (units - 1)) && !processor->partition->observers->every_turn;
    FOR_EACH_BIT (number, units) {
        Unit *unit = &processor->units[number];
        Thread *thread = begin_turn(unit, processor->now);
        if (thread_take_observed_turn(processor, unit, thread) == OUTCOME_DONE)
            queue_next_turn(unit, thread, run_ahead_observed(processor, pace, unit, thread));
        else
            turns_anchor(unit);
        processor->due[number] = turns_next_tick(unit);
    }
    find_turn_due(processor);
}

ALWAYS_INLINE void run_ticks(Processor *processor, const Pace *pace, bool observed) {
    for (uint64_t tick = processor_next_event(processor); tick < processor->partition->until;
         tick = processor_following_tick(processor)) {
        ASSERT(tick >= processor->now && !processor->woken && !processor->partition->listed_count);
        processor->now = tick;
        if (UNLIKELY(processor->deadline <= tick)) {
            threads_expire(processor);
            scheduler_admit(processor, tick);
        }
        if (processor->turn_due == tick) (observed ? give_observed_turns : give_turns)(processor, pace);
        if (processor->switch_due <= processor->now &&
            !(observed && processor->partition->observers->every_turn))
            fast_path_arrivals(processor);
        switch_settle(processor);
        if (processor->woken) scheduler_admit(processor, processor->now + 1);
    }
}

static NEVER_INLINE void run_observed_ticks(Processor *processor, const Pace *pace) {
    uint32_t unobserved;
    runner_take_jumps(pace->runner, &unobserved); // of some other processor
    run_ticks(processor, pace, true);
    for (const Observer *observer = processor->partition->observers; observer; observer = observer->next)
        if (observer->every_turn || observer->run_ahead) return;
    read_ahead(processor, pace, true);
}

static bool watches_turns(const Observer *observer) {
    for (; observer; observer = observer->next)
        if (observer->turn || observer->ready || observer->burst || observer->run_ahead ||
            observer->every_turn)
            return true;
    return false;
}

void scheduler_run(Processor *processor, Runner *runner, uint64_t horizon) {
    const Pace pace = {runner, horizon};
    if (UNLIKELY(processor->partition->observers) && watches_turns(processor->partition->observers)) {
        run_observed_ticks(processor, &pace);
        return;
    }
    uint64_t turn_due = processor->turn_due;
    run_ticks(processor, &pace, false);
    // Only after a turn is the thread's stack in the host's cache.
    if (processor->turn_due != turn_due) read_ahead(processor, &pace, false);
}

void scheduler_catch_up(Processor *processor, uint64_t tick) {
    if (processor->halted) tick = earlier(tick, processor->now + 1);
    for (unsigned number = 0; number < UNITS; number++)
        turns_catch_up(&processor->units[number], earlier(tick, processor->due[number]));
}

// Every booted unit loads the same image at the same pace, and no other unit has code. So until the last
// word, nothing happens but the ROM's loop.
void scheduler_skip_loading(Processor *processor, uint64_t horizon) {
    uint32_t words = fast_path_loadable_words(processor->partition->image, horizon);
    for (unsigned number = 0; words && number < UNITS; number++) {
        Unit *unit = &processor->units[number];
        if (unit_is_dormant(unit) || processor->init[number].sender.token == TOKEN_NONE) continue;
        unit->clock = fast_path_load(processor, number, words);
        OBSERVE(processor->partition, loaded, processor, number, 1 + words);
        turns_anchor(unit);
        processor->due[number] = turns_next_tick(unit);
    }
    find_turn_due(processor);
}
