// Adds operations to a block IR, and answers what is known of their results.
#ifndef SIM_ENGINE_IR_BUILDER_H
#define SIM_ENGINE_IR_BUILDER_H

#include "sim/engine/ir/ir.h"

// Adds the operation as it is. The caller has seen to the room.
Operand ir_append(Ir *ir, Operation operation);

// An earlier pure operation or guard that is the same, whatever its exit; or 0.
Value ir_find(const Ir *ir, const Operation *operation);

Operand ir_find_or_append(Ir *ir, Operation operation);

// The same word without an offset.
Operand ir_as_value(Ir *ir, Operand operand);

// Undoes ir_as_value.
Operand ir_with_offset(const Ir *ir, Operand operand);

// The operation that gave exactly this word, if it is of that kind.
const Operation *made_by(const Ir *ir, Operand word, OperationKind kind);

// Likewise, if its y is this constant too.
const Operation *made_with(const Ir *ir, Operand word, OperationKind kind, Word y);

// The bits that may be set.
Word possible_bits(const Ir *ir, Operand word);

// All bits up to the highest that is set.
static inline Word bits_up_to(Word word) {
    return word ? ~(Word)0 >> __builtin_clz(word) : 0;
}

#endif
