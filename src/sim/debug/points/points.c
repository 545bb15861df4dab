#include "sim/debug/points/points.h"

#include <string.h>

Breakpoint *points_add(Points *points, Breakpoint *point, Error *error) {
    point->number = points->made + 1;
    if (point->sites.failed || point->description.failed || point->condition.failed ||
        !buffer_append(&points->list, point, sizeof *point)) {
        point_free(point);
        error_format(error, "out of memory");
        return NULL;
    }
    points->made++;
    return points_end(points) - 1;
}

Breakpoint *points_find(const Points *points, uint64_t number) {
    FOR_EACH_POINT(point, points) {
        if (point->number == number) return point;
    }
    return NULL;
}

void point_free(Breakpoint *point) {
    buffer_free(&point->sites);
    watchpoint_free(&point->watch);
    buffer_free(&point->description);
    buffer_free(&point->condition);
}

void points_delete(Points *points, Breakpoint *point) {
    point_free(point);
    memmove(point, point + 1, (size_t)(points_end(points) - (point + 1)) * sizeof *point);
    points->list.size -= sizeof *point;
}

void points_free(Points *points) {
    FOR_EACH_POINT(point, points) point_free(point);
    buffer_free(&points->list);
}

const char *point_title(const Breakpoint *point) {
    if (point->kind == POINT_BREAK) return point->temporary ? "Temporary breakpoint" : "Breakpoint";
    return point->kind == POINT_WATCH ? "Watchpoint" : "Catchpoint";
}

const Site *point_site_at(const Breakpoint *point, uint32_t ip, const Location *location) {
    const Site *sites = point->sites.data;
    for (size_t i = 0; i < BUFFER_COUNT(&point->sites, Site); i++)
        if (sites[i].program ? sites[i].program == location->program && sites[i].address == location->address
                             : sites[i].address == ip)
            return &sites[i];
    return NULL;
}

bool point_test(const Breakpoint *point, View view, const Site *site, bool *holds, Error *error) {
    *holds = true;
    if (!point->condition.size) return true;
    Frame frame;
    if (site && site->unentered) {
        frame = frame_outside(stack_innermost(&view), site->unentered);
        view.frame = &frame;
    }
    if (point->kind == POINT_WATCH) watchpoint_enter_frame(&point->watch, &view, &frame);
    const char *text = point->condition.data;
    Value value;
    return expression_evaluate(&view, &text, &value, error) && value_truth(&view, value, holds, error);
}
