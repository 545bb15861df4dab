// Gives the values of a draft host registers, for any back end. A value keeps its home all its life, so exits
// can be written apart from the operations.
#ifndef SIM_ENGINE_JIT_REGISTER_ALLOCATOR_H
#define SIM_ENGINE_JIT_REGISTER_ALLOCATOR_H

#include "sim/engine/ir/ir.h"

enum { MAX_REGISTERS = 32, IN_FRAME = UINT8_MAX };

typedef struct Homes {
    uint8_t of[MAX_VALUES]; // a register's index, or IN_FRAME: the value's own place in Frame.values
} Homes;

// A result may share its register with an operand that is not needed afterwards.
void assign_registers(Homes *homes, const Draft *draft, unsigned register_count);

#endif
