#include "sim/engine/ir/trace_recorder.h"

#include "isa/opcodes.h"

// A branch that goes this way more seldom ends the trace, which is then better recorded again.
enum { UNUSUAL = 80 };

// A trace ends at a jump back, so that each loop gets a block of its own, unless it comes round to its own
// start after that, or the burst ends within so many instructions.
enum { SHORT_TAIL = 8 };

// From this length on, a trace ends at a branch that leads to a block. Otherwise traces through long code
// without loops would each end somewhere new, and never join up.
enum { LONG_TRACE = 200 };

const bool suits_no_block[UINT8_MAX + 1] = {
#define X(name, code, pops, pushes, class) \
    [code] = CLASS_##class == CLASS_VISIBLE || CLASS_##class == CLASS_THREAD,
    OPCODES(X)
#undef X
};

// The chance that the branch goes this way.
static unsigned count_branch(BranchCounts *counts, uint32_t ip, bool jumped) {
    uint8_t *went = counts->went[ip];
    if (went[jumped] == UINT8_MAX) {
        went[0] /= 2;
        went[1] /= 2;
    }
    went[jumped]++;
    return CERTAIN * went[jumped] / (unsigned)(went[0] + went[1]);
}

// The decoder gives up at some of these, so that a block may start right after them.
static const bool may_end_block[UINT8_MAX + 1] = {
#define X(name, code, pops, pushes, class) \
    [code] = CLASS_##class == CLASS_JUMP || CLASS_##class == CLASS_THREAD || (code) == OP_POPN,
    OPCODES(X)
#undef X
};

uint32_t recorder_skip(BranchCounts *counts, const ColdRun *run, uint32_t budget) {
    const Thread *thread = run->thread;
    uint32_t done = cold_run(run, budget, may_end_block), ip = thread->ip;
    if (done == budget || !thread_can_fetch(thread)) return done;
    uint8_t opcode = opcode_at(unit_code(run->unit, thread), ip);
    if (!may_end_block[opcode] || !cold_step(run)) return done;
    if (opcode == OP_FJP) count_branch(counts, ip - 4 * thread->lc0, thread->ip != ip + 1);
    return done + 1;
}

static TraceStep about_to_execute(const Unit *unit, const Thread *thread) {
    const Word *code = unit_code(unit, thread);
    TraceStep step = {.ip = thread->ip - 4 * thread->lc0,
                      .sp = thread->sp - thread->ld0,
                      .word = code[thread->ip / 4],
                      .opcode = opcode_at(code, thread->ip)};
    step.top = stack_word(unit, thread, 0);
    step.was_zero = !stack_word(unit, thread, 1);
    step.address = address_accessed(unit, thread, step.opcode);
    return step;
}

// A trace may not store among its own words: that would be self-modification, or at least look like it.
typedef struct Stores {
    unsigned count;
    Word addresses[2 * MAX_COMPARED_TRACE]; // in the code region
} Stores;

static bool stays_off_own(const RecordedTrace *trace, Span own, Stores *stores, const TraceStep *step,
                          uint32_t sp_after) {
    unsigned unchecked = own.count == trace->own.count ? stores->count : 0;
    stores->addresses[stores->count++] = sp_after + trace->skew;
    if (stores_at_address(step->opcode)) stores->addresses[stores->count++] = step->address + trace->skew;
    for (unsigned i = unchecked; i < stores->count; i++)
        if (span_meets(own, stores->addresses[i], 1)) return false;
    return true;
}

static bool extend(RecordedTrace *trace, Stores *stores, const TraceStep *step, uint32_t sp_after) {
    Span own = span_with(trace->own, step->ip / 4);
    if (!trace->frozen && !stays_off_own(trace, own, stores, step, sp_after)) return false;
    trace->own = own;
    if (sp_after < trace->lowest) trace->lowest = sp_after;
    trace->steps[trace->length++] = *step;
    return true;
}

typedef struct Progress {
    unsigned calls;
    bool returned;   // from the function in which it began, which has other callers too
    bool closed;     // it has come round to its start
    unsigned turned; // the length of the trace at its first jump back, or 0
    Span own;        // the trace's at that point
} Progress;

// Whether threads are likely to go on as this one did after the step.
static bool is_usual(RecordedTrace *trace, BranchCounts *counts, Progress *progress, const TraceStep *step,
                     uint32_t ip) {
    if (step->opcode == OP_CALL) {
        progress->calls++;
    } else if (step->opcode == OP_JUMP && progress->calls) {
        progress->calls--;
    } else if (step->opcode == OP_JUMP) {
        progress->returned = true;
        trace->chance /= 2; // a guess, for a return to a caller outside the trace
    } else if (step->opcode == OP_FJP) {
        unsigned chance = count_branch(counts, step->ip, ip != step->ip + 1);
        bool misses_loop = ip != step->ip + step->top && step->ip + step->top == trace->steps[0].ip;
        trace->unusual = chance < (misses_loop ? CERTAIN - UNUSUAL : UNUSUAL);
        trace->chance = trace->chance * chance / CERTAIN;
    }
    return !trace->unusual && trace->chance >= WORTH_FOLLOWING;
}

static bool meets_block(const RecordedTrace *trace, const BlockFrame *frame, uint8_t opcode, uint32_t ip) {
    return trace->length >= LONG_TRACE && (opcode == OP_FJP || opcode == OP_UJP) && ip < CODE_POSITIONS &&
           atomic_load_explicit(&frame->table[ip], memory_order_relaxed);
}

// Whether the trace goes on after its latest step.
static bool goes_on(RecordedTrace *trace, BranchCounts *counts, Progress *progress, const ColdRun *run) {
    const Thread *thread = run->thread;
    const TraceStep *step = &trace->steps[trace->length - 1];
    uint32_t ip = thread->ip - 4 * thread->lc0;
    bool usual = is_usual(trace, counts, progress, step, ip), is_back = ip == trace->steps[0].ip;
    progress->closed = is_back && !progress->returned && thread->sp - thread->ld0 == trace->steps[0].sp;
    if (!usual || progress->closed || (!progress->turned && meets_block(trace, run->frame, step->opcode, ip)))
        return false;
    if (ip > step->ip || step->opcode == OP_CALL || step->opcode == OP_JUMP) return true;
    if (progress->turned) return false;
    progress->turned = trace->length;
    progress->own = trace->own;
    return true;
}

static void begin(RecordedTrace *trace, const ColdRun *run) {
    const Thread *thread = run->thread;
    trace->hooks = run->hooks ? *run->hooks : (BurstHooks){0};
    trace->length = 0;
    trace->unusual = trace->then_step = false;
    trace->chance = CERTAIN;
    trace->lowest = thread->sp - thread->ld0;
    trace->own = (Span){0, 0};
    trace->lc0 = thread->lc0;
    trace->skew = thread->ld0 - thread->lc0;
    trace->code_words = thread->lc1 - thread->lc0;
    trace->data_words = thread->ld1 - thread->ld0;
}

// Ends it where the stack holds least, near its end. That is between statements and outside small routines,
// which the next block would not understand from their middle.
static void cut_between_statements(RecordedTrace *trace) {
    unsigned best = trace->length - 1;
    for (unsigned i = best; i > trace->longest * 3 / 4; i--)
        if (trace->steps[i].sp > trace->steps[best].sp) best = i;
    trace->length = best;
}

static void end(RecordedTrace *trace, const Progress *progress) {
    if (!progress->turned && !progress->closed && trace->length == trace->longest)
        cut_between_statements(trace);
    if (!progress->turned) return;
    trace->unusual = false;
    if (progress->closed || (trace->then_step && trace->length <= progress->turned + SHORT_TAIL)) return;
    trace->length = progress->turned;
    trace->own = progress->own;
    trace->then_step = false;
}

uint32_t recorder_record(RecordedTrace *trace, BranchCounts *counts, const ColdRun *run, uint32_t budget) {
    const Thread *thread = run->thread;
    begin(trace, run);
    Stores stores;
    stores.count = 0;
    Progress progress = {0};
    ASSERT(trace->longest <= (trace->frozen ? MAX_TRACE : MAX_COMPARED_TRACE));
    uint32_t done = 0;
    while (done < trace->longest && thread_can_fetch(thread)) {
        if (done == budget) {
            trace->unusual = true;
            break;
        }
        TraceStep step = about_to_execute(run->unit, thread);
        trace->then_step = suits_no_block[step.opcode];
        if (trace->then_step || !cold_step(run)) break;
        done++;
        if (!extend(trace, &stores, &step, thread->sp - thread->ld0) ||
            !goes_on(trace, counts, &progress, run))
            break;
    }
    end(trace, &progress);
    return done;
}
