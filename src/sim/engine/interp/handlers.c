// The interpreter's handlers for the operations within a block.
#include "sim/engine/interp/threaded_code.h"
#include "sim/engine/ir/arithmetic.h"

// Defines a handler for each form, which runs the body with x and y set, and a table of them.
#define IN_ONE_FORM(form, x_source, y_source, name, ...)             \
    HANDLER(name##_##form) {                                         \
        __attribute__((unused)) Word x = (x_source), y = (y_source); \
        __VA_ARGS__                                                  \
    }
#define NAME_OF_FORM(form, x_source, y_source, name) name##_##form,
#define IN_ALL_FORMS(name, ...)           \
    FORMS(IN_ONE_FORM, name, __VA_ARGS__) \
    static Handler *const name[FORM_COUNT] = {FORMS(NAME_OF_FORM, name)};

ALWAYS_INLINE BlockHalt yield(const ThreadedOp *op, BlockFrame *frame, Word *stack_span, Word latest,
                              uint32_t budget) {
    frame->values[op->result] = latest;
    return GO_TO(op + 1);
}

#define YIELD(result) ((void)latest, yield(op, frame, stack_span, result, budget))
#define TAKE_EXIT() GO_TO(op + op->to_exit)

ALWAYS_INLINE Word z_of(const ThreadedOp *op, const BlockFrame *frame) {
    return frame->values[op->z] + op->z_offset;
}

ALWAYS_INLINE Word below(const Word *stack_span, const BlockFrame *frame) {
    return (Word)(stack_span - frame->data);
}

ALWAYS_INLINE BlockHalt store(const ThreadedOp *op, BlockFrame *frame, Word *stack_span, Word latest,
                              uint32_t budget, Word *word) {
    *word = z_of(op, frame);
    return GO_TO(op + 1);
}

#define STORE(word) store(op, frame, stack_span, latest, budget, &(word))

ALWAYS_INLINE bool may_store(const ThreadedOp *op, const BlockFrame *frame, Word address, Word end) {
    return LIKELY(address < end && address >= op->floor &&
                  !span_meets((Span){op->own_first, op->own_count}, address + frame->skew, 1));
}

// clang-format off
#define X(name) IN_ALL_FORMS(do_##name, return YIELD(compute(DO_##name, x, y, z_of(op, frame)));)
ARITHMETIC(X)
#undef X

#define X(name, holds)                                           \
    IN_ALL_FORMS(compare_##name, return YIELD(alu_truth(holds));) \
    IN_ALL_FORMS(guard_##name, return LIKELY(holds) ? GO_TO(op + 1) : TAKE_EXIT();)
CONDITIONS(X)
#undef X

IN_ALL_FORMS(load_low, return LIKELY(x + y < below(stack_span, frame)) ? YIELD(frame->data[x + y]) : TAKE_EXIT();)
IN_ALL_FORMS(load_data, return LIKELY(x + y < frame->data_words) ? YIELD(frame->data[x + y]) : TAKE_EXIT();)
IN_ALL_FORMS(load_code, return LIKELY(x + y < frame->code_words) ? YIELD(frame->code[x + y]) : TAKE_EXIT();)
IN_ALL_FORMS(store_low,
             return may_store(op, frame, x + y, below(stack_span, frame)) ? STORE(frame->data[x + y]) : TAKE_EXIT();)
IN_ALL_FORMS(store_data,
             return may_store(op, frame, x + y, frame->data_words) ? STORE(frame->data[x + y]) : TAKE_EXIT();)
// clang-format on

HANDLER(get_sp) {
    return YIELD(below(stack_span, frame) - op->constant);
}

HANDLER(load_stack) {
    return YIELD(stack_span[op->constant]);
}

HANDLER(load_variable) {
    return YIELD(frame->data[op->constant]);
}

HANDLER(load_constant) {
    return YIELD(frame->code[op->constant]);
}

HANDLER(store_stack) {
    return STORE(stack_span[op->constant]);
}

HANDLER(store_variable) {
    return STORE(frame->data[op->constant]);
}

HANDLER(log_jump) {
    *frame->next_jump++ = (Jump){(uint16_t)op->constant, (uint8_t)(op->constant >> 16), z_of(op, frame)};
    return GO_TO(op + 1);
}

static Handler *conditional_handler(const Operation *operation, Form form) {
    switch ((Condition)operation->condition) {
#define X(name, holds) \
    case IF_##name: return (operation->kind == DO_GUARD ? guard_##name : compare_##name)[form];
        CONDITIONS(X)
#undef X
    }
    return NULL;
}

Handler *operation_handler(const Operation *operation, Form form) {
    switch ((OperationKind)operation->kind) {
#define X(name) \
    case DO_##name: return do_##name[form];
        ARITHMETIC(X)
#undef X
    case DO_COMPARE:
    case DO_GUARD: return conditional_handler(operation, form);
    case DO_SP: return get_sp;
    case DO_LOAD_STACK: return load_stack;
    case DO_LOAD_VARIABLE: return load_variable;
    case DO_LOAD_CONSTANT: return load_constant;
    case DO_LOAD_LOW: return load_low[form];
    case DO_LOAD_DATA: return load_data[form];
    case DO_LOAD_CODE: return load_code[form];
    case DO_STORE_LOW: return store_low[form];
    case DO_STORE_DATA: return store_data[form];
    case DO_STORE_STACK: return store_stack;
    case DO_STORE_VARIABLE: return store_variable;
    case DO_LOG: return log_jump;
    case DO_NOTHING: break;
    }
    return NULL;
}
