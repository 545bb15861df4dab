// Gives the values of a block IR host registers, for any back end. A value has one register from its
// operation until it is evicted, and is in memory from then on. So its place at any point is known without a
// walk, and exits can be written apart from the operations.
#ifndef SIM_ENGINE_JIT_REGISTER_ALLOCATOR_H
#define SIM_ENGINE_JIT_REGISTER_ALLOCATOR_H

#include "sim/engine/ir/sink.h"

enum { MAX_REGISTERS = 32, NO_REGISTER = UINT8_MAX };

typedef struct Placement {
    uint8_t name;   // a register's index
    uint16_t until; // the last operation that finds it there

    // After that it is where this load or store has it, a stack word or a variable; or for 0, at its own
    // place in BlockFrame.values. A load that has a copy and no register need not be done.
    Value copy;
} Placement;

typedef struct RegisterAssignment {
    unsigned register_count;
    Placement of[MAX_VALUES];
    Value spilled_before[MAX_VALUES]; // each operation: the value that must go to BlockFrame.values; or 0
} RegisterAssignment;

static inline bool is_in_register(const Placement *placement, unsigned at) {
    return placement->name != NO_REGISTER && at <= placement->until;
}

// A result may share its register with an operand. Carried values always start in registers.
void assign_registers(RegisterAssignment *registers, const Ir *ir, unsigned register_count);

// Places the sunk values for the exit of this operation, until it is called for another. Each must be stored
// as soon as it is computed, and the other words before the first.
void assign_exit_registers(RegisterAssignment *registers, const Ir *ir, const ExitWork *work, unsigned at);

#endif
