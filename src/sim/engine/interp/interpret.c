// The interpreter's handlers for entering and leaving blocks. Between blocks, `stack_span` points to the top
// of the stack. They come in many copies, so that their loops are unrolled and the host predicts each on its
// own.
#include "sim/engine/interp/interpret.h"

#include "sim/engine/interp/threaded_code.h"

// Blocks and rounds of a loop before the interpreter returns to its caller. This bounds the depth of calls
// where the compiler does not turn them into jumps.
enum { MAX_CHAINED = 64 };

#define PRAGMA(text) _Pragma(#text)
#define UNROLL(count) PRAGMA(GCC unroll count)

#define UP_TO_8(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8)
enum { UNROLLED_PAIRS = 8 };
_Static_assert(MAX_EXIT_WRITES == 8, "an exit handler for each number of writes");

ALWAYS_INLINE const ThreadedOp *ops_of(const Block *block) {
    return (const ThreadedOp *)(block + 1);
}

ALWAYS_INLINE const Block *block_of(const ThreadedOp *first) {
    return (const Block *)first - 1;
}

ALWAYS_INLINE BlockHalt halt(BlockFrame *frame, const Word *top, Word ip, uint32_t budget, BlockHalt reason) {
    frame->stop.ip = ip;
    frame->stop.sp = (uint32_t)(top - frame->data);
    frame->stop.budget = budget;
    return reason;
}

// Also loads a stack word, as most blocks start by doing.
ALWAYS_INLINE BlockHalt enter(const ThreadedOp *op, BlockFrame *frame, Word *stack_span, uint32_t budget,
                              bool frozen, unsigned pair_count) {
    const Block *block = block_of(op);
    const EntryGuards *guards = &block->guards;
    Word address = (Word)(stack_span - frame->data + guards->low);
    if (UNLIKELY(budget < guards->length || !stack_fits(guards, frame, address) ||
                 (!frozen && !code_is_safe(guards, frame, address))))
        return halt(frame, stack_span, guards->ip, budget, HALT_REFUSED);
    uint64_t difference = 0;
    UNROLL(8)
    for (unsigned i = 0; i < pair_count; i++) difference |= pair_difference(&block->pairs[i], frame);
    if (UNLIKELY(difference)) return halt(frame, stack_span, guards->ip, budget, HALT_REFUSED);
    stack_span += guards->low;
    Word latest = frame->values[op->result] = stack_span[op->constant];
    return GO_TO(op + 1);
}

HANDLER(enter_frozen) {
    (void)latest;
    return enter(op, frame, stack_span, budget, true, 0);
}

// Every other block has a pair, so the copy for none is used for any number.
#define X(count)                                                                                          \
    HANDLER(enter_##count) {                                                                              \
        (void)latest;                                                                                     \
        return enter(op, frame, stack_span, budget, false, (count) ? (count) : block_of(op)->pair_count); \
    }
UP_TO_8(X)
#undef X

Handler *entry_handler(const Ir *ir) {
#define X(count) enter_##count,
    static Handler *const handlers[] = {UP_TO_8(X)};
#undef X
    return ir->guards.frozen ? enter_frozen : handlers[ir->pair_count <= UNROLLED_PAIRS ? ir->pair_count : 0];
}

ALWAYS_INLINE BlockHalt leave(const ThreadedOp *op, BlockFrame *frame, Word *stack_span, uint32_t budget,
                              ExitKind kind, unsigned write_count) {
    UNROLL(8) for (unsigned i = 0; i < write_count; i++) {
        const ThreadedWrite *write = &op[1 + i / WRITES_PER_OP].writes[i % WRITES_PER_OP];
        stack_span[write->place] = frame->values[write->value] + write->offset;
    }
    budget -= op->exit.completed;
    Word latest = op->exit.target.offset;
    if (kind == EXIT_LOOP && LIKELY(budget >= op->exit.completed && --frame->chains_left))
        return GO_TO(op - op->exit.to_start);

    if (op->exit.target.value) latest += frame->values[op->exit.target.value];
    stack_span += op->exit.sp;
    if (kind == EXIT_STEP || UNLIKELY(latest >= CODE_POSITIONS))
        return halt(frame, stack_span, latest, budget, HALT_STEP);
    const Block *next = atomic_load_explicit(&frame->table[latest], memory_order_acquire);
    if (kind == EXIT_LOOP || UNLIKELY(!next || !--frame->chains_left))
        return halt(frame, stack_span, latest, budget, HALT_NO_BLOCK);
    return GO_TO(ops_of(next));
}

#define EXIT_HANDLER(kind, count)                                        \
    HANDLER(kind##_##count) {                                            \
        (void)latest;                                                    \
        return leave(op, frame, stack_span, budget, EXIT_##kind, count); \
    }
#define X(count) EXIT_HANDLER(CHAIN, count) EXIT_HANDLER(STEP, count) EXIT_HANDLER(LOOP, count)
UP_TO_8(X)
#undef X

Handler *exit_handler(ExitKind kind, unsigned write_count) {
#define X(count) {[EXIT_CHAIN] = CHAIN_##count, [EXIT_STEP] = STEP_##count, [EXIT_LOOP] = LOOP_##count},
    static Handler *const handlers[][EXIT_LOOP + 1] = {UP_TO_8(X)};
#undef X
    return handlers[write_count][kind];
}

BlockResult interpret_blocks(BlockFrame *frame, const Block *block, uint32_t sp, uint32_t budget) {
    frame->chains_left = MAX_CHAINED;
    const ThreadedOp *first = ops_of(block);
    BlockHalt reason = first->handler(first, frame, frame->data + sp, 0, budget);
    return (BlockResult){frame->stop.ip, frame->stop.sp, frame->stop.budget, reason};
}
