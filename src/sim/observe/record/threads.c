// The part of the recorder that watches threads: their turns, their waits and their faults.
#include "sim/machine/thread_control.h"
#include "sim/observe/record/recorder.h"
#include "support/assert.h"

// Turns

// The first ready slot from `slot` on, in cyclic order.
ALWAYS_INLINE unsigned ready_slot_from(const UnitRecord *unit, unsigned slot) {
    unsigned two_rounds = (unsigned)unit->ready << SLOTS | unit->ready;
    return (slot + (unsigned)__builtin_ctz(two_rounds >> slot)) % SLOTS;
}

ALWAYS_INLINE void spread_instructions(Periods *periods, uint64_t begin, uint64_t end) {
    for (unsigned period = periods_find(periods, end - 1); end > begin; period--) {
        uint64_t from = later(begin, periods->first_tick + ((uint64_t)period << periods->shift));
        periods->instructions[period] += end - from;
        end = from;
    }
}

ALWAYS_INLINE void complete(Recorder *recorder, ProcessorRecord *processor, ThreadRecord *thread,
                            Turns turns) {
    if (turns.are_counted) thread->times.instructions += turns.count;
    if (recorder->needs.calls) calls_follow(recorder, processor, &thread->calls, turns);
}

// The ticks from the unit's clock to `end` all pass the filter, or all do not.
static void share_turns(Recorder *recorder, ProcessorRecord *processor, size_t number, uint64_t end,
                        bool are_counted) {
    UnitRecord *unit = &processor->units[number];
    ThreadRecord **threads = &processor->threads[number * SLOTS];
    uint64_t begin = unit->clock, ticks = end - begin;
    unsigned slot = ready_slot_from(unit, unit->next_slot);
    if (unit->ready == 1u << slot) {
        complete(recorder, processor, threads[slot], (Turns){begin, ticks, 1, are_counted});
        unit->next_slot = (uint8_t)(slot + 1);
    } else {
        unsigned stride = (unsigned)__builtin_popcount(unit->ready), last = (unsigned)((ticks - 1) % stride);
        uint64_t rounds = (ticks - 1) / stride; // before the one with the last turn
        for (unsigned i = 0; i < stride; i++, slot = ready_slot_from(unit, slot + 1)) {
            complete(recorder, processor, threads[slot],
                     (Turns){begin + i, rounds + (i <= last), stride, are_counted});
            if (i == last) unit->next_slot = (uint8_t)(slot + 1);
        }
    }
    unit->clock = end;
    if (!are_counted) return;
    processor->work.instructions += ticks;
    spread_instructions(&recorder->periods, begin, end);
}

// Every turn from the unit's clock to `end` has completed an instruction.
static void count_turns(Recorder *recorder, ProcessorRecord *processor, unsigned number, uint64_t end) {
    const Ranges *ticks = &recorder->scope->filter->ticks;
    UnitRecord *unit = &processor->units[number];
    if (!unit->ready) unit->clock = end;
    while (unit->clock < end)
        share_turns(recorder, processor, number,
                    ticks->count ? earlier(end, ranges_next_change(ticks, unit->clock)) : end,
                    ranges_hold(ticks, unit->clock));
}

void threads_count_turns(Recorder *recorder, ProcessorRecord *processor, uint64_t end) {
    for (unsigned unit = 0; unit < UNITS; unit++) count_turns(recorder, processor, unit, end);
}

// Activities

static NEVER_INLINE void add_span(Recorder *recorder, const ProcessorRecord *processor, unsigned index,
                                  uint64_t end) {
    const ThreadRecord *thread = processor->threads[index];
    TimelineEvent span = thread->activity == ACTIVITY_READY
                             ? timeline_event(TIMELINE_RUNNING, processor->index, index, thread->since)
                             : *thread->blocked_span;
    span.end = end;
    recorder_add_event(recorder, &span);
}

ALWAYS_INLINE void change_activity(Recorder *recorder, ProcessorRecord *processor, unsigned index,
                                   ThreadActivity activity, uint64_t tick) {
    ThreadRecord *thread = processor->threads[index];
    if (thread->activity != ACTIVITY_NONE) {
        uint64_t ticks = scope_ticks(recorder->scope, thread->since, tick);
        thread->times.ticks[thread->activity] += ticks;
        if (thread->activity > ACTIVITY_READY) recorder->blocked_ticks[thread->blocked_at] += ticks;
        if (recorder->needs.events) add_span(recorder, processor, index, tick);
    }
    thread->activity = (uint8_t)activity;
    thread->since = tick;
}

// Starting and waking

static ThreadRecord *begin_thread(Recorder *recorder, ProcessorRecord *processor, unsigned index,
                                  uint32_t ip) {
    ThreadRecord *thread = processor->threads[index];
    if (!thread) {
        thread = recorder_allocate(recorder,
                                   sizeof *thread + (recorder->needs.events ? sizeof(TimelineEvent) : 0));
        if (!thread) return NULL;
        processor->threads[index] = thread;
    }
    thread->is_running = true;
    calls_start(&thread->calls, ip);
    return thread;
}

ALWAYS_INLINE void make_ready(Recorder *recorder, ProcessorRecord *processor, unsigned index, uint64_t tick) {
    count_turns(recorder, processor, index / SLOTS, tick);
    processor->units[index / SLOTS].ready |= (uint8_t)(1u << index % SLOTS);
    change_activity(recorder, processor, index, ACTIVITY_READY, tick);
}

void threads_boot(Recorder *recorder, ProcessorRecord *processor, unsigned unit) {
    if (begin_thread(recorder, processor, unit * SLOTS, ROM_CODE_ID))
        make_ready(recorder, processor, unit * SLOTS, 0);
}

// A first slot without a record has been idle in the ROM. What it did before that is counted in the end.
static NEVER_INLINE bool start(Recorder *recorder, ProcessorRecord *record, const Processor *processor,
                               const Thread *thread) {
    bool was_idle = thread_slot(thread) == 0 && !record->threads[thread->index];
    ThreadRecord *started =
        begin_thread(recorder, record, thread->index, was_idle ? ROM_CODE_ID : thread->ip);
    if (!started) return false;
    if (was_idle) {
        complete(recorder, record, started, (Turns){.count = IDLE_IP - ROM_CODE_ID});
        return true;
    }
    recorder->counters.threads_started += scope_has_tick(recorder->scope, processor->now);
    if (recorder->needs.calls)
        started->calls.mapping = code_index_map(
            recorder->scope->code_index, processor_unit_of(processor, thread), thread->ip, thread->lc0);
    return true;
}

static void on_ready(void *context, const Processor *processor, const Thread *thread, uint64_t tick) {
    ProcessorRecord *record = tick ? recorder_enter(context, processor) : NULL;
    if (!record || !record->is_watched) return;
    const ThreadRecord *known = record->threads[thread->index];
    if (LIKELY(known && known->is_running) || start(context, record, processor, thread))
        make_ready(context, record, thread->index, tick);
}

// Blocking and stopping

static ThreadActivity activity_when_blocked(const Thread *thread) {
    if (thread->ip == IDLE_IP) return ACTIVITY_NONE;
    if (thread->awaited[EVENT_INPUT] || thread->awaited[EVENT_END]) return ACTIVITY_INPUT;
    return thread->awaited[EVENT_OUTPUT] ? ACTIVITY_OUTPUT : ACTIVITY_TIMER;
}

static TimelineEvent event_at_site(TimelineKind kind, const Processor *processor, const Thread *thread,
                                   uint64_t tick, unsigned part) {
    TimelineEvent event = timeline_event(kind, processor->index, thread->index, tick);
    event.part = (uint16_t)part;
    event.blocked.site = unit_code_site(processor_unit_of(processor, thread), thread->ip, thread->lc0);
    return event;
}

// A thread that has loaded other code by itself is found out when it first blocks there.
ALWAYS_INLINE CodeId confirm_place(const Recorder *recorder, CallStack *stack, const Unit *unit,
                                   const Thread *thread) {
    const CodeIndex *code_index = recorder->scope->code_index;
    if (thread->ip < ROM_CODE_ID && !code_index_confirms(code_index, stack->mapping, unit, thread->ip))
        stack->mapping = code_index_map(code_index, unit, thread->ip, thread->lc0);
    stack->ip = thread->ip;
    return mapping_code_id(stack->mapping, thread->ip);
}

ALWAYS_INLINE void block(Recorder *recorder, ProcessorRecord *record, const Processor *processor,
                         const Thread *thread, uint8_t opcode) {
    ThreadRecord *own = record->threads[thread->index];
    change_activity(recorder, record, thread->index, activity_when_blocked(thread), processor->now + 1);
    if (recorder->needs.calls)
        own->blocked_at = confirm_place(recorder, &own->calls, processor_unit_of(processor, thread), thread);
    if (!recorder->needs.events) return;
    TimelineEvent *span = own->blocked_span;
    *span = event_at_site(TIMELINE_BLOCKED, processor, thread, own->since, opcode);
    span->blocked.inputs = thread->awaited[EVENT_INPUT] | thread->awaited[EVENT_END];
    span->blocked.outputs = thread->awaited[EVENT_OUTPUT];
}

static void count_fault(Recorder *recorder, ProcessorRecord *record, const Processor *processor,
                        const Thread *thread) {
    TimelineEvent event = event_at_site(TIMELINE_FAULT, processor, thread, processor->now, thread->cause);
    if (recorder->needs.events) recorder_add_event(recorder, &event);
    recorder->counters.faults++;
    record->has_faulted = true;
    CodeId code_id = mapping_code_id(record->threads[thread->index]->calls.mapping, thread->ip);
    fault_kinds_add(&recorder->faults,
                    &(FaultKind){key_of_pair(thread->cause, code_id), 1, processor->now, processor->index,
                                 thread->index, event.blocked.site, thread->cause});
}

static NEVER_INLINE void stop(Recorder *recorder, ProcessorRecord *record, const Processor *processor,
                              const Thread *thread) {
    ThreadRecord *own = record->threads[thread->index];
    if (thread->cause != CAUSE_STOP && scope_has_tick(recorder->scope, processor->now))
        count_fault(recorder, record, processor, thread);
    change_activity(recorder, record, thread->index, ACTIVITY_NONE, processor->now + 1);
    calls_end(recorder, record, &own->calls, processor->now + 1);
    own->is_running = false;
}

// Gives NULL too for the first two ticks of a unit that was not sent the image: only some engines run those.
ALWAYS_INLINE ProcessorRecord *enter_thread(Recorder *recorder, const Processor *processor,
                                            const Thread *thread) {
    ProcessorRecord *record = recorder_enter(recorder, processor);
    return record && record->threads[thread->index] ? record : NULL;
}

static NEVER_INLINE void leave_turns(Recorder *recorder, const Processor *processor, const Thread *thread,
                                     const TurnSeen *turn) {
    ProcessorRecord *record = enter_thread(recorder, processor, thread);
    if (!record) return;
    UnitRecord *unit = &record->units[thread_unit(thread)];
    bool has_failed = turn->outcome != CAUSE_STOP;
    count_turns(recorder, record, thread_unit(thread), processor->now + !has_failed);
    ASSERT(!has_failed || recorder->failed || ready_slot_from(unit, unit->next_slot) == thread_slot(thread));
    *unit = (UnitRecord){processor->now + 1, (uint8_t)(unit->ready & ~(1u << thread_slot(thread))),
                         (uint8_t)(thread_slot(thread) + 1)};
    if (has_failed && scope_has_tick(recorder->scope, processor->now))
        record->threads[thread->index]->times.ticks[ACTIVITY_EXECUTING]++;
    if (turn->outcome == OUTCOME_BLOCKED)
        block(recorder, record, processor, thread, turn->opcode);
    else
        stop(recorder, record, processor, thread);
}

// Jumps

static NEVER_INLINE void empty_log(Recorder *recorder, const Processor *processor, const Thread *thread) {
    count_turns(recorder, recorder_enter(recorder, processor), thread_unit(thread), processor->now);
}

// A real turn comes only when all before it are paid, so counting up to it empties the thread's log. The hook
// is called very often, and touches no more records than it must.
static void on_burst(void *context, const Processor *processor, const Thread *thread, const Jump *jumps,
                     uint32_t count) {
    ProcessorRecord *record = recorder_processor(context, processor->index);
    if (!record || !record->threads[thread->index]) return;
    JumpLog *log = &record->threads[thread->index]->calls.log;
    if (log->count && log->count + count > SHORT_JUMP_LOG) empty_log(context, processor, thread);
    calls_log(context, log, jumps, count, thread->lc0);
}

// The ROM's INMORE has met END, and above its result lie the index of the next word and the start position.
static NEVER_INLINE void map_loaded_code(Recorder *recorder, const Processor *processor,
                                         const Thread *thread) {
    const Unit *unit = processor_unit_of(processor, thread);
    ProcessorRecord *record = enter_thread(recorder, processor, thread);
    if (!record || thread->sp + 2 >= thread->ld1) return;
    count_turns(recorder, record, thread_unit(thread), processor->now);
    uint32_t start = 4 * (thread->lc0 + unit_load(unit, thread->sp + 2));
    if (start >= ROM_CODE_ID) return; // the ROM has only taken in data, and will return to its caller
    record->threads[thread->index]->calls.mapping =
        code_index_map(recorder->scope->code_index, unit, start, thread->lc0);
}

static void on_turn(void *context, const Processor *processor, const Thread *thread, const TurnSeen *turn) {
    if (turn->outcome != OUTCOME_DONE) leave_turns(context, processor, thread, turn);
}

static NEVER_INLINE void log_real_jump(Recorder *recorder, const Processor *processor, const Thread *thread,
                                       const TurnSeen *turn) {
    Jump jump = {(uint16_t)(turn->ip - 4 * thread->lc0), turn->opcode, thread->ip - 4 * thread->lc0};
    on_burst(recorder, processor, thread, &jump, 1);
}

static void on_turn_with_calls(void *context, const Processor *processor, const Thread *thread,
                               const TurnSeen *turn) {
    if (turn->outcome != OUTCOME_DONE)
        leave_turns(context, processor, thread, turn);
    else if (thread->ip != turn->ip + 1 || turn->opcode == OP_CALL || turn->opcode == OP_JUMP)
        log_real_jump(context, processor, thread, turn);
    else if (UNLIKELY(turn->ip >= ROM_CODE_ID) && turn->opcode == OP_INMORE &&
             !unit_load(processor_unit_of(processor, thread), thread->sp))
        map_loaded_code(context, processor, thread);
}

// The thread stands at the start of the ROM's loop, which it has gone round for each token but the first. The
// run pauses where the filter changes, so all of that passes it or none.
static void on_loaded(void *context, const Processor *processor, unsigned unit, uint32_t tokens) {
    Recorder *recorder = context;
    const Thread *thread = processor_thread(processor, unit * SLOTS);
    ProcessorRecord *record = enter_thread(recorder, processor, thread);
    if (!record) return;
    count_turns(recorder, record, unit, thread->ip - ROM_CODE_ID);
    uint64_t begin = record->units[unit].clock, ticks = thread->cycles - begin;
    record->units[unit].clock = thread->cycles;
    ASSERT(ranges_next_change(&recorder->scope->filter->ticks, 0) >= thread->cycles);
    if (!scope_has_tick(recorder->scope, 0)) return;
    record->work.tokens += tokens;
    record->work.instructions += ticks;
    record->threads[thread->index]->times.instructions += ticks;
    spread_instructions(&recorder->periods, begin, thread->cycles);
    if (recorder->needs.calls && ticks)
        calls_repeat(recorder, &record->threads[thread->index]->calls, (uint32_t)(ticks / (tokens - 1)),
                     tokens - 1);
}

void threads_observe(Recorder *recorder, Observer *observer) {
    observer->ready = on_ready;
    observer->turn = recorder->needs.calls ? on_turn_with_calls : on_turn;
    observer->burst = recorder->needs.calls ? on_burst : NULL;
    observer->loaded = on_loaded;
}

// The thread that blocks in the last tick, completing a deadlock, still gets a span with its reason.
void threads_end(Recorder *recorder, ProcessorRecord *processor, uint64_t end, uint64_t run_end) {
    threads_count_turns(recorder, processor, end);
    for (unsigned index = 0; index < THREADS; index++) {
        ThreadRecord *thread = processor->threads[index];
        if (!thread) continue;
        if (recorder->needs.events && thread->activity > ACTIVITY_READY && thread->since == run_end)
            add_span(recorder, processor, index, run_end + 1);
        change_activity(recorder, processor, index, ACTIVITY_NONE, end);
        calls_end(recorder, processor, &thread->calls, end);
    }
    for (unsigned unit = 0; unit < UNITS; unit++) processor->units[unit].ready = 0;
}

ThreadTimes threads_times(const ThreadRecord *thread) {
    ThreadTimes times = thread->times;
    times.ticks[ACTIVITY_EXECUTING] += times.instructions;
    times.ticks[ACTIVITY_READY] -= times.ticks[ACTIVITY_EXECUTING];
    return times;
}
