// Which stores of a block may hit which of its accesses.
#ifndef SIM_ENGINE_IR_ALIAS_H
#define SIM_ENGINE_IR_ALIAS_H

#include "sim/engine/ir/ir.h"

// Whether a later operation up to `last`, or the exit of one, may store to the bytes of this load or store.
bool is_overwritten(const Ir *ir, Value access, unsigned last);

#endif
