#include "sim/debug/run_control.h"

static void run(Debugger *debugger, uint64_t until) {
    const Breakpoints *breakpoints = &debugger->breakpoints;
    debugger->running = true;
    while (!debugger->interrupted && !debugger->quitting && session_now(debugger) < until &&
           !network_has_ended(session_network(debugger)) &&
           !(breakpoints->direction == LOOK_FORWARDS && breakpoints->reasons.count)) {
        breakpoints_refresh(&debugger->breakpoints);
        history_advance(&debugger->history, until);
        session_attend(debugger);
    }
    debugger->running = false;
}

void run_forwards(Debugger *debugger, StepGoal goal) {
    debugger->breakpoints.goal = goal;
    breakpoints_search(&debugger->breakpoints, LOOK_FORWARDS);
    run(debugger, NEVER);
}

void run_to(Debugger *debugger, uint64_t tick) {
    breakpoints_search(&debugger->breakpoints, LOOK_NOWHERE);
    history_approach(&debugger->history, tick);
    run(debugger, tick);
}

static bool is_before_goal(const void *breakpoints) {
    return breakpoints_is_before_goal(breakpoints);
}

// Replays from each snapshot to the next, the latest first, until one such stretch holds a reason to stop.
void run_backwards(Debugger *debugger, StepGoal goal) {
    History *history = &debugger->history;
    Breakpoints *breakpoints = &debugger->breakpoints;
    uint64_t end = session_now(debugger),
             floor = end >= debugger->program_start ? debugger->program_start : 0;
    breakpoints->goal = goal;
    breakpoints_search(breakpoints, LOOK_BACKWARDS);
    if (goal.kind != GOAL_NONE) end = history_bisect(history, is_before_goal, breakpoints);
    while (end > history_oldest(history) && end >= floor && !breakpoints->reasons.count &&
           session_attend(debugger)) {
        history_approach(history, end - 1);
        uint64_t start = session_now(debugger);
        run(debugger, end);
        end = start;
    }
    StopReasons found = breakpoints->reasons;
    if (debugger->interrupted) found = (StopReasons){.backwards = true};
    uint64_t fallback = debugger->interrupted ? session_now(debugger) : later(floor, history_oldest(history));
    run_to(debugger, found.count ? found.tick : fallback);
    if (!found.count || session_now(debugger) == found.tick) breakpoints->reasons = found;
}
