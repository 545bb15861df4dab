// Expression trees over 32-bit words. Nodes never change, so trees may share them.
#ifndef TOOLCHAIN_WASM_IR_TREE_H
#define TOOLCHAIN_WASM_IR_TREE_H

#include "isa/opcodes.h"
#include "toolchain/wasm/read/module.h"

// A node's kind is one of these, or else an Opcode whose operands stand in the order pushed.
enum {
    NODE_CONSTANT,   // value
    NODE_VARIABLE,   // value: its number
    NODE_NAME,       // name: a constant that the assembler works out
    NODE_ADDRESS,    // value, which is an address in or near `object`
    NODE_IMAGE,      // name: as NODE_NAME, plus `value` times the words from lc0 to the image
    NODE_FRAME,      // the address `value` bytes from the top of the function's C frame, so not above it
    NODE_FRAME_BASE, // the pool index of the C frame's lowest word
    NODE_SHIFT_SIGNED,
    NODE_QUOTIENT,      // value: OP_UDIV or OP_SDIV
    NODE_REMAINDER,     // likewise
    NODE_INDEX,         // the index of an address's word, for LDC if the value has ACCESS_BY_LDC
    NODE_NO_CONSTANT,   // its operand, which the program promises does not point to a constant
    NODE_WORD_OF,       // an address over 4, or something huge if it is misaligned; value: WordKind
    NODE_READ_ADDRESS,  // from any C address to four times LDC's index, plus the byte's place
    NODE_LOAD,          // address; value: Access. Bits above the loaded ones are undefined
    NODE_STORE,         // word, address; value: Access
    NODE_SET_STACK,     // gives C's stack pointer a new value
    NODE_CALL,          // arguments; callee
    NODE_CALL_INDIRECT, // arguments, function pointer; signature
    NODE_ROUTINE,       // arguments; value: Routine

    // A block's last statement is one of these.
    NODE_JUMP,
    NODE_BRANCH, // to the first successor if the operand is not 0, else to the second
    NODE_SWITCH, // to the successor that the operand counts
    NODE_RETURN, // with the operand, if there is one
    NODE_HALT,   // value: Cause; `name`, or else the string operand, explains an illegal opcode
};

typedef enum Access {
    ACCESS_BYTES = 7, // masks the size: 1, 2 or 4
    ACCESS_UNALIGNED = 8,
    // As points_to.c finds:
    ACCESS_MAY_BE_CONSTANT = 16,
    ACCESS_IS_CONSTANT = 32,
    // As address.c decides:
    ACCESS_BY_LDC = 64,
    ACCESS_BY_INDEX = 128, // the address is four times the index, plus the byte's place
    ACCESS_IN_PLACE = 256, // rather than by a routine
    ACCESS_NOT_NULL = 512,
} Access;

typedef enum WordKind {
    WORD_PLAIN,
    WORD_SIGNED,   // the address may be negative
    WORD_ANYWHERE, // of the address's NODE_READ_ADDRESS
} WordKind;

// Input, output and whatever else must keep its order counts as using memory. HIGH is the word that carries
// the upper half of a 64-bit result.
typedef enum Effects {
    READS_MEMORY = 1,
    READS_HIGH = 2,
    WRITES_MEMORY = 4,
    WRITES_HIGH = 8,
    WRITES = WRITES_MEMORY | WRITES_HIGH,
} Effects;

static inline bool effects_conflict(unsigned a, unsigned b) {
    return ((a >> 2) & (b | b >> 2)) | ((b >> 2) & a);
}

typedef struct Node {
    uint8_t kind;
    uint8_t effects, own_effects; // of the whole tree, and of this node alone
    uint16_t count;               // of operands
    Word value;
    Word bits;       // those that may be set in the result
    uint32_t size;   // nodes in the tree
    uint32_t offset; // of the WebAssembly instruction that it came from
    union {
        const char *name;
        const WasmFunction *callee;
        const Signature *signature;
        const DataObject *object;
    };
    const struct Node *const *operand;
} Node;

// A tree of more nodes is cut at a variable, which bounds every recursion over trees.
enum { MAX_TREE_SIZE = 100 };

typedef struct Builder {
    Context *context;
    uint32_t offset; // for new nodes
} Builder;

// A node like `model` with these operands, as it is. `model.effects` are those of the node alone.
const Node *node_new(Builder *builder, Node model, const Node *const *operands);
const Node *node_leaf(Builder *builder, int kind, Word value);

// The bits that the result may have set, given those of the first three operands. A variable keeps its own.
Word node_possible_bits(const Node *node, const Word *operands);

// The model from which node_new would make this node.
Node node_model(const Node *node);

// As node_new, but simplified. Operands may be dropped or reordered, so they must not write anything.
const Node *node_simplified(Builder *builder, Node model, const Node *const *operands);

// Simplified too.
const Node *node_constant(Builder *builder, Word value);
const Node *node_unary(Builder *builder, int kind, const Node *a);
const Node *node_binary(Builder *builder, int kind, const Node *a, const Node *b);
const Node *node_with(Builder *builder, int kind, const Node *a, Word b);
const Node *node_ternary(Builder *builder, int kind, const Node *a, const Node *b, const Node *c);
const Node *node_shift(Builder *builder, Opcode left_or_right, const Node *word, Word count);
const Node *node_select(Builder *builder, const Node *condition, const Node *if_true, const Node *if_false);

// Something that agrees with `node` in the bits that are wanted, and all below them.
const Node *node_narrowed(Builder *builder, const Node *node, Word wanted);

// Something that is 0 exactly when `node` is.
const Node *node_truth(const Node *node);

bool node_equal(const Node *a, const Node *b);
bool node_mentions(const Node *node, uint32_t variable);

static inline bool node_is(const Node *node, Word value) {
    return node->kind == NODE_CONSTANT && node->value == value;
}

// The node, a NODE_FRAME or a NODE_ADDRESS, so many bytes further on.
const Node *node_displaced(Builder *builder, const Node *address, Word bytes);

// Whether the node is `kind` with a constant as its last operand.
static inline bool node_has_constant(const Node *node, int kind) {
    return node->kind == kind && node->operand[node->count - 1]->kind == NODE_CONSTANT;
}

// Whether the result is one of the first two operands.
static inline bool node_is_select(const Node *node) {
    return node->kind == OP_LEFT && !(node->operand[2]->bits & ~(Word)32);
}

static inline Word node_last_value(const Node *node) {
    return node->operand[node->count - 1]->value;
}

#endif
