#include "sim/observe/report/report_data.h"

#include <stdlib.h>

#include "sim/machine/thread_control.h"

static void double_periods(Census *census) {
    for (unsigned i = 0; i < PERIODS; i++) {
        Period period = census->periods[i];
        census->periods[i] = (Period){0};
        census->periods[i / 2].instructions += period.instructions;
        census->periods[i / 2].link_tokens += period.link_tokens;
    }
    census->period_shift++;
}

static Period *period_of(Census *census, uint64_t tick) {
    while ((tick - census->first_tick) >> census->period_shift >= PERIODS) double_periods(census);
    return &census->periods[(tick - census->first_tick) >> census->period_shift];
}

static ThreadTimes *times_of(Census *census, const Processor *processor, const Thread *thread) {
    if (!ranges_hold(&census->scope.filter->processors, processor->index)) return NULL;
    return roster_get(&census->threads, processor->index, thread->index, sizeof(ThreadTimes));
}

static void change_pastime(Census *census, ThreadTimes *times, Pastime pastime, uint64_t tick) {
    uint64_t ticks = ranges_overlap(&census->scope.filter->ticks, times->since, tick);
    if (times->pastime != PASTIME_NONE) times->ticks[times->pastime] += ticks;
    if (times->pastime > PASTIME_READY) census->blocked[times->spot] += ticks;
    times->pastime = pastime;
    times->since = tick;
}

static void on_ready(void *context, const Processor *processor, const Thread *thread, uint64_t tick) {
    ThreadTimes *times = times_of(context, processor, thread);
    if (times) change_pastime(context, times, PASTIME_READY, tick);
}

static void count_fault(Census *census, const Processor *processor, const Thread *thread) {
    FaultKind fault = {1,
                       processor->now,
                       processor->index,
                       thread->index,
                       code_site(processor->units[thread_unit(thread)].memory, thread->ip, thread->lc0),
                       thread->cause};
    census->faults++;
    census->traffic[processor->index].has_faulted = true;
    for (unsigned i = 0; i < census->fault_kind_count; i++) {
        FaultKind *kind = &census->fault_kinds[i];
        if (kind->cause != fault.cause || !code_sites_match(kind->site, fault.site)) continue;
        fault.count = ++kind->count;
        if (fault.tick < kind->tick) *kind = fault; // processors do not run in the order of their ticks
        return;
    }
    if (census->fault_kind_count < MAX_FAULT_KINDS) census->fault_kinds[census->fault_kind_count++] = fault;
}

static void block(Census *census, const Processor *processor, const Thread *thread, ThreadTimes *times) {
    Pastime pastime = thread->ip == IDLE_IP                                        ? PASTIME_NONE
                      : thread->awaited[EVENT_INPUT] || thread->awaited[EVENT_END] ? PASTIME_INPUT
                      : thread->awaited[EVENT_OUTPUT]                              ? PASTIME_OUTPUT
                                                                                   : PASTIME_TIMER;
    change_pastime(census, times, pastime, processor->now + 1);
    times->spot = spots_find(&census->spots, processor, thread, thread->ip);
    if (pastime == PASTIME_NONE && processor->now < DORMANT_TICKS) *times = (ThreadTimes){0}; // as if dormant
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    Census *census = context;
    ThreadTimes *times = times_of(census, processor, thread);
    if (!times) return;
    if (turn->outcome == OUTCOME_BLOCKED)
        block(census, processor, thread, times);
    else if (turn->outcome != OUTCOME_DONE)
        change_pastime(census, times, PASTIME_NONE, processor->now + 1);
    if (turn->outcome == OUTCOME_BLOCKED || !ranges_hold(&census->scope.filter->ticks, processor->now))
        return;
    if (turn->outcome != OUTCOME_DONE && turn->outcome != CAUSE_STOP) {
        count_fault(census, processor, thread);
        return;
    }
    times->ticks[PASTIME_EXECUTING]++;
    if (processor->now == 0) return;
    census->traffic[processor->index].instructions[thread_unit(thread)]++;
    period_of(census, processor->now)->instructions++;
}

static void on_move(void *context, const Processor *processor, UNUSED unsigned from, const Sender *sender) {
    Census *census = context;
    unsigned link = sender->sink - (unsigned)SINK_LINK;
    if (link >= LINKS || !filter_passes(census->scope.filter, processor->index, processor->now)) return;
    census->traffic[processor->index].tokens[link]++;
    census->link_tokens++;
    period_of(census, processor->now)->link_tokens++;
}

bool census_init(Census *census, const Scope *scope) {
    *census = (Census){.scope = *scope,
                       .observer = {.context = census, .turn = on_turn, .ready = on_ready, .move = on_move},
                       .traffic = calloc(scope_processors(scope), sizeof(Traffic)),
                       .first_tick = ranges_span(&scope->filter->ticks, NEVER).first};
    if (!spots_init(&census->spots, scope->atlas)) return false;
    census->blocked = calloc(census->spots.count, sizeof(uint64_t));
    return census->traffic && census->blocked && roster_init(&census->threads, scope_processors(scope));
}

void census_free(Census *census) {
    spots_free(&census->spots);
    roster_free(&census->threads);
    free(census->traffic);
    free(census->blocked);
}

static void finish_thread(void *context, UNUSED uint32_t processor, UNUSED unsigned seat, void *record) {
    Census *census = context;
    ThreadTimes *times = record;
    change_pastime(census, times, PASTIME_NONE, census->end_tick);
    times->ticks[PASTIME_READY] -= earlier(times->ticks[PASTIME_EXECUTING], times->ticks[PASTIME_READY]);
    for (unsigned pastime = 0; pastime < PASTIMES; pastime++) census->ticks[pastime] += times->ticks[pastime];
}

bool census_finish(Census *census, uint64_t ticks) {
    const Ranges *watched = &census->scope.filter->ticks;
    census->ticks_watched = ranges_overlap(watched, 0, ticks);
    census->end_tick = census->ticks_watched ? ranges_span(watched, ticks).last + 1 : 0;
    if (census->ticks_watched) period_of(census, census->end_tick - 1);
    roster_visit(&census->threads, finish_thread, census);
    return !census->threads.failed;
}

// Every unit completes an instruction in tick 0, but no observer sees that of a dormant one.
uint64_t census_unit_instructions(const Census *census, uint32_t processor, unsigned unit) {
    return census->traffic[processor].instructions[unit] +
           (census->ticks_watched && filter_passes(census->scope.filter, processor, 0));
}

uint64_t census_instructions(const Census *census, uint32_t processor) {
    uint64_t sum = 0;
    for (unsigned unit = 0; unit < UNITS; unit++) sum += census_unit_instructions(census, processor, unit);
    return sum;
}

bool census_has_worked(const Census *census, uint32_t processor) {
    for (unsigned unit = 0; unit < UNITS; unit++)
        if (census->traffic[processor].instructions[unit]) return true;
    return false;
}
