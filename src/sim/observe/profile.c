#include "sim/observe/profile.h"

#include <stdlib.h>

#define NO_RETURN UINT32_MAX

enum { MOST_FRAMES_LEFT_AT_ONCE = 64 };

typedef struct Frame {
    CodeId from, function;
    uint32_t return_ip; // NO_RETURN if it was entered by a jump
    uint32_t edge;      // NO_NAME if its cost is not to be recorded
    uint64_t entered;   // the thread's instructions by then
    uint64_t functions; // a bit from the hash of each function up to here
} Frame;

typedef struct CallStack {
    Buffer frames;
    uint64_t instructions; // that have passed the filter
    CodeId last;
    uint32_t return_ip; // if the last instruction was CALL, else 0
} CallStack;

static size_t depth_of(const CallStack *stack) {
    return BUFFER_COUNT(&stack->frames, Frame);
}

static Frame *frame_at(const CallStack *stack, size_t depth) {
    return (Frame *)stack->frames.data + depth - 1;
}

static CallEdge *edge_at(const Profile *profile, uint32_t number) {
    return (CallEdge *)profile->edges.data + number;
}

static uint32_t find_edge(Profile *profile, CodeId from, CodeId function) {
    const CodeId key[] = {from, function};
    uint32_t number = intern_find(&profile->edge_keys, (const char *)key, sizeof key);
    if (number != NO_NAME) return number;
    if (intern_count(&profile->edge_keys) < MAX_CALL_EDGES &&
        buffer_reserve(&profile->edges, sizeof(CallEdge)))
        number = intern_add(&profile->edge_keys, (const char *)key, sizeof key);
    if (number == NO_NAME)
        profile->calls_are_cut = true;
    else
        buffer_append(&profile->edges, &(CallEdge){from, function, 0, 0}, sizeof(CallEdge));
    return number;
}

// Frames

static void unwind(Profile *profile, CallStack *stack, size_t depth) {
    for (; depth_of(stack) > depth; stack->frames.size -= sizeof(Frame)) {
        const Frame *frame = frame_at(stack, depth_of(stack));
        if (frame->edge != NO_NAME)
            edge_at(profile, frame->edge)->instructions += stack->instructions - frame->entered;
        stack->last = frame->from;
    }
}

static uint64_t function_bit(CodeId function) {
    return UINT64_C(1) << (function * 0x9E3779B1u >> 26);
}

static bool is_active(const CallStack *stack, CodeId function) {
    for (size_t depth = depth_of(stack); depth && frame_at(stack, depth)->functions & function_bit(function);
         depth--)
        if (frame_at(stack, depth)->function == function) return true;
    return false;
}

// A stack that cannot grow starts afresh. So does one that is deeper than memory: its calls never return.
static void make_room(Profile *profile, CallStack *stack) {
    size_t before = stack->frames.capacity;
    if (stack->frames.size + sizeof(Frame) < before) return;
    bool may_grow = !depth_of(stack) || (depth_of(stack) < MEMORY_WORDS && profile->frames < MAX_FRAMES);
    if (!may_grow || !buffer_reserve(&stack->frames, sizeof(Frame))) {
        profile->calls_are_cut |= depth_of(stack) < MEMORY_WORDS;
        unwind(profile, stack, 0);
    }
    profile->frames += (stack->frames.capacity - before) / sizeof(Frame);
}

static void enter(Profile *profile, CallStack *stack, CodeId code_id, bool counts) {
    make_room(profile, stack);
    CodeId function = profile->costs[code_id].function;
    size_t depth = depth_of(stack);
    CodeId from = depth ? stack->last : NO_CODE_ID;
    bool is_local = depth && code_id != function && frame_at(stack, depth)->function == function;
    uint32_t edge = is_local ? NO_NAME : find_edge(profile, from, function);
    if (edge != NO_NAME) edge_at(profile, edge)->calls += counts;
    Frame frame = {from,
                   function,
                   stack->return_ip ? stack->return_ip : NO_RETURN,
                   is_active(stack, function) ? NO_NAME : edge,
                   stack->instructions,
                   (depth ? frame_at(stack, depth)->functions : 0) | function_bit(function)};
    buffer_append(&stack->frames, &frame, sizeof frame);
}

// Code that loops through several labels comes back to a function that it has jumped out of.
static bool jump_back(Profile *profile, CallStack *stack, CodeId function) {
    for (size_t depth = depth_of(stack); depth; depth--) {
        if (frame_at(stack, depth)->function == function) {
            unwind(profile, stack, depth);
            return true;
        }
        if (frame_at(stack, depth)->return_ip != NO_RETURN) break;
    }
    return false;
}

static void return_to(Profile *profile, CallStack *stack, uint32_t ip) {
    for (size_t depth = depth_of(stack); depth && depth_of(stack) - depth < MOST_FRAMES_LEFT_AT_ONCE;
         depth--) {
        if (frame_at(stack, depth)->return_ip != ip) continue;
        unwind(profile, stack, depth - 1);
        return;
    }
}

// Turns

// Code without labels belongs to the function that first runs it, and a call or a start begins a new one.
static CodeId choose_function(const Profile *profile, const CallStack *stack, CodeId code_id) {
    Location location = code_index_locate(&profile->code_index, code_id);
    if (location.in_rom) return ROM_CODE_ID;
    if (location.place.function) return code_id - location.address + location.place.function_address;
    if (stack->return_ip || !depth_of(stack)) return code_id;
    CodeId running = frame_at(stack, depth_of(stack))->function;
    return running / CODE_IDS_PER_IMAGE == code_id / CODE_IDS_PER_IMAGE ? running : code_id;
}

static void complete(Profile *profile, CallStack *stack, CodeId code_id, bool counts) {
    if (code_id_is_in_rom(stack->last) && !code_id_is_in_rom(code_id)) unwind(profile, stack, 0);
    CodeCost *cost = &profile->costs[code_id];
    if (!cost->has_run) *cost = (CodeCost){0, choose_function(profile, stack, code_id), true};
    if (stack->return_ip || !jump_back(profile, stack, cost->function))
        enter(profile, stack, code_id, counts);
    cost->instructions += counts;
    stack->instructions += counts;
    profile->total += counts;
    stack->last = code_id;
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    Profile *profile = context;
    const Filter *filter = profile->scope.filter;
    if (turn->outcome == OUTCOME_BLOCKED || !ranges_hold(&filter->processors, processor->index)) return;
    CallStack *stack = thread_table_get(&profile->stacks, processor->index, thread->index, sizeof *stack);
    if (!stack) return;
    profile->units_seen_at_reset += processor->now == 0;
    bool goes_on = turn->outcome == OUTCOME_DONE;
    if (goes_on || turn->outcome == CAUSE_STOP)
        complete(profile, stack, code_index_find(&profile->code_index, processor, thread, turn->ip),
                 ranges_hold(&filter->ticks, processor->now));
    stack->return_ip = goes_on && turn->opcode == OP_CALL ? turn->ip + 1 : 0;
    if (!goes_on)
        unwind(profile, stack, 0);
    else if (turn->opcode == OP_JUMP)
        return_to(profile, stack, thread->ip);
}

bool profile_init(Profile *profile, const ObservationScope *scope) {
    *profile = (Profile){.scope = *scope, .observer = {.context = profile, .turn = on_turn}};
    if (!code_index_init(&profile->code_index, scope->symbolizer)) return false;
    profile->costs = calloc(profile->code_index.count, sizeof(CodeCost));
    return profile->costs && thread_table_init(&profile->stacks, scope_processors(scope));
}

// No observer sees the one instruction that a dormant unit has completed in tick 0.
static void count_dormant_units(Profile *profile) {
    const Filter *filter = profile->scope.filter;
    if (!ranges_hold(&filter->ticks, 0)) return;
    uint64_t units = UNITS * ranges_overlap(&filter->processors, 0, scope_processors(&profile->scope)) -
                     profile->units_seen_at_reset;
    profile->costs[ROM_CODE_ID] =
        (CodeCost){profile->costs[ROM_CODE_ID].instructions + units, ROM_CODE_ID, true};
    profile->total += units;
    uint32_t edge = find_edge(profile, NO_CODE_ID, ROM_CODE_ID);
    if (edge == NO_NAME) return;
    edge_at(profile, edge)->calls += units;
    edge_at(profile, edge)->instructions += units;
}

static void finish_stack(void *profile, UNUSED uint32_t processor, UNUSED unsigned row, void *stack) {
    unwind(profile, stack, 0);
}

bool profile_finish(Profile *profile, uint64_t ticks) {
    thread_table_visit(&profile->stacks, finish_stack, profile);
    if (ticks) count_dormant_units(profile);
    return !profile->stacks.failed;
}

static void free_stack(UNUSED void *context, UNUSED uint32_t processor, UNUSED unsigned row, void *stack) {
    buffer_free(&((CallStack *)stack)->frames);
}

void profile_free(Profile *profile) {
    thread_table_visit(&profile->stacks, free_stack, NULL);
    thread_table_free(&profile->stacks);
    code_index_free(&profile->code_index);
    free(profile->costs);
    buffer_free(&profile->edges);
    intern_free(&profile->edge_keys);
}
