// From WebAssembly's stack code to statements. The operand stack holds trees that are yet to be evaluated.
#ifndef TOOLCHAIN_WASM_IR_LIFT_H
#define TOOLCHAIN_WASM_IR_LIFT_H

#include "toolchain/wasm/program.h"

// Floating-point values are their bit patterns.
typedef struct Value {
    const Node *low, *high; // high is NULL in a 32-bit value
} Value;

typedef struct Scope {
    Operation opener;
    Block *label, *otherwise; // where a branch leads; the other arm of an if, until it begins
    Value result;             // variables
    uint32_t height;
} Scope;

// A constant or frame address that a local was given, which holds until the block ends.
typedef struct Known {
    Value value;
    const Block *block;
} Known;

typedef struct Lifter {
    Function *function;
    Builder *builder;
    Block *block; // NULL in code that cannot be reached
    LIST(Value) stack;
    LIST(Scope) scopes;
    Value *locals;
    Known *known; // for each local
    uint32_t loop_depth;
} Lifter;

// lifter.c

// Any instruction that does not branch.
void lift_operation(Lifter *lifter, const Instruction *instruction);

void lifter_push(Lifter *lifter, Value value);
Value lifter_pop(Lifter *lifter);

Value lifter_constant(Lifter *lifter, char type, uint64_t bits);
Value lifter_new_value(Lifter *lifter, char type); // variables
void lifter_assign(Lifter *lifter, Value variables, Value value);

// Turns the operands of the innermost scope into variables that never change.
void lifter_evaluate_all(Lifter *lifter);

// A leaf for the tree's present value, which may be used more than once.
const Node *lifter_leaf(Lifter *lifter, const Node *tree);
Value lifter_leaves(Lifter *lifter, Value value);

// Adds a statement that has effects. Gives its result, of this type.
Value lifter_perform(Lifter *lifter, Node model, const Node *const *operands, char result);

// Ends the block with a statement of this kind.
void lifter_leave(Lifter *lifter, Node model, const Node *operand);
void lifter_return(Lifter *lifter, Value value);

const Node *lifter_variable_index(Lifter *lifter, int variable); // of one of VARIABLES
const Node *lifter_load_word(Lifter *lifter, const Node *index);

// call.c: these pop the arguments and push the result.
void lifter_call(Lifter *lifter, const WasmFunction *callee);
void lifter_call_indirect(Lifter *lifter, uint32_t type);
void lifter_call_soft(Lifter *lifter, const InstructionInfo *info);

// The callee may take fewer arguments than `as` passes. A result that it lacks is 0, and a long long may pass
// for an int.
void lifter_call_as(Lifter *lifter, const WasmFunction *callee, const Signature *as);

// control.c: where longjmp may arrive, every variable must be in its slot.
void lifter_begin_resumed_block(Lifter *lifter);

// numeric.c
void lift_numeric(Lifter *lifter, const InstructionInfo *info);
Value extend(Lifter *lifter, const Node *word, unsigned bytes, bool is_signed, char type);

// intrinsic.c
void lift_import(Lifter *lifter, const WasmFunction *import);

#endif
