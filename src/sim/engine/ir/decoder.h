// What the parts of the decoder share: decode.c follows the trace, decode_memory.c does loads and stores,
// checks.c guards their addresses, narrow.c finds the bytes and halves in them, and speculate.c what is
// nearly constant.
#ifndef SIM_ENGINE_IR_DECODER_H
#define SIM_ENGINE_IR_DECODER_H

#include "sim/engine/ir/memory_state.h"
#include "sim/engine/ir/trace_recorder.h"

enum { CHECKED_BASES = 32, BYTE_POINTERS = 16 };

// A value from which accesses have been made. Later ones at other offsets only widen its checks.
typedef struct CheckedBase {
    Value value;
    uint8_t region, shift;
    Value base; // that they really count from: `value` plus `bias`
    Word bias;
    Value bound, apart; // the checks; 0 if there is none
} CheckedBase;

// An address of compiled C, which counts bytes, and which a check has shown to be from 4 to 2^20.
typedef struct BytePointer {
    Operand pointer;
    Operand word;   // the address of its word, as the instruction had it
    Operation byte; // loads its byte
    Value load;     // of its word; or 0
} BytePointer;

typedef struct Decoder {
    Ir *ir;
    const RecordedTrace *trace;
    const TraceStep *step; // the instruction being decoded
    MemoryState memory;
    uint32_t completed; // instructions before it
    int32_t sp;         // before it, from sp on entry
    int32_t top;        // sp as it pops and pushes
    Operand next;       // ip after it

    int32_t unwatched_low, unwatched_high; // the stack words that were checked against the watched ones
    uint8_t narrowest_store;               // so far, in bytes; 0 if all were of words
    unsigned base_count, pointer_count;    // so far; the arrays keep the latest
    CheckedBase bases[CHECKED_BASES];
    BytePointer pointers[BYTE_POINTERS];
} Decoder;

static inline Operand decoder_pop(Decoder *decoder) {
    return memory_state_load(&decoder->memory, IN_STACK, decoder->top++);
}

static inline void decoder_push(Decoder *decoder, Operand word) {
    memory_state_push(&decoder->memory, --decoder->top, word);
}

// checks.c

// Adds a guard or check that leaves to the start of the current instruction, which must not have pushed or
// stored yet. The block that starts there tries again; if that is this one, the instruction is left to a cold
// run. So a block's first instruction must not speculate.
Value decoder_check(Decoder *decoder, Operation check);

// Likewise, unless the word is known to be so.
void require_zero(Decoder *decoder, Operand word);
void require_nonzero(Decoder *decoder, Operand word);

// Has the entry check that the skew is from `least` to `most`, as it was in the trace.
void require_skew(Decoder *decoder, int32_t least, int32_t most);

// The data address of a stack word.
Operand stack_address(Decoder *decoder, int32_t slot);

// One of the words of the BlockFrame that come from the thread's limits.
#define FRAME_LIMIT(decoder, field)  \
    ir_find_or_append((decoder)->ir, \
                      (Operation){.kind = DO_LIMIT, .displacement = offsetof(BlockFrame, field)})

// A word at a computed address.
typedef struct Target {
    Region region;   // not IN_STACK
    Operand address; // in words
    Word recorded;   // what that was in the trace
    uint32_t floor;  // it must not be below this
    int32_t clear;   // IN_DATA: it must not be in the stack span below this slot
} Target;

// Makes sure of all that, and gives the operation that would load the word.
Operation check_target(Decoder *decoder, const Target *target);

// Leaves the block before the current instruction if that stores to a watched word.
void guard_watched_words(Decoder *decoder);

// decode_memory.c

// Decodes LDAX or an instruction of CLASS_MEMORY.
void decode_memory(Decoder *decoder);

// speculate.c

// For the top word that an arithmetic instruction has popped: one with which it gives the same result.
Operand speculate_on_operand(Decoder *decoder, Operand word);

// For the word that LD is about to push: the same word.
Operand speculate_on_load(Decoder *decoder, Operand word);

// narrow.c

// Whether the host has the machine's byte order, so that bytes and halves of guest memory can be accessed as
// such.
enum { CAN_NARROW = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ };

// Like fold_instruction, but a byte or half that is taken from a loaded word is loaded by itself.
Operand narrow_instruction(Decoder *decoder, uint8_t opcode, Operand c, Operand b, Operand a);

// Stores a byte or half, if that is all in which the word differs from what `load` would give. Then `word` is
// replaced by an equal one that does not depend on the old contents.
bool narrow_store(Decoder *decoder, const Operation *load, Operand *word);

#endif
