#include "sim/debug/call_stack.h"

#include <string.h>

#include "sim/debug/lines.h"

enum {
    FIRST_CAPACITY = 8,
    MAX_CALLS = MEMORY_WORDS, // more cannot all have a return address
    MOST_SKIPPED = 64,        // calls that one JUMP is seen to return from
    NEARBY = 8,               // opcodes
};

void calls_open(Calls *calls, Network *network, const Symbolizer *symbolizer) {
    PartitionState *state = &network->partitions[0].state;
    *calls = (Calls){state, symbolizer,
                     partition_allocate(state, setup_processors(&network->setup) * sizeof(CallStack *))};
}

static CallStack *find_stack(const Calls *calls, ThreadId thread) {
    CallStack *stacks = calls->stacks ? calls->stacks[thread.processor] : NULL;
    return stacks ? &stacks[thread.index] : NULL;
}

static CallStack *need_stack(Calls *calls, const Processor *processor, const Thread *thread) {
    CallStack **stacks = &calls->stacks[processor->index];
    if (!*stacks) *stacks = partition_allocate(calls->state, THREADS * sizeof(CallStack));
    return find_stack(calls, thread_id_of(processor, thread));
}

CallStack calls_of(const Calls *calls, ThreadId thread) {
    const CallStack *stack = find_stack(calls, thread);
    return stack ? *stack : (CallStack){0};
}

static bool make_room(CallStack *stack, PartitionState *state) {
    if (stack->count == MAX_CALLS) {
        stack->count /= 2;
        memmove(stack->calls, stack->calls + stack->count, stack->count * sizeof(Call));
        return true;
    }
    uint32_t capacity = stack->capacity ? 2 * stack->capacity : FIRST_CAPACITY;
    Call *grown = partition_allocate(state, capacity * sizeof(Call));
    if (!grown) return false;
    if (stack->count) memcpy(grown, stack->calls, stack->count * sizeof(Call));
    stack->calls = grown;
    stack->capacity = capacity;
    return true;
}

// Compiled code calls a WAIT just before it, only to give the events an address to come back to.
static bool stays_in_function(const Calls *calls, const Processor *processor, const Thread *thread,
                              uint32_t from) {
    if (from - thread->ip > NEARBY) return false;
    Place target = locate_in_thread(calls->symbolizer, processor, thread, thread->ip).place;
    Location caller = locate_in_thread(calls->symbolizer, processor, thread, from);
    return target.function && target.function == caller.place.function &&
           target.label_address != caller.address - (from - thread->ip);
}

Transfer calls_enter(Calls *calls, const Processor *processor, const Thread *thread, uint32_t from) {
    if (stays_in_function(calls, processor, thread, from)) return TRANSFER_PLAIN;
    CallStack *stack = need_stack(calls, processor, thread);
    if (stack && (stack->count < stack->capacity || make_room(stack, calls->state)))
        stack->calls[stack->count++] = (Call){thread->cycles, from};
    return TRANSFER_CALL;
}

Transfer calls_leave(Calls *calls, const Processor *processor, const Thread *thread) {
    CallStack *stack = find_stack(calls, thread_id_of(processor, thread));
    for (uint32_t left = 1; stack && left <= stack->count && left <= MOST_SKIPPED; left++) {
        if (stack->calls[stack->count - left].ip + 1 != thread->ip) continue;
        stack->count -= left;
        return TRANSFER_RETURN;
    }
    return TRANSFER_PLAIN;
}

void calls_begin(Calls *calls, const Processor *processor, const Thread *thread) {
    CallStack *stack = need_stack(calls, processor, thread);
    if (!stack) return;
    stack->count = 0;
    stack->first_cycles = thread->cycles;
}
