// What the parts of the x86-64 back end share: entry.c writes the checks at the start of a block,
// operations.c its body, and translate.c the rest.
#ifndef SIM_ENGINE_JIT_X86_TRANSLATION_H
#define SIM_ENGINE_JIT_X86_TRANSLATION_H

#include "sim/engine/jit/backend.h"
#include "sim/engine/jit/register_allocator.h"
#include "sim/engine/jit/x86/encode.h"

// RAX and RCX are scratch. The upper half of a register that holds a word is always zero.
#define FRAME RBP
#define DATA RBX
#define CODE R14
#define STACK_SPAN R13 // the data address of the stack span; between blocks, sp
#define BUDGET R15     // what is left once this block has run to its end

#define IN_FRAME_AT(field) at(FRAME, offsetof(BlockFrame, field))

enum { VALUE_REGISTERS = 8 };
enum { HAS_POPCNT = 1, HAS_AVX2 = 2 };
enum { VECTOR_WORDS = 8, MAX_VECTORS = 24 };

// Eight words of code as a block expects them. The constants lie behind the block's code.
typedef struct CodeVector {
    Word content[VECTOR_WORDS], mask[VECTOR_WORDS];
    Label content_place, mask_place;
} CodeVector;

typedef struct X86Translation {
    const Ir *ir;
    HostFeatures features;
    Buffer *code;
    RegisterAssignment registers;
    Label exits[MAX_EXITS];
    Label refused;
    unsigned vector_count;
    CodeVector vectors[MAX_VECTORS];
} X86Translation;

X86Operand x86_location(const X86Translation *translation, Value value);
X86Operand x86_stack_word(const X86Translation *translation, int32_t slot);

// Copies the operand. For a destination in memory it may use RCX.
void x86_move(const X86Translation *translation, X86Operand destination, Operand operand);

// Jumps if `count` words from the data address `base` + `offset` reach into the span of code. RSP stands for
// no base. Uses RCX.
void x86_jump_if_meets(Buffer *code, Span span, Register base, Word offset, uint32_t count, Label *label);

// The checks of block_fits and that of the budget, and the constants that they need.
void x86_entry(X86Translation *translation);
void x86_entry_constants(X86Translation *translation);

void x86_log(const X86Translation *translation, Word jump, Operand target);
void x86_operation(X86Translation *translation, Value value);

#endif
