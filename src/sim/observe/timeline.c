#include "sim/observe/timeline.h"

#include <inttypes.h>
#include <string.h>

#include "sim/machine/thread_control.h"
#include "sim/observe/escape.h"
#include "sim/observe/part_names.h"
#include "sim/observe/warnings.h"
#include "support/resources.h"

enum { USUAL_SPAN_BYTES = 256, OTHER_SENDERS = SENDERS - SENDER_INIT };

typedef enum Activity { ACTIVITY_NONE, ACTIVITY_RUNNING, ACTIVITY_BLOCKED } Activity;

// A thread's, or in the last row the switch's: there messages meet the lines and the configuration block.
typedef struct Track {
    uint64_t since;
    uint64_t asked[PORTS + 1]; // for each of its senders: 1 + the tick, until the path's first token moves
    CodeSite site;             // where it blocked
    uint32_t inputs, outputs;
    uint8_t opcode;
    uint8_t activity;
    bool is_named;
} Track;

_Static_assert(OTHER_SENDERS <= PORTS + 1, "the switch's track has room for its senders");

// Where and when a path began.
typedef struct Origin {
    uint64_t tick; // NEVER if that is not on the timeline
    uint32_t processor, row;
} Origin;

// The paths in one direction of a link, oldest first. The link's credits bound them.
typedef struct Arrivals {
    Buffer origins;
    size_t taken;
    Origin asking;
    bool has_asked; // and its first token has yet to move
} Arrivals;

typedef struct Switch {
    Arrivals links[LINKS];
    bool is_named;
} Switch;

static Track *track_of(Timeline *timeline, uint32_t processor, unsigned row) {
    if (!ranges_hold(&timeline->scope.filter->processors, processor)) return NULL;
    return thread_table_get(&timeline->tracks, processor, row, sizeof(Track));
}

static Switch *switch_of(Timeline *timeline, uint32_t processor) {
    return thread_table_get(&timeline->switches, processor, ROW_SWITCH, sizeof(Switch));
}

static bool is_full(Timeline *timeline, uint64_t tick) {
    if (timeline->cut == NEVER &&
        timeline->json.size + timeline->promised > MAX_TIMELINE_MEBIBYTES * MEBIBYTE)
        timeline->cut = tick;
    return timeline->cut != NEVER;
}

// Events

// Viewers give the number 0 a meaning of its own, and want no thread number twice.
static void begin_raw_event(Timeline *timeline, char phase, uint32_t processor, unsigned row) {
    buffer_printf(&timeline->json, ",\n{\"ph\":\"%c\",\"pid\":%u,\"tid\":%u,", phase, processor + 1,
                  (processor + 1) * 100 + row);
}

static void write_name(Timeline *timeline, uint32_t processor, unsigned row, const char *of,
                       const char *name) {
    begin_raw_event(timeline, 'M', processor, row);
    buffer_printf(&timeline->json, "\"name\":\"%s_name\",\"args\":{\"name\":\"%s\"}}", of, name);
}

static void name_track(Timeline *timeline, uint32_t processor, unsigned row) {
    Track *track = track_of(timeline, processor, row);
    Switch *own = switch_of(timeline, processor);
    if (!track || !own || track->is_named) return;
    if (!own->is_named) write_name(timeline, processor, row, "process", name_processor(processor).text);
    write_name(timeline, processor, row, "thread",
               row == ROW_SWITCH ? "lines and configuration" : name_thread(row).text);
    own->is_named = track->is_named = true;
}

static void begin_event(Timeline *timeline, char phase, uint32_t processor, unsigned row) {
    name_track(timeline, processor, row);
    begin_raw_event(timeline, phase, processor, row);
}

// Ends an event with one argument, which is the text in `scratch`.
static void end_event(Timeline *timeline, const char *key) {
    buffer_printf(&timeline->json, ",\"args\":{\"%s\":\"", key);
    escape_json(&timeline->json, buffer_text(&timeline->scratch));
    buffer_printf(&timeline->json, "\"}}");
    timeline->scratch.size = 0;
}

// Spans

static void write_span(Timeline *timeline, uint32_t processor, unsigned row, const Track *track,
                       uint64_t begin, uint64_t end) {
    Buffer *json = &timeline->json;
    begin_event(timeline, 'X', processor, row);
    buffer_printf(json, "\"ts\":%" PRIu64 ",\"dur\":%" PRIu64 ",", begin, end - begin);
    if (track->activity == ACTIVITY_RUNNING) {
        buffer_printf(json, "\"cat\":\"running\",\"name\":\"running\"}");
        return;
    }
    buffer_printf(json, "\"cat\":\"blocked\",\"name\":\"blocked in ");
    append_awaited(json, track->opcode, track->inputs, track->outputs);
    buffer_printf(json, "\"");
    symbolizer_append_site(&timeline->scratch, timeline->scope.symbolizer, track->site);
    end_event(timeline, "at");
}

static void change_activity(Timeline *timeline, uint32_t processor, unsigned row, Track *track,
                            Activity activity, uint64_t tick) {
    const Ranges *ticks = &timeline->scope.filter->ticks;
    for (unsigned i = 0; track->activity != ACTIVITY_NONE && i < ranges_count(ticks); i++) {
        Range part = ranges_clip(ticks, i, track->since, tick);
        if (part.first <= part.last) write_span(timeline, processor, row, track, part.first, part.last + 1);
    }
    if (track->activity != ACTIVITY_NONE) timeline->promised -= USUAL_SPAN_BYTES;
    if (activity != ACTIVITY_NONE) timeline->promised += USUAL_SPAN_BYTES;
    track->activity = (uint8_t)activity;
    track->since = tick;
}

static void on_ready(void *context, const Processor *processor, const Thread *thread, uint64_t tick) {
    Timeline *timeline = context;
    Track *track = is_full(timeline, tick) ? NULL : track_of(timeline, processor->index, thread->index);
    if (track) change_activity(timeline, processor->index, thread->index, track, ACTIVITY_RUNNING, tick);
}

static void write_fault(Timeline *timeline, const Processor *processor, const Thread *thread, CodeSite site) {
    if (!ranges_hold(&timeline->scope.filter->ticks, processor->now)) return;
    begin_event(timeline, 'i', processor->index, thread->index);
    buffer_printf(&timeline->json, "\"ts\":%" PRIu64 ",\"s\":\"t\",\"cat\":\"fault\",\"name\":\"fault: %s\"",
                  processor->now, cause_text(thread->cause));
    warnings_append_fault(&timeline->scratch, timeline->scope.symbolizer, thread->cause, site);
    end_event(timeline, "fault");
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    Timeline *timeline = context;
    if (turn->outcome == OUTCOME_DONE || is_full(timeline, processor->now)) return;
    Track *track = track_of(timeline, processor->index, thread->index);
    if (!track) return;
    bool blocks = turn->outcome == OUTCOME_BLOCKED, is_idle = blocks && turn->ip == IDLE_IP;
    if (is_idle && processor->now < DORMANT_TICKS) track->since = NEVER; // a unit without code gets no track
    change_activity(timeline, processor->index, thread->index, track,
                    blocks && !is_idle ? ACTIVITY_BLOCKED : ACTIVITY_NONE, processor->now + 1);
    track->site = unit_code_site(processor_unit_of(processor, thread), turn->ip, thread->lc0);
    track->opcode = turn->opcode;
    track->inputs = thread->awaited[EVENT_INPUT] | thread->awaited[EVENT_END];
    track->outputs = thread->awaited[EVENT_OUTPUT];
    if (!blocks && turn->outcome != CAUSE_STOP) write_fault(timeline, processor, thread, track->site);
}

// Messages. Viewers draw an arrow from one slice to another, so each end gets a small slice of its own: the
// sender's in the first half of its tick, the receiver's in the second.

static unsigned row_of_sender(unsigned id) {
    return id < SENDER_EXCEPTION ? id / PORTS : id < SENDER_LINK ? id - SENDER_EXCEPTION : ROW_SWITCH;
}

static uint64_t *asking_tick(Track *track, unsigned id) {
    return &track->asked[id < SENDER_EXCEPTION ? id % PORTS : id < SENDER_LINK ? PORTS : id - SENDER_INIT];
}

static Origin take_arrival(Arrivals *link) {
    size_t count = BUFFER_COUNT(&link->origins, Origin);
    if (link->taken == count) return (Origin){.tick = NEVER}; // from another simulator
    Origin *origins = link->origins.data, origin = origins[link->taken++];
    if (2 * link->taken >= count) {
        link->origins.size -= link->taken * sizeof origin;
        memmove(origins, origins + link->taken, link->origins.size);
        link->taken = 0;
    }
    return origin;
}

static void on_ask(void *context, const Processor *processor, unsigned from, const Sender *sender) {
    Timeline *timeline = context;
    if (is_full(timeline, processor->now)) return;
    if (from - SENDER_LINK < LINKS) {
        Switch *own = switch_of(timeline, processor->index);
        if (!own) return;
        own->links[from - SENDER_LINK].asking = take_arrival(&own->links[from - SENDER_LINK]);
        own->links[from - SENDER_LINK].has_asked = true;
        return;
    }
    if (from - SENDER_EXCEPTION < THREADS && sender->destination >> ROUTE_SHIFT == ROUTE_NOWHERE) return;
    Track *track = thread_table_get(&timeline->tracks, processor->index, row_of_sender(from), sizeof *track);
    if (!track) return;
    *asking_tick(track, from) = processor->now + 1;
    if (!filter_passes(timeline->scope.filter, processor->index, processor->now)) return;
    begin_event(timeline, 'X', processor->index, row_of_sender(from));
    buffer_printf(&timeline->json,
                  "\"ts\":%" PRIu64 ".1,\"dur\":0.3,\"cat\":\"message\",\"name\":\"send\","
                  "\"args\":{\"from\":\"%s\",\"to\":\"%s\"}}",
                  processor->now, name_sender(from).text, name_destination(sender->destination).text);
}

// Gives the path's origin if this is its first token to move through the switch.
static bool take_origin(Timeline *timeline, uint32_t processor, unsigned from, Origin *origin) {
    if (from - SENDER_LINK < LINKS) {
        Switch *own = switch_of(timeline, processor);
        if (!own || !own->links[from - SENDER_LINK].has_asked) return false;
        own->links[from - SENDER_LINK].has_asked = false;
        *origin = own->links[from - SENDER_LINK].asking;
        return true;
    }
    Track *track = thread_table_find(&timeline->tracks, processor, row_of_sender(from));
    if (!track || !*asking_tick(track, from)) return false;
    uint64_t tick = *asking_tick(track, from) - 1;
    *asking_tick(track, from) = 0;
    *origin = (Origin){filter_passes(timeline->scope.filter, processor, tick) ? tick : NEVER, processor,
                       row_of_sender(from)};
    return true;
}

static void write_delivery(Timeline *timeline, const Processor *processor, unsigned sink, Origin origin) {
    Buffer *json = &timeline->json;
    unsigned row = sink < SINK_LINK ? sink / PORTS : ROW_SWITCH;
    begin_event(timeline, 'X', processor->index, row);
    buffer_printf(json,
                  "\"ts\":%" PRIu64
                  ".6,\"dur\":0.3,\"cat\":\"message\",\"name\":\"%s\",\"args\":{\"at\":\"%s\"}}",
                  processor->now, sink == SINK_DISCARD ? "discard" : "arrive", name_sink(sink).text);
    if (origin.tick == NEVER) return;
    timeline->arrows++;
    begin_event(timeline, 's', origin.processor, origin.row);
    buffer_printf(json, "\"ts\":%" PRIu64 ".2,\"id\":%" PRIu64 ",\"cat\":\"message\",\"name\":\"message\"}",
                  origin.tick, timeline->arrows);
    begin_event(timeline, 'f', processor->index, row);
    buffer_printf(json,
                  "\"ts\":%" PRIu64 ".7,\"id\":%" PRIu64
                  ",\"bp\":\"e\",\"cat\":\"message\",\"name\":\"message\"}",
                  processor->now, timeline->arrows);
}

static void on_move(void *context, const Processor *processor, unsigned from, const Sender *sender) {
    Timeline *timeline = context;
    Origin origin;
    if (is_full(timeline, processor->now) || !take_origin(timeline, processor->index, from, &origin)) return;
    unsigned link = sender->sink - (unsigned)SINK_LINK;
    if (link < LINKS && timeline->scope.topology) {
        LinkEnd peer = processor->links[link].peer;
        Switch *far = switch_of(timeline, peer / LINKS);
        if (far && !buffer_append(&far->links[peer % LINKS].origins, &origin, sizeof origin))
            timeline->json.failed = true;
    } else if (filter_passes(timeline->scope.filter, processor->index, processor->now)) {
        write_delivery(timeline, processor, sender->sink, origin);
    }
}

// The file

bool timeline_init(Timeline *timeline, const ObservationScope *scope) {
    *timeline = (Timeline){
        .scope = *scope,
        .observer = {.context = timeline, .turn = on_turn, .ready = on_ready, .ask = on_ask, .move = on_move},
        .cut = NEVER};
    buffer_printf(&timeline->json, "{\"traceEvents\":[\n{\"ph\":\"M\",\"pid\":1,\"tid\":100,"
                                   "\"name\":\"process_sort_index\",\"args\":{\"sort_index\":0}}");
    return thread_table_init(&timeline->tracks, scope_processors(scope)) &&
           thread_table_init(&timeline->switches, scope_processors(scope));
}

typedef struct Closing {
    Timeline *timeline;
    uint64_t tick;
} Closing;

// The thread that blocks in the last tick, completing a deadlock, still gets a span with its reason.
static void close_track(void *context, uint32_t processor, unsigned row, void *record) {
    const Closing *closing = context;
    Track *track = record;
    if (closing->timeline->json.size >
        MAX_TIMELINE_MEBIBYTES * MEBIBYTE + USUAL_SPAN_BYTES * THREAD_TABLE_ROWS) {
        closing->timeline->cut = closing->tick; // long names or many tick ranges took more than was promised
        return;
    }
    uint64_t end = closing->tick + (track->activity == ACTIVITY_BLOCKED && track->since == closing->tick);
    change_activity(closing->timeline, processor, row, track, ACTIVITY_NONE, end);
}

void timeline_finish(Timeline *timeline, uint64_t ticks) {
    Buffer *json = &timeline->json;
    thread_table_visit(&timeline->tracks, close_track, &(Closing){timeline, earlier(ticks, timeline->cut)});
    if (timeline->cut != NEVER)
        buffer_printf(json,
                      ",\n{\"ph\":\"i\",\"pid\":1,\"tid\":100,\"ts\":%" PRIu64
                      ",\"s\":\"g\",\"name\":\"the timeline is cut here\"}",
                      timeline->cut);
    buffer_printf(json,
                  "\n],\"otherData\":{\"creator\":\"nopsim " NOPSIM_VERSION "\",\"time\":\"1 us is 1 tick\","
                  "\"ticks\":%" PRIu64 ",\"cut\":%s,\"program\":\"",
                  ticks, timeline->cut == NEVER ? "false" : "true");
    escape_json(json, timeline->scope.title);
    buffer_printf(json, "\"}}\n");
    json->failed |= timeline->tracks.failed || timeline->switches.failed || timeline->scratch.failed;
}

static void free_switch(UNUSED void *context, UNUSED uint32_t processor, UNUSED unsigned row, void *record) {
    for (unsigned link = 0; link < LINKS; link++) buffer_free(&((Switch *)record)->links[link].origins);
}

void timeline_free(Timeline *timeline) {
    thread_table_visit(&timeline->switches, free_switch, NULL);
    thread_table_free(&timeline->switches);
    thread_table_free(&timeline->tracks);
    buffer_free(&timeline->json);
    buffer_free(&timeline->scratch);
}
