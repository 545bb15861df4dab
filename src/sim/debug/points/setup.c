#include "sim/debug/points/setup.h"

#include "sim/debug/command_words.h"
#include "sim/debug/points/linespec.h"

Location point_location(const Debugger *debugger, const Breakpoint *point) {
    return linespec_frame(debugger, *(const Site *)point->sites.data).location;
}

void point_describe_sites(const Debugger *debugger, Breakpoint *point) {
    Site site = *(const Site *)point->sites.data;
    Frame frame = linespec_frame(debugger, site);
    const Location *location = &frame.location;
    Buffer *words = &point->description;
    if (site.program && place_is_assembly(&location->place))
        location_append_nearest(words, location);
    else if (site.program)
        frame_append_label(words, &frame);
    if (!words->size) buffer_printf(words, "ip 0x%04x", site.address);
    if (site.program && location->place.line)
        buffer_printf(words, " (%s:%u)", location->place.file, location->place.line);
}

bool point_watch(const Debugger *debugger, Breakpoint *point, bool fixes_place, const char **text,
                 Error *error) {
    Watchpoint *watch = &point->watch;
    const char *start = *text;
    watch->thread = debugger->thread;
    if (!watchpoint_open(watch, session_view(debugger, debugger->thread), &debugger->frames, fixes_place,
                         text, error))
        return false;
    int length = (int)(*text - start);
    while (strchr(BLANKS, start[length - 1])) length--;
    bool is_address = watch->kind == WATCH_WORD && watch->place.home == HOME_NONE;
    buffer_printf(&point->description, "%s%.*s", is_address ? "the word at " : "", length, start);
    return true;
}

// It is enough if it makes sense at one site. At the others, it then stops the run and says why.
static bool check_condition(const Debugger *debugger, const Breakpoint *point, const char *text,
                            Error *error) {
    View view = session_view(debugger, debugger->thread);
    if (point->watch.kind != WATCH_WORD) view.frame = &point->watch.frame;
    for (size_t i = 0; i < BUFFER_COUNT(&point->sites, Site); i++) {
        Frame frame = linespec_frame(debugger, ((const Site *)point->sites.data)[i]);
        View there = {.symbolizer = view.symbolizer, .frame = &frame};
        if (expression_check(frame_has_variables(&frame) ? &there : &view, text, error)) return true;
    }
    return !point->sites.size && expression_check(&view, text, error);
}

bool point_set_condition(const Debugger *debugger, Breakpoint *point, const char *text, Error *error) {
    if (*text && !check_condition(debugger, point, text, error)) return false;
    point->condition.size = 0;
    if (!buffer_printf(&point->condition, "%s", text)) return FAIL(error, "out of memory");
    buffer_text(&point->condition); // terminated here, so that host threads need only read it
    return true;
}
