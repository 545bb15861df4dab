// Threaded code, which the interpreter runs: each op names the C function that does it, and that function
// ends by calling the next. An optimising compiler turns those calls into jumps.
#ifndef SIM_ENGINE_INTERP_THREADED_CODE_H
#define SIM_ENGINE_INTERP_THREADED_CODE_H

#include "sim/engine/ir/ir.h"

typedef struct ThreadedOp ThreadedOp;

// `latest` is the result of the last op that had one, so that a chain of operations stays in a register.
typedef BlockHalt Handler(const ThreadedOp *op, BlockFrame *frame, Word *stack_span, Word latest,
                          uint32_t budget);

// A store of `value` + `offset` to a word of the stack span.
typedef struct ThreadedWrite {
    uint16_t place;
    Value value;
    Word offset;
} ThreadedWrite;

enum { WRITES_PER_OP = 3, MAX_EXIT_WRITES = 8 };

struct ThreadedOp {
    Handler *handler;
    union {
        struct {
            Value result, x, y, z;
            Word constant; // y; or for an access, what is added to x to make its address
            Word z_offset;
            union {
                Word w_offset;
                Word check_offset; // what is added to x to make the first address that is checked
            };
            union {
                Value w;
                uint16_t extent;
            };
            uint16_t to_exit; // in ops
        };
        struct { // the end of a block, followed by ops that only hold its writes
            Operand target;
            int32_t sp; // from the stack span
            uint32_t completed;
            uint32_t to_start; // of a loop, in ops
        } exit;
        ThreadedWrite writes[WRITES_PER_OP];
    };
};

#define HANDLER(name)                                                                             \
    static BlockHalt name(const ThreadedOp *op, BlockFrame *frame, Word *stack_span, Word latest, \
                          uint32_t budget)
#define GO_TO(next) ((next)->handler(next, frame, stack_span, latest, budget))

// Where a op finds x and y: among the frame's values, in `latest`, or in its constant.
#define FORMS(X, ...)                                                       \
    X(VALUE_VALUE, frame->values[op->x], frame->values[op->y], __VA_ARGS__) \
    X(VALUE_CONSTANT, frame->values[op->x], op->constant, __VA_ARGS__)      \
    X(VALUE_LATEST, frame->values[op->x], latest, __VA_ARGS__)              \
    X(LATEST_VALUE, latest, frame->values[op->y], __VA_ARGS__)              \
    X(LATEST_CONSTANT, latest, op->constant, __VA_ARGS__)

typedef enum Form {
#define X(form, ...) FORM_##form,
    FORMS(X, )
#undef X
        FORM_COUNT
} Form;

// Whether the handler of this access takes its displacement in words, and not in bytes.
static inline bool counts_words(const Operation *access) {
    return access->region != IN_CODE && access->width == sizeof(Word) &&
           (access->shift == WORD_SHIFT || is_constant(access->y));
}

Handler *operation_handler(const Operation *operation, Form form);

// For a DO_CHECK_BOUND and the access that follows it, or NULL.
Handler *checked_access_handler(const Operation *check, const Operation *access, Form form);

Handler *entry_handler(const Ir *ir);
Handler *exit_handler(ExitKind kind, unsigned write_count);

#endif
