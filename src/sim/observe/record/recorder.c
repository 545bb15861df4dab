#include "sim/observe/record/recorder.h"

#include <stdlib.h>

void recorder_init(Recorder *recorder, const ObservationScope *scope, RecorderNeeds needs) {
    *recorder = (Recorder){.scope = scope,
                           .needs = needs,
                           .observer = {.context = recorder},
                           .light_observer = {.context = recorder},
                           .periods = {.first_tick = ranges_span(&scope->filter->ticks, NEVER).first},
                           .events_end = NEVER};
    threads_observe(recorder, &recorder->observer);
    phases_observe(&recorder->observer);
    if (needs.tokens) paths_observe(&recorder->observer);
    if (needs.origins) paths_observe(&recorder->light_observer);
}

bool recorder_attach(Recorder *recorder, Partition *partition) {
    uint32_t code_ids = recorder->scope->code_index->count;
    recorder->partition = partition;
    recorder->first = partition->first;
    recorder->count = partition->count;
    recorder->processors = calloc(partition->count + 1, sizeof(ProcessorRecord *));
    recorder->cost_steps = calloc(code_ids + 1, sizeof(uint64_t));
    recorder->blocked_ticks = calloc(code_ids, sizeof(uint64_t));
    recorder->last_edges = calloc(CODE_IDS_PER_IMAGE, sizeof(uint32_t));
    return recorder->processors && recorder->last_edges && recorder->cost_steps && recorder->blocked_ticks;
}

void recorder_free(Recorder *recorder) {
    for (uint32_t i = 0; recorder->processors && i < recorder->count; i++) {
        ProcessorRecord *record = recorder->processors[i];
        for (unsigned index = 0; record && index < THREADS; index++)
            if (record->threads[index]) calls_free(&record->threads[index]->calls);
    }
    free(recorder->processors);
    arena_free(&recorder->arena);
    free(recorder->last_edges);
    free(recorder->cost_steps);
    free(recorder->blocked_ticks);
    keyed_table_free(&recorder->edges);
    keyed_table_free(&recorder->mpi_calls);
    keyed_table_free(&recorder->latencies);
    keyed_table_free(&recorder->faults);
    keyed_table_free(&recorder->phase_names);
    buffer_free(&recorder->events);
    buffer_free(&recorder->scratch);
    *recorder = (Recorder){0};
}

void recorder_fail(Recorder *recorder) {
    recorder->failed = true;
    partition_run_out_of_memory(&recorder->partition->state);
}

void *recorder_allocate(Recorder *recorder, size_t size) {
    void *bytes = arena_allocate(&recorder->arena, size);
    if (!bytes) recorder_fail(recorder);
    return bytes;
}

// Booting begins before any observer is there, and fast engines skip most of it. So its first tick is taken
// from the setup, not from hooks.
ProcessorRecord *recorder_add_processor(Recorder *recorder, uint32_t index) {
    ProcessorRecord *record = recorder_allocate(recorder, sizeof *record);
    if (!record) return NULL;
    record->index = index;
    record->is_watched = scope_has_processor(recorder->scope, index);
    record->first_phase.totals = phases_first(recorder, index);
    record->phase = &record->first_phase;
    record->next_phase_since = NEVER;
    for (unsigned unit = 0; record->is_watched && unit < scope_booted_units(recorder->scope, index); unit++) {
        threads_boot(recorder, record, unit);
        if (recorder->needs.tokens) paths_boot(recorder, record, unit);
    }
    return recorder->processors[index - recorder->first] = record;
}

void recorder_add_event(Recorder *recorder, const TimelineEvent *event) {
    const Ranges *ticks = &recorder->scope->filter->ticks;
    uint64_t end = event->kind < TIMELINE_FAULT ? event->end : event->tick + 1;
    for (unsigned i = 0; i < ranges_count(ticks); i++) {
        Range part = ranges_clip(ticks, i, event->tick, end);
        if (part.first > part.last || part.first >= recorder->events_end) continue;
        TimelineEvent clipped = *event;
        clipped.tick = part.first;
        clipped.end = part.last + 1;
        if (!buffer_append(&recorder->events, &clipped, sizeof clipped)) recorder_fail(recorder);
    }
}

static void halve(uint64_t *sums) {
    for (size_t i = 0; i < PERIODS; i++) sums[i] = i < PERIODS / 2 ? sums[2 * i] + sums[2 * i + 1] : 0;
}

void periods_double(Periods *periods) {
    halve(periods->instructions);
    halve(periods->link_tokens);
    periods->shift++;
}

int compare_faults(const void *first, const void *second) {
    const FaultKind *a = first, *b = second;
    if (a->tick != b->tick) return a->tick < b->tick ? -1 : 1;
    uint64_t thread_a = key_of_pair(a->processor, a->thread), thread_b = key_of_pair(b->processor, b->thread);
    return compare_keys(&thread_a, &thread_b);
}

void fault_kinds_add(KeyedTable *kinds, const FaultKind *added) {
    FaultKind *kind = KEYED_TABLE_GET(kinds, added->key, FaultKind);
    if (!kind) return;
    uint64_t count = kind->count + added->count;
    if (!kind->count || compare_faults(added, kind) < 0) *kind = *added;
    kind->count = count;
}

void recorder_end_threads(Recorder *recorder, uint64_t tick) {
    ProcessorRecord *record = recorder->processors[0];
    if (record && record->is_watched)
        threads_end(recorder, record, earlier(tick, scope_end(recorder->scope)), NEVER);
}

// Nothing is recorded after the filter's last tick, and a processor that has halted does nothing more.
static void finish_processor(Recorder *recorder, ProcessorRecord *record, const Processor *processor,
                             uint64_t ticks) {
    uint64_t end = earlier(ticks, scope_end(recorder->scope));
    if (processor && processor->halted) end = earlier(end, processor->now + 1);
    if (record->next_phase_since <= end) phases_change(recorder, record);
    threads_end(recorder, record, end, ticks);
    paths_finish(recorder, record, end);
    phases_finish(recorder, record, ticks);
}

void recorder_finish(Recorder *recorder, uint64_t ticks) {
    const Partition *partition = recorder->partition;
    recorder->failed |= partition->state.out_of_memory; // in mid-tick, so that the records do not add up
    for (uint32_t i = 0; i < partition->count && !recorder->failed; i++) {
        uint32_t index = partition->first + i;
        if (!scope_has_processor(recorder->scope, index)) continue;
        bool has_run = ticks && scope_booted_units(recorder->scope, index); // perhaps without calling a hook
        ProcessorRecord *record = has_run ? recorder_processor(recorder, index) : recorder->processors[i];
        if (record) finish_processor(recorder, record, partition->processors[i], ticks);
    }
}
