#include "engine/ahead.h"

#include "engine/turns.h"
#include "machine/turn.h"

ALWAYS_INLINE void admit(Processor *processor, uint64_t tick) {
    FOR_EACH_BIT(index, processor->woken) {
        Unit *unit = &processor->units[index / SLOTS];
        Thread *thread = unit->threads[index % SLOTS];
        turns_catch_up(unit, tick);
        thread->turn = turns_next_place(unit, index % SLOTS);
        if (!unit->ready || thread->turn < unit->next->turn) unit->next = thread;
        unit->ready |= (uint8_t)(1u << index % SLOTS);
        processor->due[index / SLOTS] = turns_tick_of(unit, unit->next->turn);
    }
    processor->woken = 0;
}

void ahead_admit(Processor *processor, uint64_t tick) {
    admit(processor, tick);
}

// Chooses the unit's next real turn and gives its tick.
ALWAYS_INLINE uint64_t plan(Unit *unit) {
    if (!unit->ready) return NEVER;
    uint64_t least = NEVER;
    FOR_EACH_BIT(slot, unit->ready) least = earlier(least, unit->threads[slot]->turn);
    unit->next = unit->threads[least % SLOTS];
    return turns_tick_of(unit, least);
}

ALWAYS_INLINE bool is_visible(uint8_t opcode) {
    static const bool visible[UINT8_MAX + 1] = {
#define X(name, code, pops, pushes, class) [code] = CLASS_##class == CLASS_VISIBLE,
        OPCODES(X)
#undef X
    };
    return visible[opcode];
}

// Gives the number of instructions that the thread has run ahead.
ALWAYS_INLINE uint32_t run_ahead(Runner *runner, Unit *unit, Thread *thread, uint64_t ticks_left) {
    uint32_t budget =
        (uint32_t)earlier(MAX_BURST, ticks_left / SLOTS); // a turn comes every SLOTS ticks at worst
    if (UNLIKELY(!budget || !thread_can_fetch(thread))) return 0;
    uint8_t opcode = opcode_at(unit->memory, thread->ip);
    if (is_visible(opcode)) return 0;
    // Between two channel instructions there is often just a port number, which is not worth a burst.
    if (opcode_is_immediate(opcode) &&
        is_visible(opcode_at(unit->memory, (thread->ip + 1) % (4 * MEMORY_WORDS))))
        return attempt(NULL, unit, thread, 0, 1, do_immediate) == OUTCOME_DONE;
    return burst_run(runner, unit, thread, budget);
}

ALWAYS_INLINE void give_turn(Processor *processor, unsigned number, Runner *runner, uint64_t horizon) {
    Unit *unit = &processor->units[number];
    Thread *thread = unit->next;
    unit->cursor = thread->turn + 1;
    unit->clock = processor->now + 1;
    if (thread_take_turn(processor, unit, thread) == OUTCOME_DONE)
        thread->turn += SLOTS * (1 + (uint64_t)run_ahead(runner, unit, thread, horizon - unit->clock));
    processor->due[number] = plan(unit);
}

void ahead_run(Processor *processor, Runner *runner, uint64_t horizon) {
    Board *board = processor->board;
    for (uint64_t tick = processor_next_event(processor); tick < board->until;
         tick = processor_following_tick(processor)) {
        processor->now = tick;
        if (UNLIKELY(processor->deadline <= tick)) {
            threads_expire(processor);
            ahead_admit(processor, tick);
        }
        const uint64_t *due = processor->due;
        unsigned units = (unsigned)((due[0] == tick) | (due[1] == tick) << 1 | (due[2] == tick) << 2 |
                                    (due[3] == tick) << 3);
        board->lone_turn = (units & (units - 1)) == 0;
        FOR_EACH_BIT(number, units) give_turn(processor, number, runner, horizon);
        switch_settle(processor);
        admit(processor, tick + 1);
    }
}

void ahead_catch_up(Processor *processor, uint64_t tick) {
    if (processor->halted) tick = earlier(tick, processor->now + 1);
    for (unsigned number = 0; number < UNITS; number++)
        turns_catch_up(&processor->units[number], earlier(tick, processor->due[number]));
}
