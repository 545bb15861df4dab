// The decoded form of a block, from which both the interpreter and the translator start: a straight list of
// operations, each of which names its result by its own index. So operands always come before their uses.
#ifndef SIM_ENGINE_IR_IR_H
#define SIM_ENGINE_IR_IR_H

#include "sim/engine/block.h"
#include "support/assert.h"

enum { MAX_TRACE = 1000, MAX_EXITS = 256, MAX_WRITES = 4096, MAX_CARRIED = 5 };

// A trace through code that is not frozen: its words are compared on each entry.
enum { MAX_COMPARED_TRACE = 160 };

// The stack stores that may be put off at once. Each exit repeats them.
enum { MAX_DEFERRED = 24 };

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

static inline Operand bare(Operand operand) {
    return (Operand){operand.value, 0};
}

static inline Operand plus(Operand operand, Word offset) {
    return (Operand){operand.value, operand.offset + offset};
}

static inline bool same_operand(Operand x, Operand y) {
    return x.value == y.value && x.offset == y.offset;
}

// X(name, whether it holds for x and y). Each is followed by its opposite.
#define CONDITIONS(X)                     \
    X(EQUAL, x == y)                      \
    X(UNEQUAL, x != y)                    \
    X(BELOW, x < y)                       \
    X(NOT_BELOW, x >= y)                  \
    X(LESS, (int32_t)x < (int32_t)y)      \
    X(NOT_LESS, (int32_t)x >= (int32_t)y) \
    X(DISJOINT, !(x & y))                 \
    X(OVERLAPPING, (x & y) != 0)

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
#define ARITHMETIC(X)                                                  \
    X(ADD) X(ADD_SCALED) X(SUB) X(MUL) X(MUL_HIGH) X(UDIV) X(SDIV)     \
    X(AND) X(OR) X(XOR) X(SHL) X(SHR) X(SAR) X(ROR) X(LEFT) X(RIGHT)   \
    X(EXTEND) X(SWAP) X(SWAP_BYTES) X(LOG2) X(COUNT)
// clang-format on

// The order matters to the functions below.
typedef enum OperationKind {
    DO_NOTHING,
#define X(name) DO_##name,
    ARITHMETIC(X)
#undef X
        DO_SELECT, // z if the condition holds, else w
    DO_SP,         // sp on entry
    DO_LIMIT,      // the word of the BlockFrame at the displacement

    // An access is at byte (y << shift) + displacement of its region, where y has no offset. It has no check
    // of its own: the entry guards or earlier checks cover it.
    DO_LOAD,
    DO_STORE, // z
    DO_LOG,   // a jump to z; y holds the other half of the Jump

    // These leave by their exit unless all is well. Checks are about the `extent` addresses from y on, which
    // count words if `shift` is WORD_SHIFT and bytes if it is 0.
    DO_GUARD,       // the condition holds
    DO_CHECK_BOUND, // they lie within the region
    DO_CHECK_APART, // none is between the start of the stack span and the slot `clear`
    DO_CHECK_OWN,   // the word at y is not among the block's own
} OperationKind;

typedef enum Region {
    IN_STACK, // the stack span; addresses count from sp on entry
    IN_LOW,   // the data below the stack span. A word there with a constant address is a variable.
    IN_DATA,  // anywhere in the data region
    IN_CODE,
} Region;

enum { WORD_SHIFT = 2, NO_SLOT = INT32_MIN };

typedef struct Operation {
    uint8_t kind;      // an OperationKind
    uint8_t condition; // on x and y
    uint8_t region, shift;
    uint8_t width; // of an access, in bytes
    bool is_signed;

    // If not 0, a part of this width may just have been stored to the word. A host that loaded the word whole
    // would have to wait for that store, and so had better load it in pieces.
    uint8_t piece;

    uint16_t exit, extent;
    int32_t displacement;
    int32_t clear; // an access IN_DATA misses the slots of the stack span below this one
    Operand x, y, z, w;

    Value whole;       // for a load of a byte or half at a constant place in a word: the load of that word
    Word bits;         // of the result, those that may be set
    uint16_t last_use; // the last operation that needs the result, itself or for its exit; set by ir_sink
    bool sunk;         // only exits need it, and each computes it for itself
} Operation;

static inline bool commutes(OperationKind kind) {
    return kind == DO_ADD || kind == DO_MUL || kind == DO_MUL_HIGH || kind == DO_AND || kind == DO_OR ||
           kind == DO_XOR;
}

static inline bool has_result(const Operation *operation) {
    return operation->kind != DO_NOTHING && operation->kind <= DO_LOAD;
}

static inline bool has_effect(const Operation *operation) {
    return operation->kind > DO_LOAD;
}

static inline bool has_exit(const Operation *operation) {
    return operation->kind >= DO_GUARD;
}

static inline bool accesses_memory(const Operation *operation) {
    return operation->kind == DO_LOAD || operation->kind == DO_STORE;
}

// Whether it is done when the block runs through.
static inline bool is_on_trace(const Operation *operation) {
    return operation->kind != DO_NOTHING && !operation->sunk;
}

enum { OPERANDS = 4 };

static inline Value operand_value(const Operation *operation, unsigned index) {
    return (index == 0   ? operation->x
            : index == 1 ? operation->y
            : index == 2 ? operation->z
                         : operation->w)
        .value;
}

// A load of the whole word at a constant address.
static inline Operation word_load(Region region, int32_t address) {
    return (Operation){
        .kind = DO_LOAD, .region = (uint8_t)region, .width = sizeof(Word), .displacement = 4 * address};
}

static inline Operation store_instead(Operation load, Operand word) {
    load.kind = DO_STORE;
    load.z = word;
    return load;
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

    // Operations 1..carried load stack words or variables, and `next` is what they would load on the loop's
    // next round.
    unsigned carried;
    Operand next[MAX_CARRIED + 1];
    Operation operations[MAX_VALUES];
    Exit exits[MAX_EXITS]; // the last one follows the last operation
    Write writes[MAX_WRITES];
    CodeWord words[MAX_COMPARED_TRACE]; // by ascending address
    CodePair pairs[MAX_COMPARED_TRACE]; // the same words
} Ir;

static inline const Exit *last_exit(const Ir *ir) {
    return &ir->exits[ir->exit_count - 1];
}

// The exit of an operation or NULL; after the last operation, the last exit.
static inline const Exit *exit_at(const Ir *ir, unsigned index) {
    if (index == ir->operation_count) return last_exit(ir);
    return has_exit(&ir->operations[index]) ? &ir->exits[ir->operations[index].exit] : NULL;
}

#endif
