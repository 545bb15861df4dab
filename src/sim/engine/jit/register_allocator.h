// Gives the values of a block IR host registers, for any back end. A value keeps its register all its life,
// so exits can be written apart from the operations.
#ifndef SIM_ENGINE_JIT_REGISTER_ALLOCATOR_H
#define SIM_ENGINE_JIT_REGISTER_ALLOCATOR_H

#include "sim/engine/ir/ir.h"

enum { MAX_REGISTERS = 32, IN_FRAME = UINT8_MAX };

typedef struct RegisterAssignment {
    uint8_t of[MAX_VALUES]; // a register's index, or IN_FRAME: the value's own place in BlockFrame.values
} RegisterAssignment;

// A result may share its register with an operand that is not needed afterwards.
void assign_registers(RegisterAssignment *registers, const Ir *ir, unsigned register_count);

#endif
