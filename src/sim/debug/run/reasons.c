#include "sim/debug/run/reasons.h"

#include <stdlib.h>

void reasons_add(StopReasons *reasons, uint64_t tick, StopReason stop) {
    reasons->tick = tick;
    if (reasons->count < MAX_STOPS) {
        reasons->stops[reasons->count++] = stop;
        return;
    }
    reasons->others++;
    if (stop.kind >= STOP_THREAD_END) reasons->stops[MAX_STOPS - 1] = stop; // the step must not get lost
}

static int compare_events(const void *first, const void *second) {
    const Event *a = first, *b = second;
    if (a->tick != b->tick) return a->tick < b->tick ? -1 : 1;
    if (a->is_store != b->is_store) return a->is_store ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static bool is_reason(const Judge *judge, Event *event) {
    const Symbolizer *symbolizer = judge->symbolizer;
    if (event->stop.kind == STOP_POINT) {
        Breakpoint *point = points_find(judge->points, event->stop.point);
        if (!point->ignored) return true;
        point->ignored--;
        return false;
    }
    if (event->stop.kind != STOP_GOAL) return true;
    if (event->is_present && event->arrival.transfer == TRANSFER_BEGINNING) {
        event->stop.kind = STOP_FIRST_INSTRUCTION;
        return true;
    }
    bool reached = !event->is_present &&
                   goal_is_reached(judge->goal, symbolizer, &event->arrival, &event->stop.unentered);
    goal_undo(judge->goal, symbolizer, &event->arrival);
    return reached;
}

bool reasons_judge(StopReasons *reasons, const Judge *judge, Buffer *events) {
    Event *list = events->data;
    size_t count = BUFFER_COUNT(events, Event);
    unsigned before = reasons->count;
    if (count) qsort(list, count, sizeof *list, compare_events);
    for (size_t first = count, end = count; first && reasons->count == before; end = first) {
        while (first && list[first - 1].tick == list[end - 1].tick) first--;
        for (Event *event = list + first; event < list + end; event++)
            if (is_reason(judge, event))
                reasons_add(reasons, event->stop.kind == STOP_FIRST_INSTRUCTION ? judge->origin : event->tick,
                            event->stop);
    }
    buffer_free(events);
    return reasons->count > before;
}
