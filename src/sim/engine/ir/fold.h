// Adds arithmetic to a block IR in its cheapest form, unless it can be worked out at once or has been
// computed already.
#ifndef SIM_ENGINE_IR_FOLD_H
#define SIM_ENGINE_IR_FOLD_H

#include "sim/engine/ir/builder.h"

// The result of an instruction of alu.h that popped a, b and c, as far as it pops any.
Operand fold_instruction(Ir *ir, uint8_t opcode, Operand c, Operand b, Operand a);

// One of the ARITHMETIC operations on two words.
Operand fold_binary(Ir *ir, OperationKind kind, Operand x, Operand y);

// A DO_GUARD, as yet without an exit, whose condition is that the word is not zero.
Operation fold_test(Ir *ir, Operand word);

// `yes` if the word is not zero, else `no`.
Operand fold_select(Ir *ir, Operand word, Operand yes, Operand no);

// The word, or a constant that it must be if it is not zero.
Operand fold_nonzero(const Ir *ir, Operand word);

bool is_sign_of(const Ir *ir, Operand sign, Operand word);

#endif
