// What the parts of the decoder share: decode.c follows the trace, and decode_memory.c does loads and stores.
#ifndef SIM_ENGINE_IR_DECODER_H
#define SIM_ENGINE_IR_DECODER_H

#include "sim/engine/ir/memory_state.h"
#include "sim/engine/ir/trace_recorder.h"

typedef struct Decoder {
    Ir *ir;
    const RecordedTrace *trace;
    const TraceStep *step; // the instruction being decoded
    MemoryState memory_state;
    uint32_t completed;                    // instructions before it
    int32_t sp;                            // before it, from sp on entry
    int32_t top;                           // sp as it pops and pushes
    Operand next;                          // ip after it
    int32_t unwatched_low, unwatched_high; // the stack words that were checked against the watched ones
} Decoder;

static inline Operand decoder_pop(Decoder *decoder) {
    return memory_state_load(&decoder->memory_state, IN_STACK, decoder->top++);
}

static inline void decoder_push(Decoder *decoder, Operand word) {
    memory_state_push(&decoder->memory_state, --decoder->top, word);
}

// An exit to the start of the current instruction, which must not have pushed or stored yet. The block that
// starts there tries again; if that is this one, the instruction is left to the step engine.
static inline uint16_t decoder_exit_before(const Decoder *decoder) {
    return memory_state_exit(&decoder->memory_state,
                             (Exit){.kind = decoder->completed ? EXIT_CHAIN : EXIT_STEP,
                                    .target = constant(decoder->step->ip),
                                    .sp = decoder->sp,
                                    .completed = decoder->completed});
}

// Leaves the block before the current instruction if that stores to a watched word.
void guard_watched_words(Decoder *decoder);

// Decodes LDAX or an instruction of CLASS_MEMORY. False if it is one for the step engine.
bool decode_memory(Decoder *decoder);

#endif
