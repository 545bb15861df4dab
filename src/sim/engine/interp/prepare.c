// Turns a block IR into threaded code: the entry, the operations, the last exit, then the other exits.
#include "sim/engine/interp/interpret.h"
#include "sim/engine/interp/threaded_code.h"
#include "sim/engine/ir/sink.h"

static void add_op(Buffer *ops, ThreadedOp op) {
    buffer_append(ops, &op, sizeof op);
}

static bool has_address(const Operation *operation) {
    return accesses_memory(operation) || operation->kind > DO_GUARD;
}

static Form form_of(const Operation *operation, Value latest) {
    bool x_is_latest = latest && (has_address(operation) ? operation->y : operation->x).value == latest;
    if (has_address(operation) || is_constant(operation->y))
        return x_is_latest ? FORM_LATEST_CONSTANT : FORM_VALUE_CONSTANT;
    if (x_is_latest) return FORM_LATEST_VALUE;
    return operation->y.value == latest ? FORM_VALUE_LATEST : FORM_VALUE_VALUE;
}

static Word constant_of(const Ir *ir, const Operation *operation) {
    Word low = (Word)ir->guards.low;
    if (accesses_memory(operation) && counts_words(operation))
        return (Word)(operation->displacement / 4) - (operation->region == IN_STACK ? low : 0);
    if (accesses_memory(operation) || operation->kind == DO_LIMIT) return (Word)operation->displacement;
    if (operation->kind == DO_CHECK_APART) return (Word)operation->clear - low;
    return operation->kind == DO_SP ? low : operation->y.offset;
}

static ThreadedOp op_for(const Ir *ir, const Operation *operation, Value value, Value latest) {
    ThreadedOp op = {.handler = operation_handler(operation, form_of(operation, latest)),
                     .result = value,
                     .x = operation->x.value,
                     .y = operation->y.value,
                     .z = operation->z.value,
                     .constant = constant_of(ir, operation),
                     .z_offset = operation->z.offset,
                     .w_offset = operation->w.offset,
                     .w = operation->w.value};
    if (!has_address(operation)) return op;
    bool is_own = operation->kind == DO_CHECK_OWN;
    op.x = operation->y.value;
    op.y = operation->shift;
    op.check_offset = operation->y.offset - (is_own ? ir->guards.own.first : 0);
    op.extent = is_own ? (uint16_t)ir->guards.own.count : operation->extent;
    return op;
}

static void add_operation(const Ir *ir, Operation operation, Buffer *ops) {
    add_op(ops, op_for(ir, &operation, 0, 0));
}

// The exit's handler does the first few writes, and ordinary stores before it the rest.
static void add_exit(const Ir *ir, const Exit *exit, Buffer *ops) {
    ExitWork work;
    find_exit_work(&work, ir, exit);
    for (unsigned i = 0; i < work.count; i++)
        add_op(ops, op_for(ir, &ir->operations[work.values[i]], work.values[i], i ? work.values[i - 1] : 0));
    if (exit->jump) add_operation(ir, log_operation(exit->jump, exit->target), ops);
    const Write *writes = &ir->writes[exit->first_write];
    unsigned count = exit->write_count;
    for (; count > MAX_EXIT_WRITES; count--)
        add_operation(ir, store_instead(word_load(IN_STACK, writes[count - 1].slot), writes[count - 1].word),
                      ops);
    add_op(ops, (ThreadedOp){.handler = exit_handler(exit->kind, count),
                             .exit = {.target = exit->target,
                                      .sp = exit->sp - ir->guards.low,
                                      .completed = exit->completed,
                                      .to_start = (uint32_t)BUFFER_COUNT(ops, ThreadedOp) - 1}});
    for (unsigned first = 0; first < count; first += WRITES_PER_OP) {
        ThreadedOp holder = {0};
        for (unsigned i = 0; i < WRITES_PER_OP && first + i < count; i++) {
            const Write *write = &writes[first + i];
            holder.writes[i] = (ThreadedWrite){(uint16_t)(write->slot - ir->guards.low), write->word.value,
                                               write->word.offset};
        }
        add_op(ops, holder);
    }
}

// The first operation on the trace after this one, or the number of operations.
static Value next_on_trace(const Ir *ir, Value value) {
    do value++;
    while (value < ir->operation_count && !is_on_trace(&ir->operations[value]));
    return value;
}

// Returns the operation that it has done as well, or 0.
static Value add_entry(const Ir *ir, Buffer *ops) {
    Value value = next_on_trace(ir, 0);
    const Operation *first = &ir->operations[value];
    bool loads = value < ir->operation_count && first->kind == DO_LOAD && first->region == IN_STACK &&
                 last_exit(ir)->kind != EXIT_LOOP;
    add_op(ops, (ThreadedOp){.handler = entry_handler(ir),
                             .result = loads ? value : MAX_VALUES - 1, // or else a word that nobody looks at
                             .constant = loads ? constant_of(ir, first) : 0});
    return loads ? value : 0;
}

// Returns the last operation that the new op does: a check takes its access along if it can.
static Value add_from_trace(const Ir *ir, Value value, Value latest, Buffer *ops) {
    const Operation *operation = &ir->operations[value];
    ThreadedOp op = op_for(ir, operation, value, latest);
    Value next = next_on_trace(ir, value);
    Handler *fused = next < ir->operation_count ? checked_access_handler(operation, &ir->operations[next],
                                                                         form_of(operation, latest))
                                                : NULL;
    if (fused) {
        op = op_for(ir, &ir->operations[next], next, latest);
        op.handler = fused;
        op.check_offset = operation->y.offset;
        op.extent = operation->extent;
    }
    add_op(ops, op);
    return fused ? next : value;
}

void interpret_prepare(const Ir *ir, Buffer *ops) {
    size_t leaving[MAX_EXITS] = {0}; // the op that takes each exit
    Value latest = add_entry(ir, ops);
    for (Value value = next_on_trace(ir, latest); value < ir->operation_count;
         value = next_on_trace(ir, value)) {
        if (has_exit(&ir->operations[value]))
            leaving[ir->operations[value].exit] = BUFFER_COUNT(ops, ThreadedOp);
        value = add_from_trace(ir, value, latest, ops);
        if (has_result(&ir->operations[value])) latest = value;
    }
    add_exit(ir, last_exit(ir), ops);

    for (unsigned i = 0; i + 1 < ir->exit_count && !ops->failed; i++) {
        size_t distance = BUFFER_COUNT(ops, ThreadedOp) - leaving[i];
        ops->failed = distance > UINT16_MAX;
        ((ThreadedOp *)ops->data)[leaving[i]].to_exit = (uint16_t)distance;
        add_exit(ir, &ir->exits[i], ops);
    }
}
