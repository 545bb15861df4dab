// The part of the recorder that watches the switch: tokens, the use of links, and each path from its sender
// to its last sink.
//
// A token does not say where it comes from. So as a path's first token enters a link, its Origin is queued at
// the other end; if that lies in another partition, it goes there as a note among the link's signals.
#include <string.h>

#include "sim/observe/record/recorder.h"

enum { FIRST_ORIGINS = CACHE_LINE / sizeof(Origin) };

_Static_assert(sizeof(Origin) == sizeof(Signal), "a note has an origin in place of its signal");

// These rely on a number below the first wrapping round to a large one.
static bool is_from_link(unsigned sender) {
    return sender - SENDER_LINK < LINKS;
}

static bool is_from_init(unsigned sender) {
    return sender - SENDER_INIT < UNITS;
}

static bool is_to_link(unsigned sink) {
    return sink - SINK_LINK < LINKS;
}

ALWAYS_INLINE bool is_counted(const Recorder *recorder, const ProcessorRecord *processor, uint64_t tick) {
    return processor->is_watched && scope_has_tick(recorder->scope, tick);
}

// Origins in links

static Origin *queue_at(const OriginQueue *queue, uint32_t position) {
    return &queue->items[(queue->first + position) & (queue->capacity - 1)];
}

static NEVER_INLINE bool queue_grow(Recorder *recorder, OriginQueue *queue) {
    uint32_t capacity = queue->capacity ? 2 * queue->capacity : FIRST_ORIGINS;
    Origin *items = recorder_allocate(recorder, capacity * sizeof *items);
    if (!items) return false;
    for (uint32_t i = 0; i < queue->count; i++) items[i] = *queue_at(queue, i);
    *queue = (OriginQueue){items, 0, queue->count, capacity};
    return true;
}

ALWAYS_INLINE void queue_origin(Recorder *recorder, LinkEnd end, Origin origin) {
    ProcessorRecord *processor = recorder_processor(recorder, end / LINKS);
    if (!processor) return;
    OriginQueue *queue = &processor->links[end % LINKS].incoming;
    if (queue->count < queue->capacity || queue_grow(recorder, queue))
        *queue_at(queue, queue->count++) = origin;
}

ALWAYS_INLINE Origin take_origin(OriginQueue *queue) {
    if (!queue->count) return (Origin){.tick = NEVER};
    Origin origin = *queue_at(queue, 0);
    queue->first++;
    queue->count--;
    return origin;
}

static NEVER_INLINE void send_note(Recorder *recorder, LinkEnd end, Origin origin) {
    Transit note = {.to = end | TRANSIT_NOTE};
    memcpy(&note.signal, &origin, sizeof origin);
    Partition *partition = recorder->partition;
    if (!buffer_append(&partition->mailbox.outgoing[end / LINKS / partition->share], &note, sizeof note))
        recorder_fail(recorder);
}

void recorder_take_note(Recorder *recorder, const Transit *note) {
    Origin origin;
    memcpy(&origin, &note->signal, sizeof origin);
    queue_origin(recorder, note->to & ~TRANSIT_NOTE, origin);
}

ALWAYS_INLINE void forward(Recorder *recorder, LinkEnd end, Origin origin) {
    if (origin.hops < UINT16_MAX) origin.hops++;
    if (end / LINKS - recorder->first < recorder->count)
        queue_origin(recorder, end, origin);
    else
        send_note(recorder, end, origin);
}

// The two ends of a path

static NEVER_INLINE void add_send(Recorder *recorder, Origin origin, Word destination) {
    TimelineEvent event =
        timeline_event(TIMELINE_SEND, origin.processor, track_of_sender(origin.sender), origin.tick);
    event.part = origin.sender;
    event.send.destination = destination;
    recorder_add_event(recorder, &event);
}

// The exception message of every thread that nobody supervises would only clutter the timeline.
static bool goes_unheard(unsigned sender, Word destination) {
    return sender >= SENDER_EXCEPTION && sender < SENDER_LINK && destination >> ROUTE_SHIFT == ROUTE_NOWHERE;
}

static NEVER_INLINE void arrive(Recorder *recorder, uint32_t processor, uint64_t tick, const Sender *sender,
                                Origin origin) {
    bool is_message = origin.sender < SENDER_LINK && sender->sink < SINK_LINK;
    if (origin.tick != NEVER)
        tally_add(&recorder->latencies, latency_key(origin.hops, tick - origin.tick), is_message,
                  !is_message);
    if (!recorder->needs.events || goes_unheard(origin.sender, sender->destination)) return;
    TimelineEvent event = timeline_event(
        TIMELINE_ARRIVAL, processor, sender->sink < SINK_LINK ? sender->sink / PORTS : TRACK_SWITCH, tick);
    event.part = sender->sink;
    event.origin = origin;
    recorder_add_event(recorder, &event);
}

void paths_boot(Recorder *recorder, ProcessorRecord *processor, unsigned unit) {
    if (!is_counted(recorder, processor, 0)) return;
    Origin origin = {0, processor->index, (uint16_t)(SENDER_INIT + unit), 0};
    uint16_t port = (uint16_t)(unit * SLOTS * PORTS);
    processor->work.paths++;
    if (recorder->needs.events) add_send(recorder, origin, port);
    if (recorder->needs.origins)
        arrive(recorder, processor->index, 0, &(Sender){.destination = port, .sink = port}, origin);
}

// Asking

ALWAYS_INLINE void begin_asking(Recorder *recorder, ProcessorRecord *processor, unsigned sender,
                                Origin origin) {
    AskingPath *path = recorder->spare_paths;
    if (path)
        recorder->spare_paths = path->next;
    else
        path = recorder_allocate(recorder, sizeof *path);
    if (!path) return;
    *path = (AskingPath){processor->asking, origin, sender};
    processor->asking = path;
}

// False unless the sender's path is yet to move its first token.
ALWAYS_INLINE bool end_asking(Recorder *recorder, ProcessorRecord *processor, unsigned sender,
                              Origin *origin) {
    AskingPath **place = &processor->asking;
    while (*place && (*place)->sender != sender) place = &(*place)->next;
    AskingPath *path = *place;
    if (!path) return false;
    *origin = path->origin;
    *place = path->next;
    path->next = recorder->spare_paths;
    recorder->spare_paths = path;
    return true;
}

static void on_ask(void *context, const Processor *processor, unsigned from, const Sender *sender) {
    Recorder *recorder = context;
    ProcessorRecord *record = recorder_enter(recorder, processor);
    if (!record || is_from_init(from)) return;
    if (is_counted(recorder, record, processor->now)) {
        record->work.paths++;
        recorder->counters.discarded_paths += sender->sink == SINK_DISCARD;
    }
    if (!recorder->needs.origins) return;
    if (is_from_link(from)) {
        begin_asking(recorder, record, from, take_origin(&record->links[from - SENDER_LINK].incoming));
        return;
    }
    Origin origin = {processor->now, processor->index, (uint16_t)from, 0};
    begin_asking(recorder, record, from, origin);
    if (recorder->needs.events && record->is_watched && !goes_unheard(from, sender->destination))
        add_send(recorder, origin, sender->destination);
}

// Links. A tick in which one path ends and the next tries to begin belongs to the first.

ALWAYS_INLINE void hold(LinkRecord *link, uint64_t tick) {
    if (!link->is_held) link->held_since = tick;
    link->is_held = true;
}

ALWAYS_INLINE void release(const Recorder *recorder, LinkRecord *link, uint64_t end) {
    link->totals.held += scope_ticks(recorder->scope, link->held_since, end);
    link->is_held = false;
}

ALWAYS_INLINE void end_stall(const Recorder *recorder, LinkRecord *link, uint64_t end) {
    link->totals.stalled += scope_ticks(recorder->scope, link->stalled_since, end);
    link->is_stalled = false;
}

static void on_stall(void *context, const Processor *processor, unsigned number) {
    ProcessorRecord *record = recorder_enter(context, processor);
    if (!record || !record->is_watched || record->links[number].is_stalled) return;
    LinkRecord *link = &record->links[number];
    link->is_stalled = true;
    link->stalled_since = later(processor->now, link->free_from);
    hold(link, link->stalled_since);
}

ALWAYS_INLINE void use_link(const Recorder *recorder, LinkRecord *link, TokenKind kind, uint64_t tick) {
    if (link->is_stalled) end_stall(recorder, link, tick);
    hold(link, tick);
    link->free_from = tick + 1;
    if (kind != TOKEN_WORD) release(recorder, link, tick + 1);
}

void paths_finish(Recorder *recorder, ProcessorRecord *processor, uint64_t end) {
    for (LinkRecord *link = processor->links; link < processor->links + LINKS; link++) {
        if (link->is_stalled) end_stall(recorder, link, end);
        if (link->is_held) release(recorder, link, end);
    }
}

// Moving

ALWAYS_INLINE void add_to_volume(Volume *volume, TokenKind kind) {
    volume->tokens++;
    volume->messages += kind == TOKEN_END;
}

ALWAYS_INLINE void count_token(Recorder *recorder, ProcessorRecord *processor, unsigned from,
                               const Sender *sender, uint64_t tick) {
    processor->work.tokens++;
    if (is_to_link(sender->sink)) {
        processor->work.link_tokens++;
        processor->links[sender->sink - SINK_LINK].totals.tokens++;
        recorder->periods.link_tokens[periods_find(&recorder->periods, tick)]++;
        if (from < SENDER_LINK) add_to_volume(&processor->sent, sender->token);
    } else if (sender->sink < SINK_LINK) {
        if (is_from_link(from)) add_to_volume(&processor->received, sender->token);
    } else {
        recorder->counters.discarded_tokens += sender->sink == SINK_DISCARD;
    }
}

static void on_move(void *context, const Processor *processor, unsigned from, const Sender *sender) {
    Recorder *recorder = context;
    ProcessorRecord *record = recorder_enter(recorder, processor);
    if (!record) return;
    bool counts = is_counted(recorder, record, processor->now), to_link = is_to_link(sender->sink);
    if (counts) count_token(recorder, record, from, sender, processor->now);
    if (to_link && record->is_watched)
        use_link(recorder, &record->links[sender->sink - SINK_LINK], sender->token, processor->now);
    Origin origin;
    if (!end_asking(recorder, record, from, &origin)) return;
    if (to_link && recorder->scope->topology)
        forward(recorder, processor->links[sender->sink - SINK_LINK].peer, origin);
    else if (counts)
        arrive(recorder, processor->index, processor->now, sender, origin);
}

void paths_observe(Observer *observer) {
    observer->ask = on_ask;
    observer->move = on_move;
    observer->stall = on_stall;
}
