// Turns a draft into the interpreter's steps: the entry, the operations, the last exit, then the other exits.
#include "sim/engine/interp/interpret.h"
#include "sim/engine/interp/threaded_code.h"

static void add_step(Buffer *steps, Step step) {
    buffer_append(steps, &step, sizeof step);
}

static Form form_of(const Operation *operation, Value latest) {
    bool x_is_latest = latest && operation->x.value == latest;
    if (is_constant(operation->y)) return x_is_latest ? FORM_LATEST_CONSTANT : FORM_VALUE_CONSTANT;
    if (x_is_latest) return FORM_LATEST_VALUE;
    return operation->y.value == latest ? FORM_VALUE_LATEST : FORM_VALUE_VALUE;
}

static void add_operation(const Draft *draft, Value value, Value latest, Buffer *steps) {
    Operation operation = draft->operations[value];
    Word floor = operation.x.offset;
    if (accesses_memory(&operation)) { // at x + y
        bool on_stack = operation.kind == DO_LOAD_STACK || operation.kind == DO_STORE_STACK;
        operation.x = (Operand){operation.y.value, 0};
        operation.y = constant(operation.y.offset - (on_stack ? (Word)draft->needs.low : 0));
    }
    if (operation.kind == DO_SP) operation.y = constant((Word)draft->needs.low);
    add_step(steps, (Step){.handler = operation_handler(&operation, form_of(&operation, latest)),
                           .result = value,
                           .x = operation.x.value,
                           .y = operation.y.value,
                           .z = operation.z.value,
                           .constant = operation.y.offset,
                           .z_offset = operation.z.offset,
                           .floor = (uint16_t)floor,
                           .own_first = (uint16_t)draft->needs.own.first,
                           .own_count = (uint16_t)draft->needs.own.count});
}

static void add_exit(const Draft *draft, const Exit *exit, Buffer *steps) {
    add_step(steps, (Step){.handler = exit_handler(exit->kind, exit->write_count),
                           .exit = {.target = exit->target,
                                    .sp = exit->sp - draft->needs.low,
                                    .completed = exit->completed,
                                    .to_start = (uint32_t)BUFFER_COUNT(steps, Step) - 1}});
    for (unsigned first = 0; first < exit->write_count; first += WRITES_PER_STEP) {
        Step holder = {0};
        for (unsigned i = 0; i < WRITES_PER_STEP && first + i < exit->write_count; i++) {
            const Write *write = &draft->writes[exit->first_write + first + i];
            holder.writes[i] = (StepWrite){(uint16_t)(write->slot - draft->needs.low), write->word.value,
                                           write->word.offset};
        }
        add_step(steps, holder);
    }
}

// Returns the first operation that is left to do.
static Value add_entry(const Draft *draft, Buffer *steps) {
    const Operation *first = &draft->operations[1];
    bool loads =
        draft->operation_count > 1 && first->kind == DO_LOAD_STACK && last_exit(draft)->kind != EXIT_LOOP;
    add_step(steps, (Step){.handler = entry_handler(draft->pair_count),
                           .result = 1, // without a load, a word that nobody looks at
                           .constant = loads ? first->y.offset - (Word)draft->needs.low : 0});
    return loads ? 2 : 1;
}

void interpret_prepare(const Draft *draft, Buffer *steps) {
    Value first = add_entry(draft, steps);
    for (Value value = first, latest = first - 1; value < draft->operation_count; value++) {
        if (draft->operations[value].kind != DO_NOTHING) add_operation(draft, value, latest, steps);
        if (has_result(&draft->operations[value])) latest = value;
    }
    add_exit(draft, last_exit(draft), steps);

    for (size_t value = first, index = 1; value < draft->operation_count && !steps->failed; value++) {
        const Operation *operation = &draft->operations[value];
        if (has_exit(operation)) {
            ((Step *)steps->data)[index].to_exit = (uint16_t)(BUFFER_COUNT(steps, Step) - index);
            add_exit(draft, &draft->exits[operation->exit], steps);
        }
        index += operation->kind != DO_NOTHING;
    }
}
