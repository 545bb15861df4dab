// Adds arithmetic to a block IR, unless it can be worked out at once or has been computed already.
#ifndef SIM_ENGINE_IR_FOLD_H
#define SIM_ENGINE_IR_FOLD_H

#include "sim/engine/ir/ir.h"

// Adds the operation as it is. The caller has seen to the room.
Operand ir_append(Ir *ir, Operation operation);

// The result of an instruction of alu.h that popped a, b and c, as far as it pops any.
Operand fold_instruction(Ir *ir, uint8_t opcode, Operand c, Operand b, Operand a);

// One of the ARITHMETIC operations on two words.
Operand fold_binary(Ir *ir, OperationKind kind, Operand x, Operand y);

// A DO_GUARD, as yet without an exit, whose condition is that the word is not zero.
Operation fold_test(Ir *ir, Operand word);

// Whether the word is sure to be 0 or -1.
bool is_truth(const Ir *ir, Operand word);

// Whether the last few operations include this one, whatever its exit; gives its value or 0.
Value ir_find(const Ir *ir, const Operation *operation);

// Turns the operations that nothing needs into DO_NOTHING.
void ir_prune(Ir *ir);

#endif
