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

ALWAYS_INLINE Word w_of(const ThreadedOp *op, const BlockFrame *frame) {
    return frame->values[op->w] + op->w_offset;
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
#define GO_ON_IF(holds) (LIKELY(holds) ? GO_TO(op + 1) : TAKE_EXIT())

// Checks and accesses have their base in x. Where their unit can differ, op->y is the shift that makes it
// bytes.
#define IN_BOTH_FORMS(name, ...)                                              \
    IN_ONE_FORM(VALUE, frame->values[op->x], op->constant, name, __VA_ARGS__) \
    IN_ONE_FORM(LATEST, latest, op->constant, name, __VA_ARGS__)              \
    static Handler *const name[FORM_COUNT] = {                                \
        [FORM_VALUE_CONSTANT] = name##_VALUE, [FORM_LATEST_CONSTANT] = name##_LATEST};

ALWAYS_INLINE bool is_within(const ThreadedOp *op, Word x, Word limit) {
    return (uint64_t)(Word)(x + op->check_offset) + op->extent <= limit;
}

ALWAYS_INLINE Word in_units(const ThreadedOp *op, Word words) {
    return words << (WORD_SHIFT - op->y);
}

ALWAYS_INLINE bool is_apart(const ThreadedOp *op, Word x, Word stack_span) {
    return !span_meets((Span){in_units(op, stack_span), in_units(op, op->constant)}, x + op->check_offset,
                       op->extent);
}

#define BYTES_AT(region) ((uint8_t *)frame->region + ((x << op->y) + y))

#define LOAD_PART(name, region, Type)                                                       \
    IN_BOTH_FORMS(name##_##region, Type part; memcpy(&part, BYTES_AT(region), sizeof part); \
                  return YIELD((Word)part);)
#define LOAD_PARTS(name, Type) LOAD_PART(name, data, Type) LOAD_PART(name, code, Type)
#define STORE_PART(name, Type)                                                                         \
    IN_BOTH_FORMS(name, Type part = (Type)z_of(op, frame); memcpy(BYTES_AT(data), &part, sizeof part); \
                  return GO_TO(op + 1);)

// clang-format off
#define X(name) IN_ALL_FORMS(do_##name, return YIELD(compute(DO_##name, x, y, z_of(op, frame)));)
ARITHMETIC(X)
#undef X

#define X(name, holds)                                                                          \
    IN_ALL_FORMS(select_##name, return YIELD(either(holds, z_of(op, frame), w_of(op, frame)));) \
    IN_ALL_FORMS(guard_##name, return GO_ON_IF(holds);)
CONDITIONS(X)
#undef X

IN_BOTH_FORMS(check_low, return GO_ON_IF(is_within(op, x, in_units(op, below(stack_span, frame))));)
IN_BOTH_FORMS(check_data, return GO_ON_IF(is_within(op, x, in_units(op, frame->data_words)));)
IN_BOTH_FORMS(check_code, return GO_ON_IF(is_within(op, x, in_units(op, frame->code_words)));)
IN_BOTH_FORMS(check_apart, return GO_ON_IF(is_apart(op, x, below(stack_span, frame)));)
IN_BOTH_FORMS(check_own, return GO_ON_IF(x + op->check_offset + frame->skew >= op->extent);)

IN_BOTH_FORMS(load_word, return YIELD(frame->data[x + y]);)
IN_BOTH_FORMS(store_word, return STORE(frame->data[x + y]);)
IN_BOTH_FORMS(checked_load, return LIKELY(is_within(op, x, below(stack_span, frame))) ? YIELD(frame->data[x + y]) : TAKE_EXIT();)
IN_BOTH_FORMS(checked_store, return LIKELY(is_within(op, x, below(stack_span, frame))) ? STORE(frame->data[x + y]) : TAKE_EXIT();)

LOAD_PARTS(load_u8, uint8_t) LOAD_PARTS(load_s8, int8_t) // NOLINT(bugprone-signed-char-misuse,cert-str34-c)
LOAD_PARTS(load_u16, uint16_t) LOAD_PARTS(load_s16, int16_t) LOAD_PARTS(load_u32, uint32_t)
STORE_PART(store_8, uint8_t) STORE_PART(store_16, uint16_t) STORE_PART(store_32, uint32_t)
    // clang-format on

    HANDLER(get_sp) {
    return YIELD(below(stack_span, frame) - op->constant);
}

HANDLER(get_limit) {
    Word limit;
    memcpy(&limit, (const char *)frame + op->constant, sizeof limit);
    return YIELD(limit);
}

HANDLER(load_stack) {
    return YIELD(stack_span[op->constant]);
}

HANDLER(load_variable) {
    return YIELD(frame->data[op->constant]);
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
    case IF_##name: return (operation->kind == DO_GUARD ? guard_##name : select_##name)[form];
        CONDITIONS(X)
#undef X
    }
    return NULL;
}

static Handler *load_handler(const Operation *load, Form form) {
#define IN_REGION(name) (load->region == IN_CODE ? name##_code : name##_data)[form]
    if (load->region == IN_STACK) return load_stack;
    if (counts_words(load)) return is_constant(load->y) ? load_variable : load_word[form];
    if (load->width == 1) return load->is_signed ? IN_REGION(load_s8) : IN_REGION(load_u8);
    if (load->width == 2) return load->is_signed ? IN_REGION(load_s16) : IN_REGION(load_u16);
    return IN_REGION(load_u32);
#undef IN_REGION
}

static Handler *store_handler(const Operation *access, Form form) {
    if (access->region == IN_STACK) return store_stack;
    if (counts_words(access)) return is_constant(access->y) ? store_variable : store_word[form];
    return (access->width == 1 ? store_8 : access->width == 2 ? store_16 : store_32)[form];
}

Handler *checked_access_handler(const Operation *check, const Operation *access, Form form) {
    bool fuses = check->kind == DO_CHECK_BOUND && check->region == IN_LOW && check->shift == WORD_SHIFT &&
                 accesses_memory(access) && access->region == IN_LOW && counts_words(access) &&
                 access->y.value == check->y.value;
    return !fuses ? NULL : (access->kind == DO_LOAD ? checked_load : checked_store)[form];
}

Handler *operation_handler(const Operation *operation, Form form) {
    switch ((OperationKind)operation->kind) {
#define X(name) \
    case DO_##name: return do_##name[form];
        ARITHMETIC(X)
#undef X
    case DO_SELECT:
    case DO_GUARD: return conditional_handler(operation, form);
    case DO_SP: return get_sp;
    case DO_LIMIT: return get_limit;
    case DO_LOAD: return load_handler(operation, form);
    case DO_STORE: return store_handler(operation, form);
    case DO_LOG: return log_jump;
    case DO_CHECK_BOUND:
        return (operation->region == IN_LOW    ? check_low
                : operation->region == IN_DATA ? check_data
                                               : check_code)[form];
    case DO_CHECK_APART: return check_apart[form];
    case DO_CHECK_OWN: return check_own[form];
    case DO_NOTHING: break;
    }
    return NULL;
}
