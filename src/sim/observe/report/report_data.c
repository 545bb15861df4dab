#include "sim/observe/report/report_data.h"

#include <stdlib.h>

#include "sim/machine/thread_control.h"

static void double_periods(ReportData *report_data) {
    for (unsigned i = 0; i < PERIODS; i++) {
        Period period = report_data->periods[i];
        report_data->periods[i] = (Period){0};
        report_data->periods[i / 2].instructions += period.instructions;
        report_data->periods[i / 2].link_tokens += period.link_tokens;
    }
    report_data->period_shift++;
}

static Period *period_of(ReportData *report_data, uint64_t tick) {
    while ((tick - report_data->first_tick) >> report_data->period_shift >= PERIODS)
        double_periods(report_data);
    return &report_data->periods[(tick - report_data->first_tick) >> report_data->period_shift];
}

static ThreadTimes *times_of(ReportData *report_data, const Processor *processor, const Thread *thread) {
    if (!ranges_hold(&report_data->scope.filter->processors, processor->index)) return NULL;
    return thread_table_get(&report_data->threads, processor->index, thread->index, sizeof(ThreadTimes));
}

static void change_activity(ReportData *report_data, ThreadTimes *times, ThreadActivity activity,
                            uint64_t tick) {
    uint64_t ticks = ranges_overlap(&report_data->scope.filter->ticks, times->since, tick);
    if (times->activity != ACTIVITY_NONE) times->ticks[times->activity] += ticks;
    if (times->activity > ACTIVITY_READY) report_data->blocked[times->code_id] += ticks;
    times->activity = activity;
    times->since = tick;
}

static void on_ready(void *context, const Processor *processor, const Thread *thread, uint64_t tick) {
    ThreadTimes *times = times_of(context, processor, thread);
    if (times) change_activity(context, times, ACTIVITY_READY, tick);
}

static void count_fault(ReportData *report_data, const Processor *processor, const Thread *thread) {
    FaultKind fault = {1,
                       processor->now,
                       processor->index,
                       thread->index,
                       unit_code_site(processor_unit_of(processor, thread), thread->ip, thread->lc0),
                       thread->cause};
    report_data->faults++;
    report_data->traffic[processor->index].has_faulted = true;
    for (unsigned i = 0; i < report_data->fault_kind_count; i++) {
        FaultKind *kind = &report_data->fault_kinds[i];
        if (kind->cause != fault.cause || !code_sites_match(kind->site, fault.site)) continue;
        fault.count = ++kind->count;
        if (fault.tick < kind->tick) *kind = fault; // processors do not run in the order of their ticks
        return;
    }
    if (report_data->fault_kind_count < MAX_FAULT_KINDS)
        report_data->fault_kinds[report_data->fault_kind_count++] = fault;
}

static void block(ReportData *report_data, const Processor *processor, const Thread *thread,
                  ThreadTimes *times) {
    ThreadActivity activity = thread->ip == IDLE_IP                                        ? ACTIVITY_NONE
                              : thread->awaited[EVENT_INPUT] || thread->awaited[EVENT_END] ? ACTIVITY_INPUT
                              : thread->awaited[EVENT_OUTPUT]                              ? ACTIVITY_OUTPUT
                                                                                           : ACTIVITY_TIMER;
    change_activity(report_data, times, activity, processor->now + 1);
    times->code_id = code_index_find(&report_data->code_index, processor, thread, thread->ip);
    if (activity == ACTIVITY_NONE && processor->now < DORMANT_TICKS)
        *times = (ThreadTimes){0}; // as if dormant
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    ReportData *report_data = context;
    ThreadTimes *times = times_of(report_data, processor, thread);
    if (!times) return;
    if (turn->outcome == OUTCOME_BLOCKED)
        block(report_data, processor, thread, times);
    else if (turn->outcome != OUTCOME_DONE)
        change_activity(report_data, times, ACTIVITY_NONE, processor->now + 1);
    if (turn->outcome == OUTCOME_BLOCKED || !ranges_hold(&report_data->scope.filter->ticks, processor->now))
        return;
    if (turn->outcome != OUTCOME_DONE && turn->outcome != CAUSE_STOP) {
        count_fault(report_data, processor, thread);
        return;
    }
    times->ticks[ACTIVITY_EXECUTING]++;
    if (processor->now == 0) return;
    report_data->traffic[processor->index].instructions[thread_unit(thread)]++;
    period_of(report_data, processor->now)->instructions++;
}

static void on_move(void *context, const Processor *processor, UNUSED unsigned from, const Sender *sender) {
    ReportData *report_data = context;
    unsigned link = sender->sink - (unsigned)SINK_LINK;
    if (link >= LINKS || !filter_passes(report_data->scope.filter, processor->index, processor->now)) return;
    report_data->traffic[processor->index].tokens[link]++;
    report_data->link_tokens++;
    period_of(report_data, processor->now)->link_tokens++;
}

bool report_data_init(ReportData *report_data, const ObservationScope *scope) {
    *report_data = (ReportData){
        .scope = *scope,
        .observer = {.context = report_data, .turn = on_turn, .ready = on_ready, .move = on_move},
        .traffic = calloc(scope_processors(scope), sizeof(Traffic)),
        .first_tick = ranges_span(&scope->filter->ticks, NEVER).first};
    if (!code_index_init(&report_data->code_index, scope->symbolizer)) return false;
    report_data->blocked = calloc(report_data->code_index.count, sizeof(uint64_t));
    return report_data->traffic && report_data->blocked &&
           thread_table_init(&report_data->threads, scope_processors(scope));
}

void report_data_free(ReportData *report_data) {
    code_index_free(&report_data->code_index);
    thread_table_free(&report_data->threads);
    free(report_data->traffic);
    free(report_data->blocked);
}

static void finish_thread(void *context, UNUSED uint32_t processor, UNUSED unsigned row, void *record) {
    ReportData *report_data = context;
    ThreadTimes *times = record;
    change_activity(report_data, times, ACTIVITY_NONE, report_data->end_tick);
    times->ticks[ACTIVITY_READY] -= earlier(times->ticks[ACTIVITY_EXECUTING], times->ticks[ACTIVITY_READY]);
    for (unsigned activity = 0; activity < ACTIVITIES; activity++)
        report_data->ticks[activity] += times->ticks[activity];
}

bool report_data_finish(ReportData *report_data, uint64_t ticks) {
    const Ranges *watched = &report_data->scope.filter->ticks;
    report_data->ticks_watched = ranges_overlap(watched, 0, ticks);
    report_data->end_tick = report_data->ticks_watched ? ranges_span(watched, ticks).last + 1 : 0;
    if (report_data->ticks_watched) period_of(report_data, report_data->end_tick - 1);
    thread_table_visit(&report_data->threads, finish_thread, report_data);
    return !report_data->threads.failed;
}

// Every unit completes an instruction in tick 0, but no observer sees that of a dormant one.
uint64_t report_data_unit_instructions(const ReportData *report_data, uint32_t processor, unsigned unit) {
    return report_data->traffic[processor].instructions[unit] +
           (report_data->ticks_watched && filter_passes(report_data->scope.filter, processor, 0));
}

uint64_t report_data_instructions(const ReportData *report_data, uint32_t processor) {
    uint64_t sum = 0;
    for (unsigned unit = 0; unit < UNITS; unit++)
        sum += report_data_unit_instructions(report_data, processor, unit);
    return sum;
}

bool report_data_has_worked(const ReportData *report_data, uint32_t processor) {
    for (unsigned unit = 0; unit < UNITS; unit++)
        if (report_data->traffic[processor].instructions[unit]) return true;
    return false;
}
