// Turns a block IR into threaded code: the entry, the operations, the last exit, then the other
// exits.
#include "sim/engine/interp/interpret.h"
#include "sim/engine/interp/threaded_code.h"

static void add_op(Buffer *ops, ThreadedOp op) {
    buffer_append(ops, &op, sizeof op);
}

static Form form_of(const Operation *operation, Value latest) {
    bool x_is_latest = latest && operation->x.value == latest;
    if (is_constant(operation->y)) return x_is_latest ? FORM_LATEST_CONSTANT : FORM_VALUE_CONSTANT;
    if (x_is_latest) return FORM_LATEST_VALUE;
    return operation->y.value == latest ? FORM_VALUE_LATEST : FORM_VALUE_VALUE;
}

static void add_operation(const Ir *ir, Operation operation, Value value, Value latest, Buffer *ops) {
    Word floor = operation.x.offset;
    if (accesses_memory(&operation)) { // at x + y
        bool on_stack = operation.kind == DO_LOAD_STACK || operation.kind == DO_STORE_STACK;
        operation.x = (Operand){operation.y.value, 0};
        operation.y = constant(operation.y.offset - (on_stack ? (Word)ir->guards.low : 0));
    }
    if (operation.kind == DO_SP) operation.y = constant((Word)ir->guards.low);
    add_op(ops, (ThreadedOp){.handler = operation_handler(&operation, form_of(&operation, latest)),
                             .result = value,
                             .x = operation.x.value,
                             .y = operation.y.value,
                             .z = operation.z.value,
                             .constant = operation.y.offset,
                             .z_offset = operation.z.offset,
                             .floor = (uint16_t)floor,
                             .own_first = (uint16_t)ir->guards.own.first,
                             .own_count = (uint16_t)ir->guards.own.count});
}

static void add_exit(const Ir *ir, const Exit *exit, Buffer *ops) {
    if (exit->jump) add_operation(ir, log_operation(exit->jump, exit->target), 0, 0, ops);
    add_op(ops, (ThreadedOp){.handler = exit_handler(exit->kind, exit->write_count),
                             .exit = {.target = exit->target,
                                      .sp = exit->sp - ir->guards.low,
                                      .completed = exit->completed,
                                      .to_start = (uint32_t)BUFFER_COUNT(ops, ThreadedOp) - 1}});
    for (unsigned first = 0; first < exit->write_count; first += WRITES_PER_OP) {
        ThreadedOp holder = {0};
        for (unsigned i = 0; i < WRITES_PER_OP && first + i < exit->write_count; i++) {
            const Write *write = &ir->writes[exit->first_write + first + i];
            holder.writes[i] = (ThreadedWrite){(uint16_t)(write->slot - ir->guards.low), write->word.value,
                                               write->word.offset};
        }
        add_op(ops, holder);
    }
}

// Returns the first operation that is left to do.
static Value add_entry(const Ir *ir, Buffer *ops) {
    const Operation *first = &ir->operations[1];
    bool loads = ir->operation_count > 1 && first->kind == DO_LOAD_STACK && last_exit(ir)->kind != EXIT_LOOP;
    add_op(ops, (ThreadedOp){.handler = entry_handler(ir->pair_count),
                             .result = 1, // without a load, a word that nobody looks at
                             .constant = loads ? first->y.offset - (Word)ir->guards.low : 0});
    return loads ? 2 : 1;
}

void interpret_prepare(const Ir *ir, Buffer *ops) {
    Value first = add_entry(ir, ops);
    for (Value value = first, latest = first - 1; value < ir->operation_count; value++) {
        if (ir->operations[value].kind != DO_NOTHING)
            add_operation(ir, ir->operations[value], value, latest, ops);
        if (has_result(&ir->operations[value])) latest = value;
    }
    add_exit(ir, last_exit(ir), ops);

    for (size_t value = first, index = 1; value < ir->operation_count && !ops->failed; value++) {
        const Operation *operation = &ir->operations[value];
        if (has_exit(operation)) {
            ((ThreadedOp *)ops->data)[index].to_exit = (uint16_t)(BUFFER_COUNT(ops, ThreadedOp) - index);
            add_exit(ir, &ir->exits[operation->exit], ops);
        }
        index += operation->kind != DO_NOTHING;
    }
}
