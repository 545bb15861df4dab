#include "engine/interpret.h"

#include "engine/arithmetic.h"

// Each handler ends by calling the next, which an optimising compiler turns into a jump. Without that the
// depth is still bounded, as the end of each block returns.
typedef struct Step Step;
typedef ExitKind Handler(const Step *step, Frame *frame, Word *window);

struct Step {
    Handler *handler;
    Value result, x, y, z;
    Word y_offset, z_offset;
    int32_t place; // in the window; the lowest address for a checked store; for an exit, the change of sp
    uint16_t skip; // the steps to the exit; for an exit, the instructions completed
    uint16_t own_first, own_count;
};

#define HANDLER(name) static ExitKind name(const Step *step, Frame *frame, Word *window)

ALWAYS_INLINE ExitKind go_to(const Step *step, Frame *frame, Word *window) {
    return step->handler(step, frame, window);
}

ALWAYS_INLINE ExitKind yield(const Step *step, Frame *frame, Word *window, Word result) {
    frame->values[step->result] = result;
    return go_to(step + 1, frame, window);
}

ALWAYS_INLINE Word x_of(const Step *step, const Frame *frame) {
    return frame->values[step->x];
}

ALWAYS_INLINE Word y_of(const Step *step, const Frame *frame) {
    return frame->values[step->y] + step->y_offset;
}

ALWAYS_INLINE Word z_of(const Step *step, const Frame *frame) {
    return frame->values[step->z] + step->z_offset;
}

// Each comes in two forms: y is a value, or a constant.
#define X(name)                                                                                         \
    HANDLER(run_##name) {                                                                               \
        Word y = frame->values[step->y];                                                                \
        return yield(step, frame, window, compute(DO_##name, x_of(step, frame), y, z_of(step, frame))); \
    }                                                                                                   \
    HANDLER(run_##name##_constant) {                                                                    \
        Word y = step->y_offset;                                                                        \
        return yield(step, frame, window, compute(DO_##name, x_of(step, frame), y, z_of(step, frame))); \
    }
ARITHMETIC(X)
#undef X

#define X(name, holds)                                                          \
    HANDLER(compare_##name) {                                                   \
        Word x = x_of(step, frame), y = y_of(step, frame);                      \
        return yield(step, frame, window, alu_truth(holds));                    \
    }                                                                           \
    HANDLER(guard_##name) {                                                     \
        Word x = x_of(step, frame), y = y_of(step, frame);                      \
        if (UNLIKELY(!(holds))) return go_to(step + step->skip, frame, window); \
        return go_to(step + 1, frame, window);                                  \
    }
CONDITIONS(X)
#undef X

HANDLER(get_sp) {
    return yield(step, frame, window, frame->sp);
}

HANDLER(load_stack) {
    return yield(step, frame, window, window[step->place]);
}

HANDLER(load_variable) {
    return yield(step, frame, window, frame->data[step->y_offset]);
}

HANDLER(load_constant) {
    return yield(step, frame, window, frame->code[step->y_offset]);
}

ALWAYS_INLINE ExitKind load_checked(const Step *step, Frame *frame, Word *window, const Word *words,
                                    size_t count) {
    Word address = y_of(step, frame);
    if (UNLIKELY(address >= count)) return go_to(step + step->skip, frame, window);
    return yield(step, frame, window, words[address]);
}

HANDLER(load_low) {
    return load_checked(step, frame, window, frame->data, (size_t)(window - frame->data));
}

HANDLER(load_data) {
    return load_checked(step, frame, window, frame->data, frame->data_words);
}

HANDLER(load_code) {
    return load_checked(step, frame, window, frame->code, frame->code_words);
}

ALWAYS_INLINE ExitKind store_checked(const Step *step, Frame *frame, Word *window, size_t count) {
    Word address = y_of(step, frame);
    if (UNLIKELY(address >= count || address < (Word)step->place ||
                 span_meets((Span){step->own_first, step->own_count}, address + frame->skew, 1)))
        return go_to(step + step->skip, frame, window);
    frame->data[address] = z_of(step, frame);
    return go_to(step + 1, frame, window);
}

HANDLER(store_low) {
    return store_checked(step, frame, window, (size_t)(window - frame->data));
}

HANDLER(store_data) {
    return store_checked(step, frame, window, frame->data_words);
}

HANDLER(store_stack) {
    window[step->place] = z_of(step, frame);
    return go_to(step + 1, frame, window);
}

// Exits store several words, so two in one step save many a call. The second goes from y to `skip`.
HANDLER(store_stack_twice) {
    window[step->place] = z_of(step, frame);
    window[step->skip] = y_of(step, frame);
    return go_to(step + 1, frame, window);
}

HANDLER(store_variable) {
    frame->data[step->y_offset] = z_of(step, frame);
    return go_to(step + 1, frame, window);
}

static ExitKind leave(const Step *step, Frame *frame, __attribute__((unused)) Word *window) {
    frame->ip = y_of(step, frame);
    frame->sp += (Word)step->place;
    frame->budget -= step->skip;
    return (ExitKind)step->result;
}

static Handler *handler_for(const Operation *operation) {
#define X(name, holds) compare_##name,
    static Handler *const comparisons[] = {CONDITIONS(X)};
#undef X
#define X(name, holds) guard_##name,
    static Handler *const guards[] = {CONDITIONS(X)};
#undef X
    switch ((OperationKind)operation->kind) {
#define X(name) \
    case DO_##name: return is_constant(operation->y) ? run_##name##_constant : run_##name;
        ARITHMETIC(X)
#undef X
    case DO_COMPARE: return comparisons[operation->condition];
    case DO_GUARD: return guards[operation->condition];
    case DO_SP: return get_sp;
    case DO_LOAD_STACK: return load_stack;
    case DO_LOAD_VARIABLE: return load_variable;
    case DO_LOAD_CONSTANT: return load_constant;
    case DO_LOAD_LOW: return load_low;
    case DO_LOAD_DATA: return load_data;
    case DO_LOAD_CODE: return load_code;
    case DO_STORE_LOW: return store_low;
    case DO_STORE_DATA: return store_data;
    case DO_STORE_STACK: return store_stack;
    case DO_STORE_VARIABLE: return store_variable;
    case DO_NOTHING: break;
    }
    return NULL;
}

static void add_step(Buffer *steps, Step step) {
    buffer_append(steps, &step, sizeof step);
}

static void add_operation(const Draft *draft, Value value, Buffer *steps) {
    const Operation *operation = &draft->operations[value];
    bool on_stack = operation->kind == DO_LOAD_STACK || operation->kind == DO_STORE_STACK;
    add_step(steps, (Step){.handler = handler_for(operation),
                           .result = value,
                           .x = operation->x.value,
                           .y = operation->y.value,
                           .z = operation->z.value,
                           .y_offset = operation->y.offset,
                           .z_offset = operation->z.offset,
                           .place = on_stack ? (int32_t)operation->y.offset - draft->needs.low
                                             : (int32_t)operation->x.offset,
                           .own_first = (uint16_t)draft->needs.own.first,
                           .own_count = (uint16_t)draft->needs.own.count});
}

static void add_exit(const Draft *draft, const Exit *exit, Buffer *steps) {
    const Write *writes = &draft->writes[exit->first_write];
    for (unsigned i = 0; i < exit->write_count; i += 2) {
        const Write *first = &writes[i], *second = i + 1 < exit->write_count ? first + 1 : first;
        add_step(steps, (Step){.handler = store_stack_twice,
                               .place = first->slot - draft->needs.low,
                               .z = first->word.value,
                               .z_offset = first->word.offset,
                               .skip = (uint16_t)(second->slot - draft->needs.low),
                               .y = second->word.value,
                               .y_offset = second->word.offset});
    }
    add_step(steps, (Step){.handler = leave,
                           .result = (Value)exit->kind,
                           .y = exit->target.value,
                           .y_offset = exit->target.offset,
                           .place = exit->sp,
                           .skip = (uint16_t)exit->completed});
}

void interpret_prepare(const Draft *draft, Buffer *steps) {
    for (unsigned i = 1; i < draft->operation_count; i++)
        if (draft->operations[i].kind != DO_NOTHING) add_operation(draft, (Value)i, steps);
    add_exit(draft, last_exit(draft), steps);

    for (size_t i = 1, index = 0; i < draft->operation_count && !steps->failed; i++) {
        const Operation *operation = &draft->operations[i];
        if (has_exit(operation)) {
            ((Step *)steps->data)[index].skip = (uint16_t)(BUFFER_COUNT(steps, Step) - index);
            add_exit(draft, &draft->exits[operation->exit], steps);
        }
        index += operation->kind != DO_NOTHING;
    }
}

Halt interpret_blocks(Frame *frame, const Block *block) {
    do {
        if (!block_fits(block, frame)) return HALT_REFUSED;
        Word *window = frame->data + (frame->sp + (Word)block->needs.low);
        ExitKind exit;
        do {
            if (frame->budget < block->needs.length) return HALT_REFUSED;
            exit = go_to(block->entry, frame, window);
        } while (exit == EXIT_LOOP);
        if (exit == EXIT_STEP || frame->ip >= CODE_POSITIONS) return HALT_STEP;
        block = atomic_load_explicit(&frame->table[frame->ip], memory_order_acquire);
    } while (block);
    return HALT_NO_BLOCK;
}
