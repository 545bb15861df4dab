// The decoded form of a block, from which both the interpreter and the translator start: a straight list of
// operations, each of which names its result by its own index.
#ifndef SIM_ENGINE_IR_IR_H
#define SIM_ENGINE_IR_IR_H

#include "sim/engine/block.h"

enum { MAX_TRACE = 160, MAX_EXITS = 128, MAX_WRITES = 1024 };

// The stack stores that may be put off at once. Each exit repeats them.
enum { MAX_DEFERRED = 8 };

// The index of an operation. Value 0 is zero.
typedef uint16_t Value;

// A value plus a constant, so that adding constants takes no operation.
typedef struct Operand {
    Value value;
    Word offset;
} Operand;

static inline Operand constant(Word word) {
    return (Operand){0, word};
}

static inline bool is_constant(Operand operand) {
    return operand.value == 0;
}

static inline Operand plus(Operand operand, Word offset) {
    return (Operand){operand.value, operand.offset + offset};
}

static inline bool same_operand(Operand x, Operand y) {
    return x.value == y.value && x.offset == y.offset;
}

// X(name, whether it holds for x and y). Each is followed by its opposite.
#define CONDITIONS(X)                \
    X(EQUAL, x == y)                 \
    X(UNEQUAL, x != y)               \
    X(BELOW, x < y)                  \
    X(NOT_BELOW, x >= y)             \
    X(LESS, (int32_t)x < (int32_t)y) \
    X(NOT_LESS, (int32_t)x >= (int32_t)y)

typedef enum Condition {
#define X(name, holds) IF_##name,
    CONDITIONS(X)
#undef X
} Condition;

static inline Condition opposite(Condition condition) {
    return (Condition)(condition ^ 1);
}

// The pure operations, defined in arithmetic.h. x has no offset; y and z are plain values or constants.
// clang-format off
#define ARITHMETIC(X)                                          \
    X(ADD) X(SUB) X(MUL) X(UDIV) X(SDIV) X(AND) X(OR) X(XOR)   \
    X(SHL) X(SHR) X(SAR) X(ROR) X(LEFT) X(RIGHT) X(CHOOSE)               \
    X(SWAP) X(SWAP_BYTES) X(LOG2) X(COUNT)
// clang-format on

typedef enum OperationKind {
    DO_NOTHING,
#define X(name) DO_##name,
    ARITHMETIC(X)
#undef X
        DO_COMPARE, // -1 if the condition holds, else 0
    DO_SP,          // sp on entry

    // Loads and stores take their address from y, stores their word from z. These need no check:
    DO_LOAD_STACK, // a constant distance from sp on entry
    DO_LOAD_VARIABLE,
    DO_LOAD_CONSTANT, // from the code region

    // These leave by their exit if the address is out of bounds:
    DO_LOAD_LOW,  // below the stack span
    DO_LOAD_DATA, // anywhere in the data region
    DO_LOAD_CODE,
    DO_STORE_LOW,  // also if it is below x.offset or among the block's own words
    DO_STORE_DATA, // also if it is among the block's own words
    DO_GUARD,      // leaves by its exit unless the condition holds

    DO_STORE_STACK,
    DO_STORE_VARIABLE,
    DO_LOG, // a jump to z; y holds the other half of the Jump
} OperationKind;

typedef struct Operation {
    uint8_t kind;      // an OperationKind
    uint8_t condition; // on x and y
    uint16_t exit;
    Operand x, y, z;
} Operation;

static inline bool commutes(OperationKind kind) {
    return kind == DO_ADD || kind == DO_MUL || kind == DO_AND || kind == DO_OR || kind == DO_XOR;
}

static inline bool has_exit(const Operation *operation) {
    return operation->kind >= DO_LOAD_LOW && operation->kind <= DO_GUARD;
}

static inline bool accesses_memory(const Operation *operation) {
    return operation->kind >= DO_LOAD_STACK && operation->kind != DO_GUARD && operation->kind != DO_LOG;
}

static inline bool has_effect(const Operation *operation) {
    return operation->kind >= DO_LOAD_LOW;
}

static inline bool has_result(const Operation *operation) {
    return operation->kind != DO_NOTHING && operation->kind <= DO_LOAD_CODE;
}

// A stack word whose store was put off until the block is left.
typedef struct Write {
    int32_t slot; // from sp on entry
    Operand word;
} Write;

typedef enum ExitKind {
    EXIT_CHAIN, // on to the block at the target
    EXIT_STEP,  // to an instruction that no block can do
    EXIT_LOOP,  // to the start of this block, with sp as on entry; only as the last exit
} ExitKind;

typedef struct Exit {
    ExitKind kind;
    Operand target;     // the new ip
    int32_t sp;         // from sp on entry
    uint32_t completed; // instructions
    Word jump;          // if not 0, it logs a jump to the target, like DO_LOG
    uint16_t first_write, write_count;
} Exit;

static inline Operation log_operation(Word jump, Operand target) {
    return (Operation){.kind = DO_LOG, .y = constant(jump), .z = target};
}

typedef struct CodeWord {
    uint32_t address;
    Word content;
} CodeWord;

typedef struct Ir {
    EntryGuards guards;
    unsigned operation_count, exit_count, write_count, word_count, pair_count;

    // Operations 1..carried are plain loads, whose z is what they would load on the loop's next round.
    unsigned carried;
    Operation operations[MAX_VALUES];
    Exit exits[MAX_EXITS]; // the last one follows the last operation
    Write writes[MAX_WRITES];
    CodeWord words[MAX_TRACE]; // by ascending address
    CodePair pairs[MAX_TRACE]; // the same words
} Ir;

static inline const Exit *last_exit(const Ir *ir) {
    return &ir->exits[ir->exit_count - 1];
}

#endif
