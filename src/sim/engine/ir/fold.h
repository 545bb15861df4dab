// Adds arithmetic to a draft, unless it can be worked out at once or has been computed already.
#ifndef SIM_ENGINE_IR_FOLD_H
#define SIM_ENGINE_IR_FOLD_H

#include "sim/engine/ir/ir.h"

// Adds the operation as it is. The caller has seen to the room.
Operand draft_append(Draft *draft, Operation operation);

// The result of an instruction of alu.h that popped a, b and c, as far as it pops any.
Operand fold_instruction(Draft *draft, uint8_t opcode, Operand c, Operand b, Operand a);

// One of the ARITHMETIC operations on two words.
Operand fold_binary(Draft *draft, OperationKind kind, Operand x, Operand y);

// A DO_GUARD, as yet without an exit, whose condition is that the word is not zero.
Operation fold_test(Draft *draft, Operand word);

// Whether the word is sure to be 0 or -1.
bool is_truth(const Draft *draft, Operand word);

// Whether the last few operations include this one, whatever its exit; gives its value or 0.
Value draft_find(const Draft *draft, const Operation *operation);

// Turns the operations that nothing needs into DO_NOTHING.
void draft_prune(Draft *draft);

#endif
