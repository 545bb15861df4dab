#include "sim/observe/formats/trace.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/machine/processor.h"
#include "sim/observe/part_names.h"

enum { STACK_WORDS_SHOWN = 4, LABEL_WIDTH = 18, FULL_TEXT = 1 << 15 };

// A tracer that collects puts this before each line. It is not aligned.
typedef struct LineHeader {
    uint64_t tick;
    uint32_t processor, length;
} LineHeader;

static bool begin_line(Tracer *trace, const Processor *processor) {
    if (!filter_passes(trace->filter, processor->index, processor->now)) return false;
    trace->line_start = trace->text.size;
    if (trace->collects)
        buffer_append(&trace->text, &(LineHeader){processor->now, processor->index, 0}, sizeof(LineHeader));
    buffer_printf(&trace->text, "%8" PRIu64 " ", processor->now);
    if (trace->in_network) buffer_printf(&trace->text, "p%-3u ", processor->index);
    return true;
}

static void end_line(Tracer *trace) {
    buffer_printf(&trace->text, "\n");
    if (!trace->collects) {
        if (trace->text.size >= FULL_TEXT) trace_flush(trace);
    } else if (!trace->text.failed) {
        uint32_t length = (uint32_t)(trace->text.size - trace->line_start - sizeof(LineHeader));
        memcpy((char *)trace->text.data + trace->line_start + offsetof(LineHeader, length), &length,
               sizeof length);
    }
}

// Small numbers read best in decimal, bit patterns in hexadecimal.
static void append_word(Buffer *text, Word word) {
    if ((int32_t)word > -100000 && (int32_t)word < 100000)
        buffer_printf(text, "%d", (int32_t)word);
    else
        buffer_printf(text, "0x%x", word);
}

static void append_stack(Buffer *text, const Unit *unit, const Thread *thread) {
    uint32_t depth = thread->ld1 - thread->sp, shown = depth < STACK_WORDS_SHOWN ? depth : STACK_WORDS_SHOWN;
    buffer_printf(text, depth > shown ? "[... " : "[");
    while (shown--) {
        append_word(text, unit_load(unit, thread->sp + shown));
        if (shown) buffer_printf(text, " ");
    }
    buffer_printf(text, "]");
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    Tracer *trace = context;
    if (!(trace->masks.instructions >> thread->index & 1) || !begin_line(trace, processor)) return;
    Buffer *text = &trace->text;
    const Unit *unit = processor_unit_of(processor, thread);
    buffer_printf(text, "u%u t%u 0x%04x ", thread_unit(thread), thread_slot(thread), turn->ip);
    Location location = symbolizer_locate(trace->symbolizer, unit_code_site(unit, turn->ip, thread->lc0));
    size_t before = text->size;
    location_append_label(text, &location);
    if (text->size == before) buffer_printf(text, "-");
    int padding = text->size - before < LABEL_WIDTH ? LABEL_WIDTH - (int)(text->size - before) : 0;
    buffer_printf(text, "%*s %-8s ", padding, "",
                  turn->outcome == CAUSE_BAD_IP ? "-" : opcode_text(turn->opcode).text);
    append_stack(text, unit, thread);
    if (turn->outcome == OUTCOME_BLOCKED) buffer_printf(text, " blocks");
    if (turn->outcome != CAUSE_STOP && turn->outcome < CAUSE_COUNT)
        buffer_printf(text, " fault: %s", cause_text((Cause)turn->outcome));
    if (location.place.file && location.place.line)
        buffer_printf(text, " ; %s:%u", location.place.file, location.place.line);
    end_line(trace);
}

static uint32_t threads_involved(unsigned from, unsigned sink) {
    uint32_t sender = from < SENDER_EXCEPTION ? 1u << from / PORTS
                      : from < SENDER_LINK    ? 1u << (from - SENDER_EXCEPTION)
                                              : 0;
    return sender | (sink < SINK_LINK ? 1u << sink / PORTS : 0);
}

static uint32_t externals_involved(unsigned from, unsigned sink) {
    uint32_t mask = sink >= SINK_LINK && sink <= SINK_CONFIG ? 1u << (sink - SINK_LINK) : 0;
    if (from - SENDER_LINK < LINKS) mask |= 1u << (from - SENDER_LINK);
    if (from >= SENDER_LINE) mask |= 1u << (LINKS + from - SENDER_LINE); // the reply follows the lines
    return mask;
}

static void on_move(void *context, const Processor *processor, unsigned from, const Sender *sender) {
    Tracer *trace = context;
    if (!(threads_involved(from, sender->sink) & trace->masks.internal) &&
        !(externals_involved(from, sender->sink) & trace->masks.external))
        return;
    if (!begin_line(trace, processor)) return;
    Buffer *text = &trace->text;
    buffer_printf(text, "%s -> %s: ", name_sender(from).text, name_sink(sender->sink).text);
    if (sender->token == TOKEN_WORD)
        append_word(text, sender->value);
    else
        buffer_printf(text, sender->token == TOKEN_END ? "END" : "PAUSE");
    if (sender->sink - (unsigned)SINK_LINK < LINKS || sender->sink == SINK_DISCARD)
        buffer_printf(text, " for %s", name_destination(sender->destination).text);
    end_line(trace);
}

Observer *trace_observer(Tracer *trace) {
    bool tokens = trace->masks.internal || trace->masks.external;
    trace->observer = (Observer){.context = trace,
                                 .in_tick_order = true,
                                 .every_turn = true,
                                 .turn = trace->masks.instructions ? on_turn : NULL,
                                 .move = tokens ? on_move : NULL};
    return trace_is_wanted(trace->masks) ? &trace->observer : NULL;
}

void trace_flush(Tracer *trace) {
    message_sink_flush(&trace->message_sink, &trace->text);
}

void trace_free(Tracer *trace) {
    buffer_free(&trace->text);
}

// Lines of several tracers

void trace_take_lines(Tracer *trace, Buffer *lines) {
    lines->failed |= trace->text.failed;
    if (!trace->text.failed) buffer_append(lines, trace->text.data, trace->text.size);
    trace->text.size = 0;
}

typedef struct TraceLine {
    LineHeader header;
    const char *text;
} TraceLine;

// One processor's lines keep their order.
static int compare_lines(const void *first, const void *second) {
    const TraceLine *a = first, *b = second;
    if (a->header.tick != b->header.tick) return a->header.tick < b->header.tick ? -1 : 1;
    if (a->header.processor != b->header.processor) return a->header.processor < b->header.processor ? -1 : 1;
    return (a->text > b->text) - (a->text < b->text);
}

bool trace_say_lines(Tracer *trace, const Buffer *lines) {
    Buffer index = {0};
    for (size_t at = 0; at < lines->size && !lines->failed;) {
        TraceLine line = {.text = (const char *)lines->data + at + sizeof(LineHeader)};
        memcpy(&line.header, line.text - sizeof(LineHeader), sizeof(LineHeader));
        buffer_append(&index, &line, sizeof line);
        at += sizeof(LineHeader) + line.header.length;
    }
    TraceLine *sorted = index.data;
    if (sorted) qsort(sorted, BUFFER_COUNT(&index, TraceLine), sizeof *sorted, compare_lines);
    for (size_t i = 0; sorted && i < BUFFER_COUNT(&index, TraceLine); i++) {
        buffer_append(&trace->text, sorted[i].text, sorted[i].header.length);
        if (trace->text.size >= FULL_TEXT) trace_flush(trace);
    }
    trace_flush(trace);
    bool done = !lines->failed && !index.failed && !trace->text.failed;
    buffer_free(&index);
    return done;
}
