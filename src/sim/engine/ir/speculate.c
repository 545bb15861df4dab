// Where compiled C computes something that is nearly always the same, a block checks that it is as recorded
// and goes on with the constant. What follows then folds, and does not wait for the computation.
#include "isa/opcodes.h"
#include "sim/engine/ir/decoder.h"
#include "sim/engine/ir/fold.h"

enum {
    ANY_NUMBER = 0, // in a pattern
    RUNTIME_WORDS =
        POOL_OFFSET +
        32, // at the start of the data, where nopcc keeps long constants and what start-up has worked out
    NEAR_STEPS = 16,
};

static const TraceStep *trace_end(const Decoder *decoder) {
    return decoder->trace->steps + decoder->trace->length;
}

static bool is_followed_by(const Decoder *decoder, const uint8_t *pattern, size_t length) {
    const TraceStep *next = decoder->step + 1;
    if ((size_t)(trace_end(decoder) - next) < length) return false;
    for (size_t i = 0; i < length; i++)
        if (pattern[i] == ANY_NUMBER ? !opcode_is_immediate(next[i].opcode) : next[i].opcode != pattern[i])
            return false;
    return true;
}

#define FOLLOWED_BY(...) \
    is_followed_by(decoder, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

// Gives a word with the same sign.
static Operand require_recorded_sign(Decoder *decoder, Operand word) {
    Operand is_negative = fold_instruction(decoder->ir, OP_SLESS, constant(0), word, constant(0));
    (decoder->step->top > INT32_MAX ? require_nonzero : require_zero)(decoder, is_negative);
    return constant(decoder->step->top);
}

// A table that is indexed by LOG2 tells pointers to constants, which are negative, from the others.
static Operand speculate_on_log(Decoder *decoder, Operand word) {
    if (decoder->step->top > INT32_MAX) return require_recorded_sign(decoder, word);
    require_nonzero(decoder, word);
    return fold_binary(decoder->ir, DO_OR, word, constant(1)); // which shows that it is not zero
}

Operand speculate_on_operand(Decoder *decoder, Operand word) {
    const TraceStep *step = decoder->step;
    if (!decoder->completed || is_constant(word) || (!step->top && step->opcode != OP_SIGN)) return word;
    if (step->opcode == OP_LOG2 && FOLLOWED_BY(OP_LD)) return speculate_on_log(decoder, word);

    // These two shift their result into an address: to keep its sign, and to make a null pointer fault.
    if (step->opcode == OP_SIGN && FOLLOWED_BY(OP_XOR, ANY_NUMBER, OP_RIGHT))
        return require_recorded_sign(decoder, word);
    if (step->opcode != OP_ZERO ||
        !(FOLLOWED_BY(ANY_NUMBER, OP_RIGHT) || FOLLOWED_BY(OP_OR, ANY_NUMBER, OP_RIGHT)))
        return word;
    require_nonzero(decoder, word);
    return constant(1);
}

static bool leads_to_ldc(const Decoder *decoder) {
    for (const TraceStep *step = decoder->step + 1;
         step < trace_end(decoder) && step <= decoder->step + NEAR_STEPS; step++)
        if (step->opcode == OP_LDC) return true;
    return false;
}

// What is added to the index of an LDC says where the image or the data lie.
static bool loads_base(const Decoder *decoder) {
    const TraceStep *step = decoder->step;
    return FOLLOWED_BY(OP_ADD) && (leads_to_ldc(decoder) || step[-1].opcode == OP_LOG2);
}

Operand speculate_on_load(Decoder *decoder, Operand word) {
    const TraceStep *step = decoder->step;
    if (!decoder->completed || step == decoder->trace->steps || step + 1 == trace_end(decoder) ||
        step->address >= RUNTIME_WORDS)
        return word;
    Word recorded = step[1].top;
    bool is_mask = FOLLOWED_BY(OP_AND) && (recorded == UINT8_MAX || recorded == UINT16_MAX);
    if (!is_mask && !loads_base(decoder)) return word;
    require_zero(decoder, plus(word, -recorded));
    return constant(recorded);
}
