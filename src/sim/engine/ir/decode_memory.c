// Loads and stores. The recorded address says which form is likely to pay; every form is exact for any
// address.
#include "isa/opcodes.h"
#include "sim/engine/ir/decoder.h"
#include "sim/engine/ir/fold.h"

// In an unrolled loop, an address can be constant and yet not the one that was recorded.
static bool is_variable(const Decoder *decoder, Operand address, Word recorded) {
    return same_operand(address, constant(recorded)) && recorded < decoder->trace->lowest;
}

// The address after the highest stack word that the step names outright.
static Word stack_end_of(const RecordedTrace *trace, const TraceStep *step) {
    bool indexed = (step->opcode == OP_LDX || step->opcode == OP_STX) && step > trace->steps &&
                   opcode_is_immediate(step[-1].opcode);
    return indexed ? step->address + 1 : step->sp + 1;
}

// An array in the stack lies above the locals and operands of the function that has it, and of all that it
// calls. This finds where those end, as far as the trace shows.
static int32_t end_of_locals(const Decoder *decoder, Word recorded) {
    const RecordedTrace *trace = decoder->trace;
    const TraceStep *first = decoder->step, *end = trace->steps + trace->length;
    while (first > trace->steps && first[-1].sp < recorded) first--;
    Word highest = trace->lowest;
    for (const TraceStep *step = first; step < end && step->sp < recorded; step++) {
        Word reached = stack_end_of(trace, step);
        if (reached <= recorded && reached > highest) highest = reached;
    }
    return (int32_t)(highest - trace->steps[0].sp);
}

static Target data_target(Decoder *decoder, Operand address, Word recorded) {
    if (decoder->completed && recorded < decoder->trace->lowest)
        return (Target){IN_LOW, address, recorded, 0, 0};
    int32_t clear = decoder->completed ? end_of_locals(decoder, recorded) : NO_SLOT;
    if (clear != NO_SLOT) memory_state_reach(&decoder->memory, clear);
    memory_state_flush(&decoder->memory, clear);
    return (Target){IN_DATA, address, recorded, 0, clear};
}

static Operand checked_load(Decoder *decoder, Target target) {
    unsigned pointers = decoder->pointer_count;
    Operand word = ir_append(decoder->ir, check_target(decoder, &target));
    if (decoder->pointer_count == pointers) return word;
    decoder->pointers[pointers % BYTE_POINTERS].load = word.value;
    if (target.region != IN_CODE) decoder->ir->operations[word.value].piece = decoder->narrowest_store;
    return word;
}

static Operand load(Decoder *decoder, Operand address, Word recorded) {
    if (is_variable(decoder, address, recorded))
        return memory_state_load(&decoder->memory, IN_LOW, (int32_t)recorded);
    return checked_load(decoder, data_target(decoder, address, recorded));
}

// Stores to code that is not frozen

static int32_t own_end(const Decoder *decoder) {
    return (int32_t)(decoder->trace->own.first + decoder->trace->own.count);
}

static bool is_above_own(const Decoder *decoder, Word address) {
    return (int32_t)(address + decoder->trace->skew) >= own_end(decoder);
}

static void keep_variable_off_own(Decoder *decoder, Word address) {
    if (is_above_own(decoder, address))
        require_skew(decoder, own_end(decoder) - (int32_t)address, MAX_SKEW);
    else
        require_skew(decoder, -MAX_SKEW, (int32_t)(decoder->trace->own.first - address) - 1);
}

// If the data lie above the code, a floor does it, which costs nothing.
static void keep_off_own(Decoder *decoder, Target *target) {
    if (!decoder->completed || !is_above_own(decoder, target->recorded)) {
        decoder_check(decoder, (Operation){.kind = DO_CHECK_OWN, .y = target->address});
        return;
    }
    int32_t floor = own_end(decoder) - (int32_t)decoder->trace->skew;
    if (floor > (int32_t)target->floor) target->floor = (uint32_t)floor;
    require_skew(decoder, own_end(decoder) - (int32_t)target->floor, MAX_SKEW);
}

// Stores

static void store_variable(Decoder *decoder, int32_t address, Operand word) {
    if (!decoder->trace->frozen) keep_variable_off_own(decoder, (Word)address);
    Operation load = word_load(IN_LOW, address);
    if (narrow_store(decoder, &load, &word))
        memory_state_note(&decoder->memory, IN_LOW, address, word);
    else
        memory_state_store(&decoder->memory, IN_LOW, address, word);
}

// The known variables survive a store that is checked to lie above them.
static void store(Decoder *decoder, Operand address, Operand word) {
    Word recorded = decoder->step->address;
    if (is_variable(decoder, address, recorded)) {
        store_variable(decoder, (int32_t)recorded, word);
        return;
    }
    Target target = data_target(decoder, address, recorded);
    if (target.region == IN_DATA || recorded < memory_state_variables_end(&decoder->memory))
        memory_state_forget(&decoder->memory, IN_LOW, 0);
    target.floor = memory_state_variables_end(&decoder->memory);
    if (!decoder->trace->frozen) keep_off_own(decoder, &target);
    Operation load = check_target(decoder, &target);
    if (!narrow_store(decoder, &load, &word)) ir_append(decoder->ir, store_instead(load, word));
    if (target.region == IN_DATA) memory_state_forget(&decoder->memory, IN_STACK, target.clear);
}

// LDINC and DECLD push before they store. That order matters only if both hit one word.
static void load_and_change(Decoder *decoder, Word before, Word after) {
    Word recorded = decoder->step->address;
    Operand address = plus(decoder_pop(decoder), POOL_OFFSET);
    Operand word = plus(load(decoder, address, recorded), before);
    if (!decoder->completed || recorded >= decoder->trace->lowest)
        require_nonzero(decoder,
                        fold_binary(decoder->ir, DO_SUB, address, stack_address(decoder, decoder->sp)));
    store(decoder, address, plus(word, after));
    decoder_push(decoder, word);
}

// The stack

static Operand indexed_address(Decoder *decoder, Operand index) {
    return fold_binary(decoder->ir, DO_ADD, index, stack_address(decoder, decoder->top));
}

static bool is_slot(const Decoder *decoder, Operand index) {
    Operand address = plus(index, decoder->trace->steps[0].sp + (Word)decoder->top);
    return same_operand(address, constant(decoder->step->address)) &&
           address.offset >= decoder->trace->lowest;
}

static Operand load_indexed(Decoder *decoder) {
    Operand index = decoder_pop(decoder);
    if (is_slot(decoder, index))
        return memory_state_load(&decoder->memory, IN_STACK, decoder->top + (int32_t)index.offset);
    return load(decoder, indexed_address(decoder, index), decoder->step->address);
}

static void store_indexed(Decoder *decoder) {
    Operand index = decoder_pop(decoder), word = decoder_pop(decoder);
    if (is_slot(decoder, index))
        memory_state_store(&decoder->memory, IN_STACK, decoder->top + (int32_t)index.offset, word);
    else
        store(decoder, indexed_address(decoder, index), word);
}

// LDC

static Operand code_words(Decoder *decoder) {
    return decoder->trace->frozen ? constant(decoder->trace->code_words) : FRAME_LIMIT(decoder, code_words);
}

// Loads from both regions, from the first word of the one that is not meant.
static Operand load_code_or_data(Decoder *decoder, Operand address) {
    Ir *ir = decoder->ir;
    Operand end = code_words(decoder), in_code = fold_instruction(ir, OP_ULESS, constant(0), address, end);
    Operand data_address = fold_select(ir, in_code, constant(0), fold_binary(ir, DO_SUB, address, end));
    Operand from_data = checked_load(decoder, data_target(decoder, data_address, 0));
    Operation from_code = word_load(IN_CODE, 0);
    from_code.y = ir_as_value(ir, fold_select(ir, in_code, address, constant(0)));
    from_code.shift = WORD_SHIFT;
    return fold_select(ir, in_code, ir_append(ir, from_code), from_data);
}

// A constant of code that is not frozen needs no check if the entry keeps the stack span away from it.
static bool reads_constant(Decoder *decoder, Operand address) {
    const RecordedTrace *trace = decoder->trace;
    Span read = span_with(decoder->ir->guards.read, decoder->step->address);
    if (!same_operand(address, constant(decoder->step->address)) ||
        span_meets(read, trace->lowest + trace->skew, trace->data_words - trace->lowest))
        return false;
    decoder->ir->guards.read = read;
    return true;
}

static Operand load_code(Decoder *decoder) {
    const RecordedTrace *trace = decoder->trace;
    Word recorded = decoder->step->address;
    Operand address = plus(decoder_pop(decoder), POOL_OFFSET);
    if (!decoder->completed) return load_code_or_data(decoder, address);
    if (recorded >= trace->code_words)
        return load(decoder, fold_binary(decoder->ir, DO_SUB, address, code_words(decoder)),
                    recorded - trace->code_words);
    if (trace->frozen && is_constant(address) && address.offset < trace->code_words)
        return constant(trace->frozen[address.offset]);
    if (!trace->frozen && reads_constant(decoder, address))
        return ir_append(decoder->ir, word_load(IN_CODE, (int32_t)recorded));
    if (!trace->frozen) memory_state_flush(&decoder->memory, NO_SLOT);
    return checked_load(decoder, (Target){IN_CODE, address, recorded, 0, 0});
}

void decode_memory(Decoder *decoder) {
    switch (decoder->step->opcode) {
    case OP_LD: {
        Operand word = load(decoder, plus(decoder_pop(decoder), POOL_OFFSET), decoder->step->address);
        decoder_push(decoder, speculate_on_load(decoder, word));
        break;
    }
    case OP_ST: {
        Operand address = plus(decoder_pop(decoder), POOL_OFFSET);
        store(decoder, address, decoder_pop(decoder));
        break;
    }
    case OP_LDINC: load_and_change(decoder, 0, 1); break;
    case OP_DECLD: load_and_change(decoder, ~(Word)0, 0); break;
    case OP_LDX: decoder_push(decoder, load_indexed(decoder)); break;
    case OP_STX: store_indexed(decoder); break;
    case OP_LDAX:
        decoder_push(decoder, plus(indexed_address(decoder, decoder_pop(decoder)), (Word)-POOL_OFFSET));
        break;
    default: decoder_push(decoder, load_code(decoder));
    }
}
