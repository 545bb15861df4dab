#include "sim/debug/run/goal.h"

#include "isa/opcodes.h"
#include "isa/stack_map.h"

// Compiled code calls a WAIT just before the CALL, only to give the events an address to come back to.
static bool only_waits(const Symbolizer *symbolizer, CodeSite call) {
    Location location = symbolizer_locate(symbolizer, call);
    return location.program && is_call_of_wait(&location.program->image, location.address);
}

static bool follows_call(const Unit *unit, uint32_t ip) {
    return ip > 0 && ip <= CODE_END && unit_opcode(unit, ip - 1) == OP_CALL;
}

Arrival arrival_of(const View *view, const TurnSeen *turn) {
    const Thread *thread = view->thread;
    CodeSite to = site_in_thread(view->processor, thread, thread->ip);
    if (!turn || has_left_rom(thread, turn))
        return (Arrival){to, to, thread->sp, thread->sp, TRANSFER_BEGINNING};
    Arrival arrival = {site_in_thread(view->processor, thread, turn->ip), to, turn->sp, thread->sp,
                       TRANSFER_PLAIN};
    if (turn->opcode == OP_JUMP && follows_call(processor_unit_of(view->processor, thread), thread->ip)) {
        arrival.from = site_in_thread(view->processor, thread, thread->ip - 1);
        arrival.transfer = TRANSFER_RETURN;
    }
    if (turn->opcode == OP_CALL) arrival.transfer = TRANSFER_CALL;
    if (arrival.transfer != TRANSFER_PLAIN && only_waits(view->symbolizer, arrival.from))
        arrival.transfer = TRANSFER_PLAIN;
    return arrival;
}

void goal_keep_to_frame(StepGoal *goal, const Buffer *frames, size_t index) {
    const Frame *frame = stack_frame(frames, index);
    goal->over_calls = true;
    goal->frame = *frame;
    goal->callers = frame;
    goal->caller_count = BUFFER_COUNT(frames, Frame) - index;
    goal->call = (PendingCall){0, frame->ip, frame->base};
    for (size_t i = 0; i < index; i++)
        goal->call.nesting += !stack_frame(frames, i)->inlined && stack_frame(frames, i + 1)->ip == frame->ip;
}

// Pending calls

static bool is_in_a_caller(const StepGoal *goal, const Location *location) {
    for (const Frame *caller = goal->callers; caller < goal->callers + goal->caller_count; caller++)
        if (caller->location.program == location->program &&
            caller->location.place.function_address == location->place.function_address)
            return true;
    return false;
}

// Where the thread stands when the pending call is over: after it, or backwards before it.
static uint32_t end_of_call(const StepGoal *goal) {
    return goal->call.ip + (goal->direction == LOOK_FORWARDS);
}

// For a known base. A return may also skip frames, as longjmp does.
static bool is_out_of_call(const StepGoal *goal, const Symbolizer *symbolizer, CodeSite site, uint32_t sp,
                           bool by_return) {
    bool may_skip = by_return && goal->direction == LOOK_FORWARDS;
    if (site.ip != end_of_call(goal) && !may_skip) return false;
    Frame frame = frame_innermost(symbolizer, site, sp);
    if (site.ip == end_of_call(goal)) return frame.base >= goal->call.base || !frame.base;
    return frame.base >= goal->call.base && is_in_a_caller(goal, &frame.location);
}

// Follows the arrival in the goal's direction, in which a return is a call's beginning when going backwards.
static void follow_calls(StepGoal *goal, const Symbolizer *symbolizer, const Arrival *arrival) {
    bool forwards = goal->direction == LOOK_FORWARDS;
    bool enters = arrival->transfer == (forwards ? TRANSFER_CALL : TRANSFER_RETURN);
    bool leaves = arrival->transfer == (forwards ? TRANSFER_RETURN : TRANSFER_CALL);
    PendingCall *call = &goal->call;
    if (call->nesting) {
        if (!call->base && arrival->from.ip == call->ip) call->nesting = call->nesting + enters - leaves;
    } else if (enters) {
        Frame caller = forwards ? frame_innermost(symbolizer, arrival->from, arrival->sp_before)
                                : frame_innermost(symbolizer, arrival->to, arrival->sp);
        *call = (PendingCall){1, arrival->from.ip, caller.base};
    } else if (leaves) {
        goal->frame = frame_innermost(symbolizer, arrival->from, 0);
        goal->leaves_inlined_call = false;
    }
}

// Lines

static bool is_in_chain(Frame chain, uint32_t routine) {
    while (chain.routine != routine && chain.inlined) chain = frame_inlined_into(&chain);
    return chain.routine == routine;
}

// Leaves the inlined calls that are not in the chain, and those of the library. Gives their number.
static uint32_t leave_other_calls(Frame *frame, const Frame *chain) {
    uint32_t count = 0;
    for (; frame->inlined && (frame->owner != OWNER_USER || !is_in_chain(*chain, frame->routine)); count++)
        *frame = frame_inlined_into(frame);
    return count;
}

// An inlined call belongs to the line that makes it, until a step enters it.
static bool begins_line(StepGoal *goal, const Symbolizer *symbolizer, const Arrival *arrival,
                        uint32_t *unentered) {
    Frame innermost = frame_innermost(symbolizer, arrival->to, 0), to = innermost;
    if (!to.location.place.line) return false;
    // The program's first line is the one that opens its first function.
    if (lines_is_in_prologue(&to.location)) return goal->follows_starts && to.owner == OWNER_USER;
    Frame from = frame_innermost(symbolizer, arrival->from, 0);
    bool is_first = arrival->transfer == TRANSFER_CALL || arrival->transfer == TRANSFER_BEGINNING ||
                    lines_is_in_prologue(&from.location);
    from = lines_last_with_line(symbolizer, from);
    *unentered = leave_other_calls(&to, is_first           ? &(Frame){.routine = NO_SCOPE}
                                        : goal->over_calls ? &goal->frame
                                                           : &from);
    if (to.owner != OWNER_USER) return false;
    goal->frame = to;
    leave_other_calls(&from, &to);
    if (is_first || !lines_match(&from.location.place, &to.location.place)) return true;
    if (goal->over_calls || !*unentered) return false;
    return frame_outside(innermost, --*unentered).owner == OWNER_USER;
}

static bool is_outside_inlined_call(const StepGoal *goal, const Symbolizer *symbolizer,
                                    const Arrival *arrival, uint32_t *unentered) {
    Frame to = frame_innermost(symbolizer, arrival->to, 0);
    if (goal->leaves_inlined_call && (!to.location.place.line || is_in_chain(to, goal->frame.routine)))
        return false;
    *unentered = leave_other_calls(&to, &goal->frame);
    return true;
}

bool goal_is_reached(StepGoal *goal, const Symbolizer *symbolizer, const Arrival *arrival,
                     uint32_t *unentered) {
    *unentered = 0;
    if (arrival->transfer == TRANSFER_BEGINNING && goal->direction == LOOK_BACKWARDS) return true;
    if (goal->over_calls) {
        if (goal->direction == LOOK_FORWARDS) follow_calls(goal, symbolizer, arrival);
        if (goal->call.nesting && goal->call.base &&
            is_out_of_call(goal, symbolizer, arrival->to, arrival->sp, arrival->transfer == TRANSFER_RETURN))
            goal->call.nesting = 0;
        if (goal->call.nesting) return false;
    }
    if (goal->kind == GOAL_LINE) return begins_line(goal, symbolizer, arrival, unentered);
    return !goal->over_calls || is_outside_inlined_call(goal, symbolizer, arrival, unentered);
}

void goal_undo(StepGoal *goal, const Symbolizer *symbolizer, const Arrival *arrival) {
    if (goal->over_calls) follow_calls(goal, symbolizer, arrival);
}

// The fast engines

bool goal_allows_bursts(const StepGoal *goal) {
    return !goal->call.nesting || goal->call.base;
}

static void mark_returns(const Frame *frame, bool *stop_at) {
    const Location *location = &frame->location;
    if (!location->place.function) return;
    const Assembly *program = location->program;
    uint32_t start = location->place.function_address;
    for (uint32_t address = start; address / 4 < program->image.count; address++) {
        if (opcode_at(program->image.words, address) != OP_CALL) continue;
        if (symbols_place(program->symbols, address).function_address != start) break;
        stop_at[(address + 1 + frame->ip - location->address) % CODE_END] = true;
    }
}

void goal_mark_stops(const StepGoal *goal, bool *stop_at) {
    if (!goal->call.nesting) return;
    stop_at[end_of_call(goal) % CODE_END] = true;
    for (size_t i = 0; goal->direction == LOOK_FORWARDS && i < goal->caller_count; i++)
        if (i == 0 || goal->callers[i].ip != goal->callers[i - 1].ip)
            mark_returns(&goal->callers[i], stop_at);
}

bool goal_may_be_near(const StepGoal *goal, const View *view) {
    const Thread *thread = view->thread;
    CodeSite site = site_in_thread(view->processor, thread, thread->ip);
    if (goal->call.nesting)
        return is_out_of_call(goal, view->symbolizer, site, thread->sp,
                              follows_call(processor_unit_of(view->processor, thread), thread->ip));
    return goal->over_calls || goal->kind == GOAL_INSTRUCTION ||
           symbolizer_locate(view->symbolizer, site).place.line;
}
