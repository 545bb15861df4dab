#include "sim/engine/ir/sink.h"

#include "sim/engine/ir/alias.h"

// A longer chain of sunk operations would be repeated by too many exits.
enum { MAX_DEPTH = 10, ON_TRACE = UINT8_MAX };

// For each value, the longest chain of sunk operations from it to an exit; 0 if it is not needed.
typedef uint8_t Depths[MAX_VALUES];

static void need(Ir *ir, Depths depths, Value value, unsigned until, unsigned depth) {
    Operation *operation = &ir->operations[value];
    if (until > operation->last_use) operation->last_use = (uint16_t)until;
    if (depth > depths[value]) depths[value] = (uint8_t)depth;
}

// What the last exit leaves on the stack is real work, which keeps its place.
static void need_for_exit(Ir *ir, Depths depths, const Exit *exit, unsigned at) {
    bool is_last = at == ir->operation_count;
    need(ir, depths, exit->target.value, at, ON_TRACE);
    for (unsigned i = 0; i < exit->write_count; i++) {
        const Write *write = &ir->writes[exit->first_write + i];
        need(ir, depths, write->word.value, at, is_last && write->slot >= exit->sp ? ON_TRACE : 1);
    }
}

static bool can_sink(const Ir *ir, Value value, unsigned depth) {
    const Operation *operation = &ir->operations[value];
    if (has_effect(operation) || depth > MAX_DEPTH) return false;
    return operation->kind != DO_LOAD || !is_overwritten(ir, value, operation->last_use);
}

// One pass from the end suffices, since all uses of a value come after it.
void ir_sink(Ir *ir) {
    Depths depths = {0};
    unsigned end = ir->operation_count;
    need_for_exit(ir, depths, last_exit(ir), end);
    for (unsigned i = 1; i <= ir->carried; i++) {
        need(ir, depths, ir->next[i].value, end, ON_TRACE);
        need(ir, depths, (Value)i, ir->carried + 1, ON_TRACE); // all of them are alive at the loop's start
    }
    for (Value value = (Value)(end - 1); value; value--) {
        Operation *operation = &ir->operations[value];
        if (!depths[value] && !has_effect(operation)) {
            *operation = (Operation){.kind = DO_NOTHING};
            continue;
        }
        operation->sunk = can_sink(ir, value, depths[value]);
        for (unsigned i = 0; i < OPERANDS; i++)
            need(ir, depths, operand_value(operation, i), operation->sunk ? operation->last_use : value,
                 operation->sunk ? depths[value] + 1u : ON_TRACE);
        if (has_exit(operation)) need_for_exit(ir, depths, &ir->exits[operation->exit], value);
    }
}

static void add_work(ExitWork *work, const Ir *ir, Value value) {
    const Operation *operation = &ir->operations[value];
    if (!operation->sunk) return;
    for (unsigned i = 0; i < work->count; i++)
        if (work->values[i] == value) return;
    for (unsigned i = 0; i < OPERANDS; i++) add_work(work, ir, operand_value(operation, i));
    work->values[work->count++] = value;
}

void find_exit_work(ExitWork *work, const Ir *ir, const Exit *exit) {
    ASSERT(!ir->operations[exit->target.value].sunk);
    work->count = 0;
    for (unsigned i = 0; i < exit->write_count; i++)
        add_work(work, ir, ir->writes[exit->first_write + i].word.value);
}
