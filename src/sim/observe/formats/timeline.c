#include "sim/observe/formats/timeline.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/observe/formats/escape.h"
#include "sim/observe/part_names.h"
#include "sim/observe/warnings.h"
#include "support/os/resources.h"

typedef struct Timeline {
    const ReportData *data;
    TimelineEvent *events; // sorted
    size_t count;
    uint64_t *named_tracks; // for each processor, a mask
    uint64_t arrows;
    Buffer *json;
    Buffer scratch;
} Timeline;

// Order

static int compare_places(const TimelineEvent *a, const TimelineEvent *b) {
    if (a->tick != b->tick) return a->tick < b->tick ? -1 : 1;
    if (a->processor != b->processor) return a->processor < b->processor ? -1 : 1;
    return a->track != b->track ? a->track - b->track : a->kind - b->kind;
}

static int compare_events(const void *first, const void *second) {
    const TimelineEvent *a = first, *b = second;
    int order = compare_places(a, b);
    if (order) return order;
    return a->part != b->part ? a->part - b->part : memcmp(&a->phase, &b->phase, sizeof a->phase);
}

// The events of one kind on one track in one tick.
typedef struct Group {
    TimelineEvent *first;
    size_t count;
} Group;

static Group find_group(const Timeline *timeline, const TimelineEvent *like) {
    size_t low = 0, high = timeline->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_places(&timeline->events[middle], like) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    while (high < timeline->count && compare_places(&timeline->events[high], like) == 0) high++;
    return (Group){timeline->events + low, high - low};
}

// Tracks

// Viewers give the number 0 a meaning of its own, and want no thread number twice.
static void begin_raw_event(Timeline *timeline, char type, const TimelineEvent *event) {
    buffer_printf(timeline->json, ",\n{\"ph\":\"%c\",\"pid\":%u,\"tid\":%u,", type, event->processor + 1,
                  (event->processor + 1) * 100 + event->track);
}

static void write_name(Timeline *timeline, const TimelineEvent *event, const char *of, const char *name) {
    begin_raw_event(timeline, 'M', event);
    buffer_printf(timeline->json, "\"name\":\"%s_name\",\"args\":{\"name\":\"%s\"}}", of, name);
}

static void name_track(Timeline *timeline, const TimelineEvent *event) {
    static const char *const others[] = {"lines and configuration", "phases", "MPI calls"};
    uint64_t *named = &timeline->named_tracks[event->processor], bit = UINT64_C(1) << event->track;
    if (*named & bit) return;
    if (!*named)
        write_name(
            timeline, event, "process",
            (timeline->data->scope.code_index->has_mpi ? name_rank : name_processor)(event->processor).text);
    write_name(timeline, event, "thread",
               event->track < THREADS ? name_thread(event->track).text : others[event->track - THREADS]);
    *named |= bit;
}

static void begin_event(Timeline *timeline, char type, const TimelineEvent *event) {
    name_track(timeline, event);
    begin_raw_event(timeline, type, event);
}

// Writes the text in `scratch` as a string, and empties it.
static void write_scratch(Timeline *timeline) {
    buffer_printf(timeline->json, "\"");
    escape_json(timeline->json, buffer_text(&timeline->scratch));
    buffer_printf(timeline->json, "\"");
    timeline->scratch.size = 0;
}

static void write_argument(Timeline *timeline, const char *key) {
    buffer_printf(timeline->json, ",\"args\":{\"%s\":", key);
    write_scratch(timeline);
    buffer_printf(timeline->json, "}");
}

// Spans and faults

// The span's name is in `scratch`.
static void begin_span(Timeline *timeline, const TimelineEvent *event, const char *category) {
    begin_event(timeline, 'X', event);
    buffer_printf(timeline->json,
                  "\"ts\":%" PRIu64 ",\"dur\":%" PRIu64 ",\"cat\":\"%s\",\"name\":", event->tick,
                  event->end - event->tick, category);
    write_scratch(timeline);
}

static void write_running(Timeline *timeline, const TimelineEvent *event) {
    buffer_printf(&timeline->scratch, "running");
    begin_span(timeline, event, "running");
}

static void write_blocked(Timeline *timeline, const TimelineEvent *event) {
    buffer_printf(&timeline->scratch, "blocked in ");
    append_awaited(&timeline->scratch, (uint8_t)event->part, event->blocked.inputs, event->blocked.outputs);
    begin_span(timeline, event, "blocked");
    symbolizer_append_site(&timeline->scratch, timeline->data->scope.symbolizer, event->blocked.site);
    write_argument(timeline, "at");
}

static void write_mpi_call(Timeline *timeline, const TimelineEvent *event) {
    code_index_append_function(&timeline->scratch, timeline->data->scope.code_index, event->function);
    begin_span(timeline, event, "mpi");
}

static void write_phase(Timeline *timeline, const TimelineEvent *event) {
    report_data_append_phase(&timeline->scratch, timeline->data, event->phase.name);
    begin_span(timeline, event, "phase");
    buffer_printf(timeline->json,
                  ",\"args\":{\"instructions\":%" PRIu64 ",\"tokens\":%" PRIu64 ",\"link_tokens\":%" PRIu64
                  "}",
                  event->phase.instructions, event->phase.tokens, event->phase.link_tokens);
}

static void write_fault(Timeline *timeline, const TimelineEvent *event) {
    begin_event(timeline, 'i', event);
    buffer_printf(timeline->json, "\"ts\":%" PRIu64 ",\"s\":\"t\",\"cat\":\"fault\",\"name\":\"fault: %s\"",
                  event->tick, cause_text(event->part));
    warnings_append_fault(&timeline->scratch, timeline->data->scope.symbolizer, event->part,
                          event->blocked.site);
    write_argument(timeline, "fault");
}

// Messages. Viewers draw an arrow from one slice to another, so each end gets a small slice of its own. The
// sends of a track share the tick from .1 to .4, and its arrivals from .6 to .9.

enum { SENDS_BEGIN = 100000, ARRIVALS_BEGIN = 600000, GROUP_LENGTH = 300000 };

// In millionths of its tick.
typedef struct Slice {
    unsigned begin, length;
} Slice;

static Slice slice_of(Group group, const TimelineEvent *event) {
    unsigned pitch = (unsigned)(GROUP_LENGTH / later(group.count, 1)),
             number = (unsigned)(event - group.first);
    return (Slice){(event->kind == TIMELINE_SEND ? SENDS_BEGIN : ARRIVALS_BEGIN) + number * pitch,
                   group.count == 1 ? pitch : pitch * 9 / 10};
}

static void write_time(Timeline *timeline, const char *key, uint64_t tick, unsigned millionths) {
    int digits = 6;
    for (; digits > 1 && millionths % 10 == 0; digits--) millionths /= 10;
    buffer_printf(timeline->json, "\"%s\":%" PRIu64 ".%0*u,", key, tick, digits, millionths);
}

static void begin_slice(Timeline *timeline, Group group, const TimelineEvent *event, const char *name) {
    begin_event(timeline, 'X', event);
    write_time(timeline, "ts", event->tick, slice_of(group, event).begin);
    write_time(timeline, "dur", 0, slice_of(group, event).length);
    buffer_printf(timeline->json, "\"cat\":\"message\",\"name\":\"%s\",", name);
}

static void write_send(Timeline *timeline, Group group, const TimelineEvent *event) {
    begin_slice(timeline, group, event, "send");
    buffer_printf(timeline->json, "\"args\":{\"from\":\"%s\",\"to\":\"%s\"}", name_sender(event->part).text,
                  name_destination(event->send.destination).text);
}

// Ends the event before, and leaves its own open.
static void write_arrow_end(Timeline *timeline, Group group, const TimelineEvent *event) {
    Slice slice = slice_of(group, event);
    buffer_printf(timeline->json, "}");
    begin_event(timeline, event->kind == TIMELINE_SEND ? 's' : 'f', event);
    write_time(timeline, "ts", event->tick, slice.begin + slice.length / 3);
    buffer_printf(timeline->json, "\"id\":%" PRIu64 ",%s\"cat\":\"message\",\"name\":\"message\"",
                  timeline->arrows, event->kind == TIMELINE_SEND ? "" : "\"bp\":\"e\",");
}

// A send that is outside the filters is not among the events, and gets no arrow.
static void write_arrival(Timeline *timeline, Group group, const TimelineEvent *event) {
    begin_slice(timeline, group, event, event->part == SINK_DISCARD ? "discard" : "arrive");
    buffer_printf(timeline->json, "\"args\":{\"at\":\"%s\"}", name_sink(event->part).text);
    Origin origin = event->origin;
    TimelineEvent like =
        timeline_event(TIMELINE_SEND, origin.processor, track_of_sender(origin.sender), origin.tick);
    Group sends = find_group(timeline, &like);
    for (TimelineEvent *send = sends.first; send < sends.first + sends.count; send++) {
        if (send->part != origin.sender || send->send.has_arrow) continue;
        send->send.has_arrow = true;
        timeline->arrows++;
        write_arrow_end(timeline, sends, send);
        write_arrow_end(timeline, group, event);
        return;
    }
}

// The file

static void write_event(Timeline *timeline, Group group, const TimelineEvent *event) {
    switch ((TimelineKind)event->kind) {
    case TIMELINE_RUNNING: write_running(timeline, event); break;
    case TIMELINE_BLOCKED: write_blocked(timeline, event); break;
    case TIMELINE_MPI_CALL: write_mpi_call(timeline, event); break;
    case TIMELINE_PHASE: write_phase(timeline, event); break;
    case TIMELINE_FAULT: write_fault(timeline, event); break;
    case TIMELINE_SEND: write_send(timeline, group, event); break;
    case TIMELINE_ARRIVAL: write_arrival(timeline, group, event); break;
    }
    buffer_printf(timeline->json, "}");
}

// Whole ticks, as many as fit. Gives the first that does not, or NEVER.
static uint64_t write_events(Timeline *timeline) {
    size_t before_tick = timeline->json->size;
    Group group = {timeline->events, 0};
    for (size_t i = 0; i < timeline->count; i++) {
        const TimelineEvent *event = &timeline->events[i];
        if (event->tick != group.first->tick) before_tick = timeline->json->size;
        if (event == group.first + group.count) group = find_group(timeline, event);
        write_event(timeline, group, event);
        if (timeline->json->size <= MAX_TIMELINE_MEBIBYTES * MEBIBYTE) continue;
        timeline->json->size = before_tick;
        return event->tick;
    }
    return NEVER;
}

static void write_ending(const ReportData *data, Buffer *json, uint64_t cut) {
    if (cut != NEVER)
        buffer_printf(json,
                      ",\n{\"ph\":\"i\",\"pid\":1,\"tid\":100,\"ts\":%" PRIu64
                      ",\"s\":\"g\",\"name\":\"the timeline is cut here\"}",
                      cut);
    buffer_printf(json,
                  "\n],\"otherData\":{\"creator\":\"nopsim " NOPSIM_VERSION "\",\"time\":\"1 us is 1 tick\","
                  "\"ticks\":%" PRIu64 ",\"cut\":%s,\"program\":\"",
                  data->ticks, cut == NEVER ? "false" : "true");
    escape_json(json, data->scope.title);
    buffer_printf(json, "\"}}\n");
}

uint64_t timeline_append_json(ReportData *data, Buffer *json) {
    Timeline timeline = {data, data->events.data, BUFFER_COUNT(&data->events, TimelineEvent),
                         calloc(scope_processors(&data->scope), sizeof(uint64_t)), .json = json};
    if (timeline.count) qsort(timeline.events, timeline.count, sizeof(TimelineEvent), compare_events);
    buffer_printf(json, "{\"traceEvents\":[\n{\"ph\":\"M\",\"pid\":1,\"tid\":100,"
                        "\"name\":\"process_sort_index\",\"args\":{\"sort_index\":0}}");
    uint64_t cut = timeline.named_tracks ? write_events(&timeline) : NEVER;
    write_ending(data, json, cut);
    json->failed |= !timeline.named_tracks || timeline.scratch.failed;
    free(timeline.named_tracks);
    buffer_free(&timeline.scratch);
    return cut;
}
