#include "sim/observe/record/report_data.h"

#include <stdlib.h>

#include "sim/observe/formats/escape.h"

// What a recorder has only one of.
typedef struct PartitionTotals {
    Counters counters;
    Periods periods;
    ThreadTimes first_threads[THREADS];
    uint64_t idle_units; // that completed one instruction in tick 0, which the recorder has not counted
    bool calls_are_cut, failed;
} PartitionTotals;

// Emptying a recorder

static void move_records(Buffer *to, Buffer *from) {
    if (!to->data && !to->failed) {
        *to = *from;
        *from = (Buffer){0};
        return;
    }
    buffer_append(to, from->data, from->size);
    to->failed |= from->failed;
}

static void export_processor(ReportData *data, const ProcessorRecord *record, PartitionTotals *partition) {
    ProcessorTotals totals = {.index = record->index,
                              .has_faulted = record->has_faulted,
                              .sent = record->sent,
                              .received = record->received,
                              .ticks_in_mpi = record->ticks_in_mpi,
                              .ticks_between_mpi = record->ticks_between_mpi};
    for (unsigned index = 0; index < THREADS; index++) {
        if (!record->threads[index]) continue;
        ThreadTimes times = threads_times(record->threads[index]);
        thread_times_add(&totals.units[index / SLOTS], &times);
        if (record->index == 0) partition->first_threads[index] = times;
    }
    for (unsigned link = 0; link < LINKS; link++) totals.links[link] = record->links[link].totals;
    buffer_append(&data->processors, &totals, sizeof totals);
}

static void export_phases(ReportData *data, const ProcessorRecord *record) {
    for (const PhaseRecord *phase = &record->first_phase; phase; phase = phase->next)
        if (phase->totals.ticks) buffer_append(&data->phases, &phase->totals, sizeof phase->totals);
}

// A processor that no hook has seen has been in its first phase all along.
static void export_idle_processor(ReportData *data, Recorder *recorder, uint32_t index) {
    ProcessorRecord idle = {.index = index, .first_phase = {.totals = phases_first(recorder, index)}};
    idle.phase = &idle.first_phase;
    phases_finish(recorder, &idle, data->ticks);
    export_phases(data, &idle);
}

static void export_processors(ReportData *data, Recorder *recorder, PartitionTotals *partition) {
    for (uint32_t i = 0; i < recorder->count; i++) {
        uint32_t index = recorder->first + i;
        if (!scope_has_processor(&data->scope, index)) continue;
        partition->idle_units += UNITS - scope_booted_units(&data->scope, index);
        if (recorder->processors[i]) {
            export_processor(data, recorder->processors[i], partition);
            export_phases(data, recorder->processors[i]);
        } else {
            export_idle_processor(data, recorder, index);
        }
    }
}

static void export_code(ReportData *data, const Recorder *recorder) {
    uint64_t instructions = 0;
    for (CodeId code_id = 0; recorder->needs.calls && code_id < data->scope.code_index->count; code_id++) {
        instructions += recorder->cost_steps[code_id];
        Tally tally = {code_id, instructions, recorder->blocked_ticks[code_id]};
        if (tally.count || tally.amount) buffer_append(&data->code, &tally, sizeof tally);
    }
}

static void export(ReportData *data, Recorder *recorder, Buffer *partitions) {
    recorder_finish(recorder, data->ticks);
    PartitionTotals totals = {recorder->counters, recorder->periods, .calls_are_cut = recorder->calls_are_cut,
                              .failed = recorder->failed};
    export_processors(data, recorder, &totals);
    export_code(data, recorder);
    move_records(&data->phase_names, &recorder->phase_names.records);
    move_records(&data->faults, &recorder->faults.records);
    move_records(&data->events, &recorder->events);
    move_records(&data->edges, &recorder->edges.records);
    move_records(&data->mpi_calls, &recorder->mpi_calls.records);
    move_records(&data->latencies, &recorder->latencies.records);
    buffer_append(partitions, &totals, sizeof totals);
}

// Merging

static void merge_periods(Periods *sum, Periods *part) {
    while (sum->shift < part->shift) periods_double(sum);
    while (part->shift < sum->shift) periods_double(part);
    for (unsigned i = 0; i < PERIODS; i++) {
        sum->instructions[i] += part->instructions[i];
        sum->link_tokens[i] += part->link_tokens[i];
    }
}

static void count_idle_units(ReportData *data, uint64_t units) {
    if (!data->ticks || !scope_has_tick(&data->scope, 0) || !units) return;
    buffer_append(&data->code, &(Tally){ROM_CODE_ID, units, 0}, sizeof(Tally));
    buffer_append(&data->edges, &(Tally){key_of_pair(NO_CODE_ID, ROM_CODE_ID), units, units}, sizeof(Tally));
}

static bool merge_partition(ReportData *data, PartitionTotals *part) {
#define X(name, text) data->counters.name += part->counters.name;
    COUNTERS(X)
#undef X
    merge_periods(&data->periods, &part->periods);
    for (unsigned index = 0; index < THREADS; index++)
        thread_times_add(&data->threads[index], &part->first_threads[index]);
    count_idle_units(data, part->idle_units);
    data->calls_are_cut |= part->calls_are_cut;
    return !part->failed;
}

static bool index_processors(ReportData *data) {
    data->by_index = calloc(scope_processors(&data->scope), sizeof(ProcessorTotals *));
    if (!data->by_index) return false;
    const ProcessorTotals *totals = data->processors.data;
    for (size_t left = BUFFER_COUNT(&data->processors, ProcessorTotals); left; left--, totals++) {
        data->by_index[totals->index] = totals;
        for (unsigned unit = 0; unit < UNITS; unit++) thread_times_add(&data->times, &totals->units[unit]);
    }
    return true;
}

static void add_up_work(ReportData *data) {
    Work sum = {0};
    for (size_t i = 0; i < BUFFER_COUNT(&data->phases, PhaseTotals); i++)
        work_add(&sum, &((const PhaseTotals *)data->phases.data)[i].work);
    data->counters.instructions = sum.instructions;
    data->counters.paths = sum.paths;
    data->counters.tokens = sum.tokens;
    data->counters.link_tokens = sum.link_tokens;
}

static void sort(Buffer *records, size_t size, int (*compare)(const void *, const void *)) {
    if (records->size) qsort(records->data, records->size / size, size, compare);
}

static void merge_faults(Buffer *faults) {
    KeyedTable kinds = {0};
    for (size_t i = 0; i < BUFFER_COUNT(faults, FaultKind); i++)
        fault_kinds_add(&kinds, (const FaultKind *)faults->data + i);
    buffer_free(faults);
    move_records(faults, &kinds.records);
    keyed_table_free(&kinds);
    sort(faults, sizeof(FaultKind), compare_faults);
}

// Which edges came first depends on the partitions, so with too many none is kept.
static void merge_edges(ReportData *data) {
    tallies_merge(&data->edges);
    if (BUFFER_COUNT(&data->edges, Tally) <= MAX_CALL_EDGES) return;
    data->edges.size = 0;
    data->calls_are_cut = true;
}

static bool merge(ReportData *data, Buffer *partitions) {
    bool done = true;
    for (size_t i = 0; i < BUFFER_COUNT(partitions, PartitionTotals); i++)
        done &= merge_partition(data, (PartitionTotals *)partitions->data + i);
    if (data->ticks_watched) periods_find(&data->periods, data->end_tick - 1);
    add_up_work(data);
    sort(&data->phase_names, sizeof(PhaseName), compare_keys);
    merge_faults(&data->faults);
    merge_edges(data);
    tallies_merge(&data->code);
    tallies_merge(&data->mpi_calls);
    tallies_merge(&data->latencies);
    return done && index_processors(data) && !data->faults.failed && !data->code.failed &&
           !data->edges.failed;
}

#define BUFFERS(data)                                                                                 \
    {                                                                                                 \
        &(data)->processors, &(data)->phases, &(data)->phase_names, &(data)->faults, &(data)->events, \
            &(data)->code, &(data)->edges, &(data)->mpi_calls, &(data)->latencies                     \
    }

static bool gather(Exchange *cluster, Buffer *records) {
    if (!cluster) return !records->failed;
    bool is_whole = cluster->agree(cluster, !records->failed);
    cluster->gather(cluster, records);
    return is_whole && !records->failed;
}

bool report_data_collect(ReportData *data, Recorder *recorders, unsigned count, Exchange *cluster,
                         uint64_t ticks) {
    const ObservationScope *scope = recorders->scope;
    *data = (ReportData){.scope = *scope,
                         .ticks = ticks,
                         .ticks_watched = scope_ticks(scope, 0, ticks),
                         .processors_watched =
                             (uint32_t)ranges_overlap(&scope->filter->processors, 0, scope_processors(scope)),
                         .periods = {.first_tick = recorders->periods.first_tick}};
    if (data->ticks_watched) data->end_tick = ranges_span(&scope->filter->ticks, ticks).last + 1;
    Buffer partitions = {0}, *buffers[] = BUFFERS(data);
    for (unsigned i = 0; i < count; i++) {
        export(data, &recorders[i], &partitions);
        recorder_free(&recorders[i]);
    }
    bool done = gather(cluster, &partitions);
    for (size_t i = 0; i < COUNT_OF(buffers); i++) done &= gather(cluster, buffers[i]);
    done = done && merge(data, &partitions);
    buffer_free(&partitions);
    return done;
}

void report_data_free(ReportData *data) {
    Buffer *buffers[] = BUFFERS(data);
    for (size_t i = 0; i < COUNT_OF(buffers); i++) buffer_free(buffers[i]);
    free(data->by_index);
}

// Queries

const ProcessorTotals *report_data_processor(const ReportData *data, uint32_t index) {
    static const ProcessorTotals nothing;
    return data->by_index[index] ? data->by_index[index] : &nothing;
}

ThreadTimes report_data_unit(const ReportData *data, uint32_t processor, unsigned unit) {
    const ObservationScope *scope = &data->scope;
    ThreadTimes times = report_data_processor(data, processor)->units[unit];
    if (unit < scope_booted_units(scope, processor) || !scope_has_processor(scope, processor)) return times;
    times.instructions += scope_ticks(scope, 0, earlier(data->ticks, 1));
    times.ticks[ACTIVITY_EXECUTING] += scope_ticks(scope, 0, earlier(data->ticks, DORMANT_TICKS));
    return times;
}

uint64_t report_data_instructions(const ReportData *data, uint32_t processor) {
    uint64_t sum = 0;
    for (unsigned unit = 0; unit < UNITS; unit++) sum += report_data_unit(data, processor, unit).instructions;
    return sum;
}

bool report_data_has_worked(const ReportData *data, uint32_t processor) {
    for (unsigned unit = 0; unit < UNITS; unit++)
        if (report_data_processor(data, processor)->units[unit].instructions) return true;
    return false;
}

void report_data_append_phase(Buffer *text, const ReportData *data, uint64_t key) {
    const PhaseName *name = bsearch(&key, data->phase_names.data, BUFFER_COUNT(&data->phase_names, PhaseName),
                                    sizeof *name, compare_keys);
    if (name) escape_controls(text, name->text, name->length);
}
