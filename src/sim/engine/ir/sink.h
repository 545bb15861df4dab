// Takes off the trace what only exits need. That is mostly popped words, which a burst must leave in memory
// as steps would, but which the next instructions overwrite.
#ifndef SIM_ENGINE_IR_SINK_H
#define SIM_ENGINE_IR_SINK_H

#include "sim/engine/ir/ir.h"

// Sets `sunk` and `last_use`, and turns the operations that nothing needs into DO_NOTHING.
void ir_sink(Ir *ir);

// The sunk operations that an exit must do, each after its operands.
typedef struct ExitWork {
    unsigned count;
    Value values[MAX_VALUES];
} ExitWork;

void find_exit_work(ExitWork *work, const Ir *ir, const Exit *exit);

#endif
