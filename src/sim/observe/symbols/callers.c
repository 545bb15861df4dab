#include "sim/observe/symbols/callers.h"

#include "sim/observe/symbols/symbolizer_frames.h"

enum { MAX_FRAMES = 256, MAX_LEVELS = 8 };

// Internal frames are never shown. Of a run of the library's, only the last is, and only if the user called
// it.
static bool is_shown(const Frame *frames, size_t count, size_t index) {
    if (frames[index].owner != OWNER_LIBRARY)
        return frames[index].owner == OWNER_USER && frames[index].location.place.function;
    size_t next = index + 1;
    while (next < count && frames[next].owner == OWNER_INTERNAL) next++;
    if (next < count && frames[next].owner == OWNER_USER) return true;
    for (size_t i = 0; i < count; i++)
        if (frames[i].owner == OWNER_USER) return false;
    return true; // one of the library's own threads
}

// Only differences between values of sp matter, so any will do that is not 0.
Callers callers_find(const Symbolizer *symbolizer, CodeSite site, const Word *stack, uint32_t words) {
    Buffer list = {0};
    frames_unwind(symbolizer, (ThreadStack){site, MEMORY_WORDS, stack, words}, MAX_FRAMES, &list);
    const Frame *frames = list.data;
    Callers callers = {0};
    unsigned kept = 0, own = 0;
    bool shows = false, has_own = false;
    for (size_t i = 0, count = BUFFER_COUNT(&list, Frame), calls = 0; i < count; i++) {
        shows |= calls && is_shown(frames, count, i);
        has_own |= calls && frames[i].owner == OWNER_USER;
        if (frames[i].inlined) continue;
        if (shows) callers.address[kept++] = (uint16_t)frames[i].location.address;
        own += shows && has_own;
        if (kept == MAX_CALLERS || own == MAX_OWN_CALLERS) break;
        shows = has_own = false;
        calls++;
    }
    buffer_free(&list);
    return callers;
}

// The places that are shown, innermost first. Gives their number.
static unsigned find_levels(const Symbolizer *symbolizer, CodeSite site, const Callers *callers,
                            Place *places) {
    Buffer list = {0};
    const Frame top = frame_innermost(symbolizer, site, 0);
    frames_append(top, &list);
    for (unsigned i = 0; i < MAX_CALLERS && callers->address[i] && top.location.program; i++)
        frames_append(frame_of_call(symbolizer, &top, callers->address[i], 0), &list);
    const Frame *frames = list.data;
    unsigned levels = 0;
    for (size_t i = 1, count = BUFFER_COUNT(&list, Frame); i < count && levels < MAX_LEVELS; i++)
        if (is_shown(frames, count, i)) places[levels++] = frames[i].location.place;
    buffer_free(&list);
    return levels;
}

Place callers_place(const Symbolizer *symbolizer, CodeSite site, const Callers *callers, unsigned level) {
    Place places[MAX_LEVELS];
    return level < find_levels(symbolizer, site, callers, places) ? places[level] : (Place){0};
}

void callers_append(Buffer *text, const Symbolizer *symbolizer, CodeSite site, const Callers *callers,
                    const char *indent) {
    Place places[MAX_LEVELS];
    unsigned levels = find_levels(symbolizer, site, callers, places);
    for (unsigned level = 0; level < levels; level++) {
        const Place *place = &places[level];
        buffer_printf(text, "%s%s %s", level ? "" : indent, level ? ", from" : "called from",
                      place->function);
        if (place->file) buffer_printf(text, " (%s:%u)", place->file, place->line);
    }
    if (levels) buffer_printf(text, "\n");
}
