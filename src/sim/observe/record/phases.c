// The part of the recorder that divides each processor's ticks and work among the program's phases.
//
// A phase begins in the tick after its command has arrived, so that the order within that tick does not
// matter. The change is made by the first hook of a later tick.
#include <string.h>

#include "sim/observe/record/recorder.h"

#define FURTHER_PHASES "(others)"

static uint64_t learn_name(Recorder *recorder, const char *text, size_t length) {
    PhaseName *name = KEYED_TABLE_GET(&recorder->phase_names, phase_key(text, length), PhaseName);
    if (!name) return 0;
    name->length = (uint32_t)length;
    memcpy(name->text, text, length);
    return name->key;
}

PhaseTotals phases_first(Recorder *recorder, uint32_t processor) {
    return (PhaseTotals){.name = learn_name(recorder, FIRST_PHASE, strlen(FIRST_PHASE)),
                         .processor = processor,
                         .first_tick = NEVER};
}

// The processor's record for the name, or the empty place after the `count` others.
static PhaseRecord **find_phase(ProcessorRecord *processor, uint64_t key, unsigned *count) {
    PhaseRecord **place = &processor->first_phase.next;
    for (*count = 0; *place && (*place)->totals.name != key; ++*count) place = &(*place)->next;
    return place;
}

static PhaseRecord *need_phase(Recorder *recorder, ProcessorRecord *processor, const char *text,
                               size_t length) {
    if (phase_key(text, length) == processor->first_phase.totals.name) return &processor->first_phase;
    unsigned count;
    PhaseRecord **place = find_phase(processor, phase_key(text, length), &count);
    if (!*place && count >= MAX_PHASES) {
        text = FURTHER_PHASES;
        length = strlen(FURTHER_PHASES);
        place = find_phase(processor, phase_key(text, length), &count);
    }
    if (*place) return *place;
    *place = recorder_allocate(recorder, sizeof **place);
    if (*place)
        (*place)->totals = (PhaseTotals){
            .name = learn_name(recorder, text, length), .processor = processor->index, .first_tick = NEVER};
    return *place;
}

static void on_phase(void *context, const Processor *processor, const char *name, size_t length) {
    ProcessorRecord *record = recorder_enter(context, processor);
    if (!record || !record->is_watched) return;
    record->next_phase = need_phase(context, record, name, earlier(length, MAX_PHASE_NAME));
    record->next_phase_since = record->next_phase ? processor->now + 1 : NEVER;
}

void phases_observe(Observer *observer) {
    observer->phase = on_phase;
}

static void add_span(Recorder *recorder, const ProcessorRecord *processor, uint64_t end) {
    TimelineEvent span =
        timeline_event(TIMELINE_PHASE, processor->index, TRACK_PHASES, processor->phase_since);
    span.end = end;
    span.phase.name = processor->phase->totals.name;
    span.phase.instructions = processor->work.instructions;
    span.phase.tokens = processor->work.tokens;
    span.phase.link_tokens = processor->work.link_tokens;
    recorder_add_event(recorder, &span);
}

// The turns before `end` must have been counted. Only a processor that has marked a phase gets their track.
void phases_finish(Recorder *recorder, ProcessorRecord *processor, uint64_t end) {
    const ObservationScope *scope = recorder->scope;
    uint64_t begin = processor->phase_since, ticks = scope_ticks(scope, begin, end);
    if (!ticks) return;
    if (begin == 0 && scope_has_tick(scope, 0))
        processor->work.instructions += UNITS - scope_booted_units(scope, processor->index); // of idle units
    PhaseTotals *totals = &processor->phase->totals;
    if (!totals->entries++)
        totals->first_tick =
            scope_has_tick(scope, begin) ? begin : ranges_next_change(&scope->filter->ticks, begin);
    totals->ticks += ticks;
    work_add(&totals->work, &processor->work);
    if (recorder->needs.events && processor->next_phase) add_span(recorder, processor, end);
}

void phases_change(Recorder *recorder, ProcessorRecord *processor) {
    uint64_t tick = processor->next_phase_since;
    threads_count_turns(recorder, processor, tick);
    phases_finish(recorder, processor, tick);
    processor->work = (Work){0};
    processor->phase = processor->next_phase;
    processor->phase_since = tick;
    processor->next_phase_since = NEVER;
}
