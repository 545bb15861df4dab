#include "sim/observe/profile.h"

#include <stdlib.h>

#define NO_RETURN UINT32_MAX

enum { MOST_FRAMES_LEFT_AT_ONCE = 64 };

typedef struct Frame {
    Spot from, function;
    uint32_t return_ip; // NO_RETURN if it was entered by a jump
    uint32_t edge;      // NO_NAME if its cost is not to be recorded
    uint64_t entered;   // the thread's instructions by then
    uint64_t functions; // a bit from the hash of each function up to here
} Frame;

typedef struct CallStack {
    Buffer frames;
    uint64_t instructions; // that have passed the filter
    Spot last;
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

static uint32_t find_edge(Profile *profile, Spot from, Spot function) {
    const Spot key[] = {from, function};
    uint32_t number = names_find(&profile->edge_keys, (const char *)key, sizeof key);
    if (number != NO_NAME) return number;
    if (names_count(&profile->edge_keys) < MAX_CALL_EDGES &&
        buffer_reserve(&profile->edges, sizeof(CallEdge)))
        number = names_add(&profile->edge_keys, (const char *)key, sizeof key);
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

static uint64_t function_bit(Spot function) {
    return UINT64_C(1) << (function * 0x9E3779B1u >> 26);
}

static bool is_active(const CallStack *stack, Spot function) {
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

static void enter(Profile *profile, CallStack *stack, Spot spot, bool counts) {
    make_room(profile, stack);
    Spot function = profile->costs[spot].function;
    size_t depth = depth_of(stack);
    Spot from = depth ? stack->last : NO_SPOT;
    bool is_local = depth && spot != function && frame_at(stack, depth)->function == function;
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
static bool jump_back(Profile *profile, CallStack *stack, Spot function) {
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
static Spot choose_function(const Profile *profile, const CallStack *stack, Spot spot) {
    Location location = spots_locate(&profile->spots, spot);
    if (location.in_rom) return ROM_SPOT;
    if (location.place.function) return spot - location.address + location.place.function_address;
    if (stack->return_ip || !depth_of(stack)) return spot;
    Spot running = frame_at(stack, depth_of(stack))->function;
    return running / SPOTS_PER_IMAGE == spot / SPOTS_PER_IMAGE ? running : spot;
}

static void complete(Profile *profile, CallStack *stack, Spot spot, bool counts) {
    if (spot_is_in_rom(stack->last) && !spot_is_in_rom(spot)) unwind(profile, stack, 0);
    SpotCost *cost = &profile->costs[spot];
    if (!cost->has_run) *cost = (SpotCost){0, choose_function(profile, stack, spot), true};
    if (stack->return_ip || !jump_back(profile, stack, cost->function)) enter(profile, stack, spot, counts);
    cost->instructions += counts;
    stack->instructions += counts;
    profile->total += counts;
    stack->last = spot;
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    Profile *profile = context;
    const Filter *filter = profile->scope.filter;
    if (turn->outcome == OUTCOME_BLOCKED || !ranges_hold(&filter->processors, processor->index)) return;
    CallStack *stack = roster_get(&profile->stacks, processor->index, thread->index, sizeof *stack);
    if (!stack) return;
    profile->units_seen_at_reset += processor->now == 0;
    bool goes_on = turn->outcome == OUTCOME_DONE;
    if (goes_on || turn->outcome == CAUSE_STOP)
        complete(profile, stack, spots_find(&profile->spots, processor, thread, turn->ip),
                 ranges_hold(&filter->ticks, processor->now));
    stack->return_ip = goes_on && turn->opcode == OP_CALL ? turn->ip + 1 : 0;
    if (!goes_on)
        unwind(profile, stack, 0);
    else if (turn->opcode == OP_JUMP)
        return_to(profile, stack, thread->ip);
}

bool profile_init(Profile *profile, const Scope *scope) {
    *profile = (Profile){.scope = *scope, .observer = {.context = profile, .turn = on_turn}};
    if (!spots_init(&profile->spots, scope->atlas)) return false;
    profile->costs = calloc(profile->spots.count, sizeof(SpotCost));
    return profile->costs && roster_init(&profile->stacks, scope_processors(scope));
}

// No observer sees the one instruction that a dormant unit has completed in tick 0.
static void count_dormant_units(Profile *profile) {
    const Filter *filter = profile->scope.filter;
    if (!ranges_hold(&filter->ticks, 0)) return;
    uint64_t units = UNITS * ranges_overlap(&filter->processors, 0, scope_processors(&profile->scope)) -
                     profile->units_seen_at_reset;
    profile->costs[ROM_SPOT] = (SpotCost){profile->costs[ROM_SPOT].instructions + units, ROM_SPOT, true};
    profile->total += units;
    uint32_t edge = find_edge(profile, NO_SPOT, ROM_SPOT);
    if (edge == NO_NAME) return;
    edge_at(profile, edge)->calls += units;
    edge_at(profile, edge)->instructions += units;
}

static void finish_stack(void *profile, UNUSED uint32_t processor, UNUSED unsigned seat, void *stack) {
    unwind(profile, stack, 0);
}

bool profile_finish(Profile *profile, uint64_t ticks) {
    roster_visit(&profile->stacks, finish_stack, profile);
    if (ticks) count_dormant_units(profile);
    return !profile->stacks.failed;
}

static void free_stack(UNUSED void *context, UNUSED uint32_t processor, UNUSED unsigned seat, void *stack) {
    buffer_free(&((CallStack *)stack)->frames);
}

void profile_free(Profile *profile) {
    roster_visit(&profile->stacks, free_stack, NULL);
    roster_free(&profile->stacks);
    spots_free(&profile->spots);
    free(profile->costs);
    buffer_free(&profile->edges);
    names_free(&profile->edge_keys);
}
