#include "races.h"

#include <stdlib.h>

#include "sim/machine/processor.h"

// The latest access, and the latest by another slot than that. Times are ticks plus one.
typedef struct Latest {
    uint64_t time, other_time;
    unsigned slot;
} Latest;

typedef struct UnitAccesses {
    Latest uses[MEMORY_WORDS], stores[MEMORY_WORDS];
    uint64_t ahead_since[SLOTS]; // a fast engine may do a thread's accesses as early as this
    Word top[SLOTS];             // of the stack, before the thread's next turn
} UnitAccesses;

static UnitAccesses *accesses_of(Races *races, const Processor *processor, const Thread *thread) {
    UnitAccesses **accesses = &races->units[processor->index * UNITS + thread_unit(thread)];
    if (!*accesses) *accesses = calloc(1, sizeof **accesses);
    if (!*accesses) abort();
    return *accesses;
}

static void note(Latest *latest, unsigned slot, uint64_t time) {
    if (latest->slot != slot) latest->other_time = latest->time;
    latest->time = time;
    latest->slot = slot;
}

static void touch(Races *races, UnitAccesses *unit, unsigned slot, uint64_t time, Word address, bool stores) {
    if (address >= MEMORY_WORDS) return;
    const Latest *rival = stores ? &unit->uses[address] : &unit->stores[address];
    races->found |= (rival->slot == slot ? rival->other_time : rival->time) > unit->ahead_since[slot];
    note(&unit->uses[address], slot, time);
    if (stores) note(&unit->stores[address], slot, time);
}

// The word that the instruction names with its operand, or MEMORY_WORDS.
static Word addressed(const Thread *thread, const TurnSeen *turn, Word operand) {
    Word constant = operand + thread->lc0 + POOL_OFFSET, data = operand + thread->ld0 + POOL_OFFSET;
    if (turn->outcome != OUTCOME_DONE || opcode_info(turn->opcode).class != CLASS_MEMORY) return MEMORY_WORDS;
    if (turn->opcode == OP_LDX || turn->opcode == OP_STX)
        return turn->sp + opcode_info(turn->opcode).pops + operand;
    if (turn->opcode != OP_LDC) return data;
    return (int32_t)constant < (int32_t)thread->lc1 ? constant : data - (thread->lc1 - thread->lc0);
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    Races *races = context;
    UnitAccesses *unit = accesses_of(races, processor, thread);
    unsigned slot = thread_slot(thread);
    uint64_t time = processor->now + 1;
    OpcodeInfo info = opcode_info(turn->opcode);
    if (turn->outcome != CAUSE_BAD_IP) touch(races, unit, slot, time, turn->ip / 4, false);
    for (uint32_t i = 0; i < info.pops && turn->sp + i < thread->ld1; i++)
        touch(races, unit, slot, time, turn->sp + i, false);
    for (uint32_t i = 0; turn->outcome == OUTCOME_DONE && i < info.pushes; i++)
        touch(races, unit, slot, time, thread->sp + i, true);
    bool only_loads = turn->opcode == OP_LD || turn->opcode == OP_LDX || turn->opcode == OP_LDC;
    touch(races, unit, slot, time, addressed(thread, turn, unit->top[slot]), !only_loads);
    if (info.class == CLASS_VISIBLE) unit->ahead_since[slot] = time;
    unit->top[slot] = unit_load(processor_unit_of(processor, thread), thread->sp);
}

static void on_ready(void *context, const Processor *processor, const Thread *thread, uint64_t tick) {
    Races *races = context;
    accesses_of(races, processor, thread)->ahead_since[thread_slot(thread)] = tick;
}

void races_init(Races *races) {
    *races = (Races){.observer = {.context = races, .turn = on_turn, .ready = on_ready}};
}

void races_free(Races *races) {
    for (size_t i = 0; i < COUNT_OF(races->units); i++) free(races->units[i]);
}
