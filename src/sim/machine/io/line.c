#include "sim/machine/io/line.h"

#include <string.h>

#include "sim/machine/switch/switch.h"

static Lines *need_lines(Processor *processor) {
    if (processor->lines) return processor->lines;
    processor->lines = partition_allocate(processor->partition, sizeof(Lines));
    for (unsigned line = 0; processor->lines && line < LINES; line++)
        processor->lines->line[line] = (Line){.offer = IDLE_SENDER, .sink = FREE_SINK};
    return processor->lines;
}

bool line_has_file(const Processor *processor, Word line) {
    return processor->index == 0 && line - FIRST_FILE_LINE < processor->partition->peripherals.file_count;
}

static void fail(Processor *processor) {
    processor->partition->line_failed = true;
    processor_halt(processor, 0);
}

bool line_open(Processor *processor, Word line) {
    return (line == LINE_STDOUT || line_has_file(processor, line)) && need_lines(processor);
}

static void flush(Processor *processor, Gathered *gathered, uint64_t tick) {
    if (!gathered->count) return;
    Entry entry = {.tick = tick,
                   .processor = processor->index,
                   .kind = gathered == &processor->lines->output ? ENTRY_OUTPUT : ENTRY_ERROR_OUTPUT,
                   .value = gathered->count};
    journal_add(&processor->partition->journal, &entry, gathered->bytes);
    gathered->count = 0;
}

void lines_flush(Processor *processor, uint64_t tick) {
    if (!processor->lines) return;
    flush(processor, &processor->lines->output, tick);
    flush(processor, &processor->lines->errors, tick);
}

static void gather(Processor *processor, Gathered *gathered, uint8_t byte) {
    if (gathered->count == gathered->capacity) {
        uint32_t capacity = gathered->capacity ? 4 * gathered->capacity : CACHE_LINE;
        uint8_t *grown = partition_allocate(processor->partition, capacity);
        if (!grown) return;
        if (gathered->count) memcpy(grown, gathered->bytes, gathered->count);
        *gathered = (Gathered){grown, gathered->count, capacity};
    }
    gathered->bytes[gathered->count++] = byte;
    if (byte == '\n' || gathered->count == MAX_GATHERED) flush(processor, gathered, processor->now);
}

// A prompt has no newline, so a processor that is alone holds nothing back.
void lines_write_errors(Processor *processor, const char *bytes, size_t size) {
    Lines *lines = need_lines(processor);
    if (!lines) return;
    for (size_t i = 0; i < size; i++) gather(processor, &lines->errors, (uint8_t)bytes[i]);
    if (processor->partition->processor_count == 1) flush(processor, &lines->errors, processor->now);
}

void line_enter(Processor *processor, unsigned line, const Sender *sender) {
    bool is_word = sender->token == TOKEN_WORD;
    uint8_t byte = (uint8_t)sender->value;
    if (line != LINE_STDOUT) {
        const Peripherals *host = &processor->partition->peripherals;
        if (is_word && !host->write(host->context, line, byte)) fail(processor);
        return;
    }
    if (is_word)
        gather(processor, &processor->lines->output, byte);
    else
        flush(processor, &processor->lines->output, processor->now);
}

void line_detach(Processor *processor, unsigned line) {
    processor->lines->attached &= (uint8_t) ~(1u << line);
    processor->starved_lines &= (uint8_t) ~(1u << line);
}

void line_attach(Processor *processor, unsigned line, Word destination) {
    Lines *lines = need_lines(processor);
    if (!lines) return;
    if (destination >> ROUTE_SHIFT == ROUTE_NOWHERE) {
        line_detach(processor, line);
        return;
    }
    lines->attached |= (uint8_t)(1u << line);
    lines->line[line].destination = destination;
    switch_list(processor, SENDER_LINE + line, &lines->line[line].offer);
}

static int read_byte(const Processor *processor, unsigned line) {
    const Peripherals *host = &processor->partition->peripherals;
    bool has_input = (line == LINE_STDIN && processor->index == 0) || line_has_file(processor, line);
    return has_input && host->read ? host->read(host->context, line) : INPUT_END;
}

void line_offer(Processor *processor, unsigned line) {
    Line *state = &processor->lines->line[line];
    if (!(processor->lines->attached >> line & 1) || state->offer.token != TOKEN_NONE) return;
    if (state->next_offer > processor->now) return;
    int byte = read_byte(processor, line);
    if (byte == INPUT_NOT_YET) {
        processor->starved_lines |= (uint8_t)(1u << line);
        return;
    }
    processor->starved_lines &= (uint8_t) ~(1u << line);
    if (byte < 0) line_detach(processor, line);
    if (byte == INPUT_FAILED) {
        fail(processor);
        return;
    }
    state->next_offer = processor->now + 1;
    state->offer.destination = state->destination;
    state->offer.token = byte == INPUT_END ? TOKEN_END : TOKEN_WORD;
    state->offer.value = (Word)byte;
}

void line_advance(Processor *processor, unsigned line) {
    Sender *offer = &processor->lines->line[line].offer;
    offer->token = offer->token == TOKEN_WORD ? TOKEN_PAUSE : TOKEN_NONE;
    if (offer->token == TOKEN_NONE) switch_list(processor, SENDER_LINE + line, offer);
}

void lines_plan(Processor *processor) {
    const Lines *lines = processor->lines;
    uint64_t due = NEVER;
    FOR_EACH_BIT (line, lines->attached & ~(unsigned)processor->starved_lines)
        if (lines->line[line].offer.token == TOKEN_NONE) due = processor->now + 1;
    switch_set_alarm(processor, ALARM_LINES, due);
}

void lines_wake(Processor *processor) {
    FOR_EACH_BIT (line, processor->lines->attached)
        switch_list(processor, SENDER_LINE + line, &processor->lines->line[line].offer);
    switch_set_alarm(processor, ALARM_LINES, NEVER);
}

void lines_retry(Processor *processor, uint64_t tick) {
    if (!processor->starved_lines) return;
    processor->starved_lines = 0;
    switch_set_alarm(processor, ALARM_LINES, tick);
}
