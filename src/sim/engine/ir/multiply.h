// Uses for the upper word of a product, which the NOP lacks and hosts have.
#ifndef SIM_ENGINE_IR_MULTIPLY_H
#define SIM_ENGINE_IR_MULTIPLY_H

#include "sim/engine/ir/ir.h"

// DO_UDIV or DO_SDIV by a divisor from 1 to INT32_MAX.
Operand divide_by_constant(Ir *ir, OperationKind kind, Operand dividend, Word divisor);

// The same word as one DO_MUL_HIGH, if it is that worked out from 16-bit halves.
Operand find_high_product(Ir *ir, Operand sum);

#endif
