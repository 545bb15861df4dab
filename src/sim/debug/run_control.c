#include "sim/debug/run_control.h"

static void run(Debugger *debugger, uint64_t until) {
    const Lookout *lookout = &debugger->lookout;
    debugger->travelling = true;
    while (!debugger->interrupted && !debugger->quitting && session_now(debugger) < until &&
           !network_has_ended(session_network(debugger)) &&
           !(lookout->direction == LOOK_FORWARDS && lookout->sighting.count)) {
        lookout_refresh(&debugger->lookout);
        history_advance(&debugger->history, until);
        session_attend(debugger);
    }
    debugger->travelling = false;
}

void travel_forwards(Debugger *debugger, Goal goal) {
    debugger->lookout.goal = goal;
    lookout_look(&debugger->lookout, LOOK_FORWARDS);
    run(debugger, NEVER);
}

void travel_to(Debugger *debugger, uint64_t tick) {
    lookout_look(&debugger->lookout, LOOK_NOWHERE);
    history_approach(&debugger->history, tick);
    run(debugger, tick);
}

static bool is_before_goal(const void *lookout) {
    return lookout_is_before_goal(lookout);
}

// Replays from each snapshot to the next, the latest first, until one such stretch holds a reason to stop.
void travel_backwards(Debugger *debugger, Goal goal) {
    History *history = &debugger->history;
    Lookout *lookout = &debugger->lookout;
    uint64_t end = session_now(debugger),
             floor = end >= debugger->program_start ? debugger->program_start : 0;
    lookout->goal = goal;
    lookout_look(lookout, LOOK_BACKWARDS);
    if (goal.kind != GOAL_NONE) end = history_bisect(history, is_before_goal, lookout);
    while (end > history_oldest(history) && end >= floor && !lookout->sighting.count &&
           session_attend(debugger)) {
        history_approach(history, end - 1);
        uint64_t start = session_now(debugger);
        run(debugger, end);
        end = start;
    }
    Sighting found = lookout->sighting;
    if (debugger->interrupted) found = (Sighting){.backwards = true};
    uint64_t fallback = debugger->interrupted ? session_now(debugger) : later(floor, history_oldest(history));
    travel_to(debugger, found.count ? found.tick : fallback);
    if (!found.count || session_now(debugger) == found.tick) lookout->sighting = found;
}
