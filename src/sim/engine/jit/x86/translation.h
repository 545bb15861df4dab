// What the parts of the x86-64 back end share: entry.c writes the checks at the start of a block,
// arithmetic.c and accesses.c its operations, and translate.c the rest.
#ifndef SIM_ENGINE_JIT_X86_TRANSLATION_H
#define SIM_ENGINE_JIT_X86_TRANSLATION_H

#include "sim/engine/jit/backend.h"
#include "sim/engine/jit/register_allocator.h"
#include "sim/engine/jit/x86/encode.h"

// RAX and RCX are scratch. The upper half of a register that holds a word is always zero.
#define FRAME RBP
#define DATA RBX

#define STACK_SPAN R13 // the data address of the stack span; between blocks, sp
#define BUDGET R15     // what is left once this block has run to its end

#define IN_FRAME_AT(field) at(FRAME, offsetof(BlockFrame, field))

enum { VALUE_REGISTERS = 9 };
enum { HAS_POPCNT = 1, HAS_AVX2 = 2, HAS_BMI2 = 4 };
enum { VECTOR_WORDS = 8, MAX_VECTORS = 24 };

// Eight words of code as a block expects them. The constants lie behind the block's code.
typedef struct CodeVector {
    Word content[VECTOR_WORDS], mask[VECTOR_WORDS];
    Label content_place, mask_place;
} CodeVector;

typedef struct X86Translation {
    const Ir *ir;
    HostFeatures features;
    const HostEntry *entries;
    Buffer *code;
    RegisterAssignment registers;
    unsigned at; // the operation that is being written, or whose exit is
    Label exits[MAX_EXITS];
    Label refused, missing;
    unsigned vector_count;
    CodeVector vectors[MAX_VECTORS];
} X86Translation;

// Those that a C function may change come first.
extern const Register x86_value_registers[VALUE_REGISTERS];
enum { CALLER_SAVED = 7 };

X86Operand x86_location(const X86Translation *translation, Value value);
X86Operand x86_frame_value(Value value);
X86Operand x86_stack_word(const X86Translation *translation, int32_t slot);

// A register that holds the operand: its own if that will do, or else `spare`. It leaves the flags alone.
Register x86_fetch(const X86Translation *translation, Operand operand, Register spare);

// Copies the operand. For a destination in memory it may use RCX.
void x86_move(const X86Translation *translation, X86Operand destination, Operand operand);

// Jumps if `count` words from the data address `base` + `offset` reach into the span of code. Uses RCX.
void x86_jump_if_meets(Buffer *code, Span span, Register base, Word offset, uint32_t count, Label *label);

// The checks of block_fits and that of the budget, and the constants that they need.
void x86_entry(X86Translation *translation);
void x86_entry_constants(X86Translation *translation);

// The result may be the register of an operand, or RAX.
void x86_arithmetic(const X86Translation *translation, const Operation *operation, Register result);
void x86_load_operation(const X86Translation *translation, const Operation *load, Register result);

// Compares x with y and returns the flag that stands for the condition.
Flag x86_test(const X86Translation *translation, const Operation *operation, Condition condition);

void x86_store_operation(const X86Translation *translation, const Operation *store);
void x86_check(const X86Translation *translation, const Operation *check, Label *failed);
void x86_log(const X86Translation *translation, Word jump, Operand target);

#endif
