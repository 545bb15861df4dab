#include "sim/observe/record/calls.h"

#include <stdlib.h>
#include <string.h>

#include "sim/observe/record/recorder.h"

#define NO_RETURN UINT32_MAX
#define NO_EDGE UINT32_MAX

enum {
    MOST_FRAMES_LEFT_AT_ONCE = 64,
    FRAMES_IN_ALL = 1 << 22, // for one thread on each processor
    LEAST_DEPTH = 256,
};

// The same jump, made 1 + `repeats` times with no other in between.
typedef struct LoggedJump {
    uint16_t from, to, repeats;
    uint8_t opcode;
} LoggedJump;

typedef struct CallFrame {
    CodeId from, function, region;
    uint32_t return_ip; // NO_RETURN if it was entered by a jump
    uint32_t edge;      // NO_EDGE if its cost is not to be recorded
    uint16_t functions; // a bit from the hash of each function up to here
    uint16_t newest;    // the depth of the last frame up to here whose function was not active already
    uint64_t entered;   // the thread's instructions by then
} CallFrame;

// A thread, and the turn to which it has been followed.
typedef struct Follower {
    Recorder *recorder;
    ProcessorRecord *processor;
    CallStack *stack;
    uint64_t tick;
    bool is_counted;
} Follower;

static size_t depth_of(const CallStack *stack) {
    return BUFFER_COUNT(&stack->frames, CallFrame);
}

static CallFrame *frame_at(const CallStack *stack, size_t depth) {
    return (CallFrame *)stack->frames.data + depth - 1;
}

static RegionKind kind_of(const Follower *at, CodeId code_id) {
    return at->recorder->scope->code_index->regions[code_id].kind;
}

// MPI calls

static void end_time_between_mpi_calls(const Follower *at) {
    if (at->stack->is_between_mpi_calls)
        at->processor->ticks_between_mpi += scope_ticks(at->recorder->scope, at->stack->mpi_since, at->tick);
    at->stack->is_between_mpi_calls = false;
}

static NEVER_INLINE void begin_mpi_call(const Follower *at) {
    end_time_between_mpi_calls(at);
    at->stack->mpi_depth = (uint32_t)depth_of(at->stack);
    at->stack->mpi_since = at->tick;
}

static NEVER_INLINE void end_mpi_call(const Follower *at, CodeId function) {
    Recorder *recorder = at->recorder;
    CallStack *stack = at->stack;
    uint64_t ticks = scope_ticks(recorder->scope, stack->mpi_since, at->tick);
    if (ticks) tally_add(&recorder->mpi_calls, function, 1, ticks);
    at->processor->ticks_in_mpi += ticks;
    if (recorder->needs.events) {
        TimelineEvent span =
            timeline_event(TIMELINE_MPI_CALL, at->processor->index, TRACK_MPI, stack->mpi_since);
        span.end = at->tick;
        span.function = function;
        recorder_add_event(recorder, &span);
    }
    stack->mpi_depth = 0;
    stack->mpi_since = at->tick;
    stack->is_between_mpi_calls = kind_of(at, function) != REGION_MPI_FINALIZE;
}

// Frames

ALWAYS_INLINE void unwind(const Follower *at, size_t depth) {
    CallStack *stack = at->stack;
    if (stack->mpi_depth > depth) end_mpi_call(at, frame_at(stack, stack->mpi_depth)->function);
    for (size_t top = depth_of(stack); top > depth; top--) {
        const CallFrame *frame = frame_at(stack, top);
        if (frame->edge != NO_EDGE)
            ((Tally *)at->recorder->edges.records.data)[frame->edge].amount +=
                stack->instructions - frame->entered;
        stack->last = frame->from;
    }
    stack->frames.size = depth * sizeof(CallFrame);
}

static uint16_t function_bit(CodeId function) {
    return (uint16_t)(1u << (function * 0x9E3779B1u >> 28));
}

// It looks at one frame of each function at most, however deep the recursion.
static bool is_active(const CallStack *stack, CodeId function) {
    for (size_t depth = depth_of(stack); depth && frame_at(stack, depth)->functions & function_bit(function);
         depth--) {
        depth = frame_at(stack, depth)->newest;
        if (frame_at(stack, depth)->function == function) return true;
    }
    return false;
}

// A stack that is too deep starts afresh. If it is deeper than memory, its calls would never have returned.
static NEVER_INLINE void limit_depth(const Follower *at) {
    size_t depth = depth_of(at->stack);
    if (depth < MEMORY_WORDS && depth < FRAMES_IN_ALL / scope_processors(at->recorder->scope)) return;
    at->recorder->calls_are_cut |= depth < MEMORY_WORDS;
    unwind(at, 0);
}

// One edge too many tells that the graph must be left out.
static NEVER_INLINE uint32_t find_edge(KeyedTable *edges, uint64_t key) {
    Tally *edge =
        BUFFER_COUNT(&edges->records, Tally) > MAX_CALL_EDGES ? NULL : KEYED_TABLE_GET(edges, key, Tally);
    return edge ? (uint32_t)(edge - (Tally *)edges->records.data) : NO_EDGE;
}

// Most places always call the same function, so each remembers its last edge.
static uint32_t count_call(const Follower *at, CodeId from, CodeId function) {
    Buffer *edges = &at->recorder->edges.records;
    uint32_t *edge = &at->recorder->last_edges[from % CODE_IDS_PER_IMAGE];
    uint64_t key = key_of_pair(from, function);
    if (*edge >= BUFFER_COUNT(edges, Tally) || ((Tally *)edges->data)[*edge].key != key)
        *edge = find_edge(&at->recorder->edges, key);
    if (*edge != NO_EDGE) ((Tally *)edges->data)[*edge].count += at->is_counted;
    return *edge;
}

// In code without labels, a function begins wherever it is entered.
static void enter(const Follower *at, CodeId code_id, CodeRegion region) {
    CallStack *stack = at->stack;
    if (depth_of(stack) >= LEAST_DEPTH) limit_depth(at);
    const CallFrame *outer = stack->frames.size ? frame_at(stack, depth_of(stack)) : NULL;
    CodeId function = region.kind == REGION_UNLABELLED ? code_id : region.first;
    CodeId from = outer ? stack->last : NO_CODE_ID;
    bool is_local = outer && code_id != function && outer->function == function;
    uint32_t edge = is_local ? NO_EDGE : count_call(at, from, function);
    bool is_recursive = outer && is_active(stack, function);
    CallFrame frame = {.from = from,
                       .function = function,
                       .region = region.first,
                       .return_ip = stack->opcode == OP_CALL ? stack->return_ip : NO_RETURN,
                       .edge = is_recursive ? NO_EDGE : edge,
                       .functions = (outer ? outer->functions : 0) | function_bit(function),
                       .newest = is_recursive ? outer->newest : (uint16_t)(depth_of(stack) + 1),
                       .entered = stack->instructions};
    CallFrame *added = buffer_extend(&stack->frames, sizeof frame);
    if (!added) {
        recorder_fail(at->recorder);
        return;
    }
    *added = frame;
    if (region.kind >= REGION_MPI_CALL && !stack->mpi_depth) begin_mpi_call(at);
}

// Code that loops through several labels comes back to a function that it has jumped out of.
static bool jump_back(const Follower *at, CodeId region) {
    for (size_t depth = depth_of(at->stack); depth; depth--) {
        if (frame_at(at->stack, depth)->region == region) {
            if (depth < depth_of(at->stack)) unwind(at, depth);
            return true;
        }
        if (frame_at(at->stack, depth)->return_ip != NO_RETURN) break;
    }
    return false;
}

static void return_to(const Follower *at, uint32_t ip) {
    size_t top = depth_of(at->stack);
    for (size_t depth = top; depth && top - depth < MOST_FRAMES_LEFT_AT_ONCE; depth--) {
        if (frame_at(at->stack, depth)->return_ip != ip) continue;
        unwind(at, depth - 1);
        return;
    }
}

// Before an instruction that follows CALL or JUMP, or lies in another region than the last.
static void change_frames(const Follower *at, CodeId code_id, CodeRegion region) {
    CallStack *stack = at->stack;
    if (code_id_is_in_rom(stack->last) && !code_id_is_in_rom(code_id))
        unwind(at, 0); // a program that the ROM has loaded does not return to it
    else if (stack->opcode == OP_JUMP)
        return_to(at, stack->ip);
    if (stack->opcode == OP_CALL || !jump_back(at, region.first)) enter(at, code_id, region);
    stack->region = region.first;
    stack->opcode = 0;
}

// Following

void calls_start(CallStack *stack, uint32_t ip) {
    stack->ip = ip;
    stack->region = stack->last = NO_CODE_ID;
    stack->opcode = 0;
    stack->mapping = (Mapping){0};
}

// Gives the end of what it has written, which is at most an entry for each jump.
ALWAYS_INLINE LoggedJump *encode(LoggedJump *entry, const Jump *jump, const Jump *end, uint32_t base) {
    while (jump < end) {
        const Jump *first = jump++;
        while (jump < end && jump->from == first->from && jump->to == first->to &&
               jump->opcode == first->opcode && jump - first <= UINT16_MAX)
            jump++;
        // A target beyond 16 bits is cut, but then the thread faults before it completes anything there.
        *entry++ = (LoggedJump){(uint16_t)(first->from + base), (uint16_t)(first->to + base),
                                (uint16_t)(jump - first - 1), first->opcode};
    }
    return entry;
}

// A million threads may have a log, so it grows only by what the entries really take.
static NEVER_INLINE bool log_beyond_room(Recorder *recorder, JumpLog *log, const Jump *jumps, uint32_t count,
                                         uint32_t base) {
    if (!buffer_reserve(&recorder->scratch, count * sizeof(LoggedJump))) return false;
    LoggedJump *encoded = recorder->scratch.data;
    uint32_t added = (uint32_t)(encode(encoded, jumps, jumps + count, base) - encoded);
    if (log->count + added > log->capacity) {
        uint32_t capacity = log->count + added + SHORT_JUMP_LOG;
        LoggedJump *grown = realloc(log->entries, capacity * sizeof *grown);
        if (!grown) return false;
        log->entries = grown;
        log->capacity = capacity;
    }
    memcpy(log->entries + log->count, encoded, added * sizeof *encoded);
    log->count += added;
    return true;
}

void calls_log(Recorder *recorder, JumpLog *log, const Jump *jumps, uint32_t count, uint32_t lc0) {
    if (LIKELY(count <= log->capacity - log->count))
        log->count =
            (uint32_t)(encode(log->entries + log->count, jumps, jumps + count, 4 * lc0) - log->entries);
    else if (!log_beyond_room(recorder, log, jumps, count, 4 * lc0))
        recorder_fail(recorder);
}

ALWAYS_INLINE void count_run(Recorder *recorder, CallStack *stack, CodeId first, uint32_t length,
                             uint64_t times) {
    recorder->cost_steps[first] += times;
    recorder->cost_steps[first + length] -= times;
    stack->instructions += times * length;
}

// How many instructions from `ip` on lie in its region.
ALWAYS_INLINE uint32_t room_in(CodeRegion region, CodeId code_id, Mapping mapping, uint32_t ip) {
    uint32_t room = region.last + 1u - code_id % CODE_IDS_PER_IMAGE;
    uint32_t border = ip < mapping.first_ip ? mapping.first_ip : mapping.first_ip + mapping.length;
    return ip < border && border - ip < room ? border - ip : room;
}

// Makes the next jump, at the end of a run of `length`. A plain loop goes round as often as `most`
// instructions allow. Gives the number of times.
ALWAYS_INLINE uint64_t take_jump(CallStack *stack, LoggedJump *jump, uint32_t length, uint64_t most) {
    uint64_t times = 1;
    bool may_change_frames = jump->opcode == OP_CALL || jump->opcode == OP_JUMP;
    if (jump->repeats && jump->to == stack->ip && !may_change_frames)
        times = earlier(jump->repeats + 1u, most / length);
    stack->ip = jump->to;
    if (may_change_frames) {
        stack->opcode = jump->opcode;
        stack->return_ip = jump->from + 1u;
        stack->region = NO_CODE_ID;
    }
    if (times <= jump->repeats)
        jump->repeats -= (uint16_t)times;
    else if (++stack->log.next == stack->log.count)
        stack->log.count = stack->log.next = 0;
    return times;
}

void calls_follow(Recorder *recorder, ProcessorRecord *processor, CallStack *stack, Turns turns) {
    const CodeRegion *regions = recorder->scope->code_index->regions;
    for (uint64_t done = 0; done < turns.count;) {
        LoggedJump *jump = stack->log.count ? &stack->log.entries[stack->log.next] : NULL;
        if (UNLIKELY(jump && jump->from < stack->ip)) stack->ip = jump->from; // the debugger has set ip
        CodeId code_id = mapping_code_id(stack->mapping, stack->ip);
        CodeRegion region = regions[code_id];
        if (region.first != stack->region)
            change_frames(
                &(Follower){recorder, processor, stack, turns.first + done * turns.stride, turns.are_counted},
                code_id, region);
        uint64_t left = turns.count - done, times = 1;
        uint32_t length = (uint32_t)earlier(left, room_in(region, code_id, stack->mapping, stack->ip));
        if (jump && jump->from - stack->ip < length) {
            length = jump->from - stack->ip + 1;
            if (UNLIKELY(regions[code_id + length - 1].jumps_to_copy))
                stack->mapping = code_index_move(recorder->scope->code_index, stack->mapping,
                                                 jump->to - (jump->from + 1u));
            times = take_jump(stack, jump, length, left);
        } else {
            stack->ip += length;
        }
        if (turns.are_counted) count_run(recorder, stack, code_id, length, times);
        stack->last = code_id + length - 1;
        done += times * length;
    }
}

void calls_repeat(Recorder *recorder, CallStack *stack, uint32_t length, uint64_t times) {
    count_run(recorder, stack, mapping_code_id(stack->mapping, stack->ip), length, times);
}

void calls_end(Recorder *recorder, ProcessorRecord *processor, CallStack *stack, uint64_t tick) {
    Follower at = {recorder, processor, stack, tick, false};
    unwind(&at, 0);
    end_time_between_mpi_calls(&at);
    stack->log.count = stack->log.next = 0;
}

void calls_free(CallStack *stack) {
    free(stack->log.entries);
    buffer_free(&stack->frames);
}
