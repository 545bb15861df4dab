// Loads and stores. The recorded address says which form is likely to pay; every form is exact for any
// address.
#include "isa/opcodes.h"
#include "sim/engine/ir/decoder.h"
#include "sim/engine/ir/fold.h"

static Operand stack_address(Decoder *decoder, int32_t slot) {
    return plus(ir_append(decoder->ir, (Operation){.kind = DO_SP}), (Word)slot);
}

static bool was_below_stack(const Decoder *decoder) {
    return decoder->step->address < decoder->trace->lowest;
}

// In an unrolled loop, an address can be constant and yet not the one that was recorded.
static bool is_as_recorded(const Decoder *decoder, Operand address) {
    return same_operand(address, constant(decoder->step->address));
}

static bool is_variable(const Decoder *decoder, Operand address) {
    return is_as_recorded(decoder, address) && was_below_stack(decoder);
}

// A block's first instruction takes the general form, since others exit to it when the fast one fails.
static bool expects_low(const Decoder *decoder) {
    return decoder->completed && was_below_stack(decoder);
}

static Operand checked(Decoder *decoder, Operation access) {
    access.exit = decoder_exit_before(decoder);
    return ir_append(decoder->ir, access);
}

static Operand load_anywhere(Decoder *decoder, Operand address) {
    memory_state_flush(&decoder->memory_state, 0);
    return checked(decoder, (Operation){.kind = DO_LOAD_DATA, .y = address});
}

static void store_anywhere(Decoder *decoder, Operand address, Operand word) {
    memory_state_flush(&decoder->memory_state, 0);
    checked(decoder, (Operation){.kind = DO_STORE_DATA, .y = address, .z = word});
    memory_state_forget(&decoder->memory_state, IN_STACK);
    memory_state_forget(&decoder->memory_state, IN_VARIABLES);
}

static Operand load(Decoder *decoder, Operand address) {
    if (is_variable(decoder, address))
        return memory_state_load(&decoder->memory_state, IN_VARIABLES, (int32_t)address.offset);
    if (!expects_low(decoder)) return load_anywhere(decoder, address);
    return checked(decoder, (Operation){.kind = DO_LOAD_LOW, .y = address});
}

// One check on entry covers all variables on one side of the block's code.
static bool store_variable(Decoder *decoder, uint32_t address, Operand word) {
    Span stored = span_with(decoder->ir->guards.stored, address);
    if (span_meets(decoder->trace->own, stored.first + decoder->trace->skew, stored.count)) return false;
    decoder->ir->guards.stored = stored;
    memory_state_store(&decoder->memory_state, IN_VARIABLES, (int32_t)address, word);
    return true;
}

// The known variables survive a store that is checked to lie above them.
static void store_low(Decoder *decoder, Operand address, Operand word) {
    if (decoder->step->address < memory_state_variables_end(&decoder->memory_state))
        memory_state_forget(&decoder->memory_state, IN_VARIABLES);
    Operand floor = constant(memory_state_variables_end(&decoder->memory_state));
    checked(decoder, (Operation){.kind = DO_STORE_LOW, .x = floor, .y = address, .z = word});
}

static void store(Decoder *decoder, Operand address, Operand word) {
    if (is_variable(decoder, address) && store_variable(decoder, address.offset, word)) return;
    if (expects_low(decoder))
        store_low(decoder, address, word);
    else
        store_anywhere(decoder, address, word);
}

// LDINC and DECLD push before they store. That order matters only if both hit one word.
static void load_and_change(Decoder *decoder, Word before, Word after) {
    Operand address = plus(decoder_pop(decoder), POOL_OFFSET);
    Operand word = plus(load(decoder, address), before);
    if (!expects_low(decoder)) {
        Operand distance = fold_binary(decoder->ir, DO_SUB, address, stack_address(decoder, decoder->sp));
        checked(decoder, fold_test(decoder->ir, distance));
    }
    store(decoder, address, plus(word, after));
    decoder_push(decoder, word);
}

static Operand indexed_address(Decoder *decoder, Operand index) {
    return fold_binary(decoder->ir, DO_ADD, index, stack_address(decoder, decoder->top));
}

static bool is_slot(const Decoder *decoder, Operand index) {
    Operand address = plus(index, decoder->trace->steps[0].sp + (Word)decoder->top);
    return is_as_recorded(decoder, address) && !was_below_stack(decoder);
}

static void load_indexed(Decoder *decoder) {
    Operand index = decoder_pop(decoder);
    decoder_push(decoder, is_slot(decoder, index) ? memory_state_load(&decoder->memory_state, IN_STACK,
                                                                      decoder->top + (int32_t)index.offset)
                                                  : load_anywhere(decoder, indexed_address(decoder, index)));
}

static void store_indexed(Decoder *decoder) {
    Operand index = decoder_pop(decoder), word = decoder_pop(decoder);
    if (is_slot(decoder, index))
        memory_state_store(&decoder->memory_state, IN_STACK, decoder->top + (int32_t)index.offset, word);
    else
        store_anywhere(decoder, indexed_address(decoder, index), word);
}

static bool load_code(Decoder *decoder) {
    const RecordedTrace *trace = decoder->trace;
    if (decoder->step->address >= trace->code_words) return false; // it reaches on into the data region
    Operand address = plus(decoder_pop(decoder), POOL_OFFSET);
    Span read = span_with(decoder->ir->guards.read, decoder->step->address);
    if (is_as_recorded(decoder, address) &&
        !span_meets(read, trace->lowest + trace->skew, trace->data_words - trace->lowest)) {
        decoder->ir->guards.read = read;
        decoder_push(decoder, ir_append(decoder->ir, (Operation){.kind = DO_LOAD_CONSTANT, .y = address}));
    } else {
        memory_state_flush(&decoder->memory_state, 0);
        decoder_push(decoder, checked(decoder, (Operation){.kind = DO_LOAD_CODE, .y = address}));
    }
    return true;
}

static void guard_unwatched(Decoder *decoder, Operand first, uint32_t count) {
    const RecordedTrace *trace = decoder->trace;
    Word watched = trace->hooks.watched_first - trace->lc0 - trace->skew;
    Operand meets = fold_instruction(decoder->ir, OP_ULESS, constant(0), plus(first, count - 1 - watched),
                                     constant(trace->hooks.watched_count + count - 1)); // as in span_meets
    if (same_operand(meets, constant(0))) return;
    Operation guard = fold_test(decoder->ir, meets);
    guard.condition = (uint8_t)opposite(guard.condition);
    checked(decoder, guard);
}

// The checked stack words are kept as one range, which grows with each push that lies next to it.
static void guard_pushes(Decoder *decoder, int32_t low, int32_t high) {
    if (low >= decoder->unwatched_low && high <= decoder->unwatched_high) return;
    guard_unwatched(decoder, stack_address(decoder, low), (uint32_t)(high - low));
    bool joins = low <= decoder->unwatched_high && high >= decoder->unwatched_low;
    if (!joins || low < decoder->unwatched_low) decoder->unwatched_low = low;
    if (!joins || high > decoder->unwatched_high) decoder->unwatched_high = high;
}

void guard_watched_words(Decoder *decoder) {
    uint8_t opcode = decoder->step->opcode;
    OpcodeInfo info = opcode_info(opcode);
    int32_t low = decoder->sp + info.pops - info.pushes, stored = (int32_t)stack_words_stored(opcode);
    if (stored) guard_pushes(decoder, low, low + stored);
    if (!stores_at_address(opcode)) return;
    Operand base = opcode == OP_STX ? stack_address(decoder, decoder->sp + info.pops) : constant(POOL_OFFSET);
    Operand index = memory_state_load(&decoder->memory_state, IN_STACK, decoder->sp);
    guard_unwatched(decoder, fold_binary(decoder->ir, DO_ADD, index, base), 1);
}

bool decode_memory(Decoder *decoder) {
    switch (decoder->step->opcode) {
    case OP_LD: decoder_push(decoder, load(decoder, plus(decoder_pop(decoder), POOL_OFFSET))); return true;
    case OP_ST: {
        Operand address = plus(decoder_pop(decoder), POOL_OFFSET);
        store(decoder, address, decoder_pop(decoder));
        return true;
    }
    case OP_LDINC: load_and_change(decoder, 0, 1); return true;
    case OP_DECLD: load_and_change(decoder, ~(Word)0, 0); return true;
    case OP_LDX: load_indexed(decoder); return true;
    case OP_STX: store_indexed(decoder); return true;
    case OP_LDAX:
        decoder_push(decoder, plus(indexed_address(decoder, decoder_pop(decoder)), (Word)-POOL_OFFSET));
        return true;
    default: return load_code(decoder);
    }
}
