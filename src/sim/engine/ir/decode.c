#include "sim/engine/ir/decode.h"

#include <string.h>

#include "isa/opcodes.h"
#include "sim/engine/ir/decoder.h"
#include "sim/engine/ir/fold.h"
#include "sim/engine/ir/sink.h"

enum {
    UNROLLED_EXITS = 80, // at most, in all rounds of a loop

    // More than one instruction and the end of the block can add.
    SPARE_OPERATIONS = 160,
    SPARE_EXITS = 24,
    SPARE_WRITES = SPARE_EXITS * (MAX_DEFERRED + 2),
};

static bool decode_division(Decoder *decoder, OperationKind kind) {
    Ir *ir = decoder->ir;
    Operand a = decoder_pop(decoder), b = decoder_pop(decoder);
    if (same_operand(a, constant(0))) return false;
    require_nonzero(decoder, a);
    Operand quotient = fold_binary(ir, kind, b, a);
    decoder_push(decoder, quotient);
    decoder_push(decoder, fold_binary(ir, DO_SUB, b, fold_binary(ir, DO_MUL, quotient, a)));
    return true;
}

static bool decode_arithmetic(Decoder *decoder, uint8_t opcode) {
    if (opcode == OP_UDIV) return decode_division(decoder, DO_UDIV);
    if (opcode == OP_SDIV) return decode_division(decoder, DO_SDIV);
    Operand popped[3] = {{0}};
    for (unsigned i = 0; i < opcode_info(opcode).pops; i++) popped[i] = decoder_pop(decoder);
    popped[0] = speculate_on_operand(decoder, popped[0]);
    decoder_push(decoder, narrow_instruction(decoder, opcode, popped[2], popped[1], popped[0]));
    return true;
}

// The first half of the Jump for the current instruction, or 0 if jumps are not logged.
static Word jump_record(const Decoder *decoder) {
    return decoder->trace->hooks.log_jumps ? decoder->step->ip | (Word)decoder->step->opcode << 16 : 0;
}

static void log_jump(Decoder *decoder) {
    if (jump_record(decoder)) ir_append(decoder->ir, log_operation(jump_record(decoder), decoder->next));
}

// Either side of a branch knows what the popped condition was, which often spares computing it.
static void assume(Decoder *decoder, Operand condition, bool jumped) {
    Operand word = jumped ? constant(0) : fold_nonzero(decoder->ir, condition);
    memory_state_note(&decoder->memory, IN_STACK, decoder->top - 1, word);
}

static void guard_branch(Decoder *decoder, Operand condition, Operand other) {
    const TraceStep *step = decoder->step;
    Operation guard = fold_test(decoder->ir, condition);
    if (step->was_zero) guard.condition = (uint8_t)opposite(guard.condition);
    if (!ir_find(decoder->ir, &guard)) {
        assume(decoder, condition, !step->was_zero);
        guard.exit =
            memory_state_exit(&decoder->memory, (Exit){.kind = EXIT_CHAIN,
                                                       .target = other,
                                                       .sp = decoder->top,
                                                       .completed = decoder->completed + 1,
                                                       .jump = step->was_zero ? 0 : jump_record(decoder)});
        ir_append(decoder->ir, guard);
    }
    assume(decoder, condition, step->was_zero);
}

static bool decode_branch(Decoder *decoder) {
    const TraceStep *step = decoder->step;
    Operand distance = decoder_pop(decoder), condition = decoder_pop(decoder);
    if (!is_constant(distance)) return false;
    Operand targets[2] = {decoder->next, plus(distance, step->ip)};
    bool jumps = is_constant(condition) ? condition.offset == 0 : step->was_zero;
    decoder->next = targets[jumps];
    if (!is_constant(condition)) guard_branch(decoder, condition, targets[!jumps]);
    if (jumps) log_jump(decoder);
    return true;
}

static bool decode_jump(Decoder *decoder, uint8_t opcode) {
    if (opcode == OP_FJP) return decode_branch(decoder);
    Operand a = decoder_pop(decoder);
    if (opcode == OP_CALL) decoder_push(decoder, decoder->next);
    decoder->next = opcode == OP_JUMP ? a : plus(a, decoder->step->ip);
    log_jump(decoder);
    return true;
}

static bool decode_stack(Decoder *decoder, uint8_t opcode) {
    switch (opcode) {
    case OP_POP: decoder->top++; return true;
    case OP_DUP:
        decoder_push(decoder, memory_state_load(&decoder->memory, IN_STACK, decoder->top));
        return true;
    case OP_EXCH: {
        Operand a = decoder_pop(decoder), b = decoder_pop(decoder);
        decoder_push(decoder, a);
        decoder_push(decoder, b);
        return true;
    }
    case OP_POPN: {
        Operand count = decoder_pop(decoder);
        if (!is_constant(count) || count.offset + MEMORY_WORDS > 2 * MEMORY_WORDS) return false;
        decoder->top += (int32_t)count.offset;
        return true;
    }
    case OP_LDAX: decode_memory(decoder); return true;
    default: return true; // NOP and BREAK
    }
}

// If it returns false, it has pushed and stored nothing.
static bool decode_instruction(Decoder *decoder, uint8_t opcode) {
    switch (opcode_info(opcode).class) {
    case CLASS_IMMEDIATE: decoder_push(decoder, constant(immediate_value(opcode))); return true;
    case CLASS_ALU: return decode_arithmetic(decoder, opcode);
    case CLASS_STACK: return decode_stack(decoder, opcode);
    case CLASS_MEMORY: decode_memory(decoder); return true;
    case CLASS_JUMP: return decode_jump(decoder, opcode);
    default: return false;
    }
}

static void note_word(Ir *ir, CodeWord word) {
    unsigned place = ir->word_count;
    while (place && ir->words[place - 1].address > word.address) place--;
    if (place && ir->words[place - 1].address == word.address) return;
    ASSERT(ir->word_count < MAX_COMPARED_TRACE);
    memmove(&ir->words[place + 1], &ir->words[place], (ir->word_count++ - place) * sizeof word);
    ir->words[place] = word;
}

static bool has_room(const Ir *ir) {
    return ir->operation_count + SPARE_OPERATIONS <= MAX_VALUES &&
           ir->exit_count + SPARE_EXITS <= MAX_EXITS && ir->write_count + SPARE_WRITES <= MAX_WRITES;
}

// Bets that a return goes where it went when recorded.
static void expect_return(Decoder *decoder, uint32_t ip) {
    Operation guard = fold_test(decoder->ir, plus(decoder->next, -ip));
    guard.condition = (uint8_t)opposite(guard.condition);
    guard.exit = memory_state_exit(&decoder->memory, (Exit){.kind = EXIT_CHAIN,
                                                            .target = decoder->next,
                                                            .sp = decoder->sp,
                                                            .completed = decoder->completed});
    ir_append(decoder->ir, guard);
    decoder->next = constant(ip);
}

// Decodes the trace once, as far as it can, and says how the block would end there.
static ExitKind follow(Decoder *decoder) {
    const RecordedTrace *trace = decoder->trace;
    for (const TraceStep *step = trace->steps; step < trace->steps + trace->length; step++) {
        if (!has_room(decoder->ir)) return EXIT_CHAIN;
        memory_state_trim(&decoder->memory);
        if (!is_constant(decoder->next) && decoder->step->opcode == OP_JUMP) expect_return(decoder, step->ip);
        if (!same_operand(decoder->next, constant(step->ip))) return EXIT_CHAIN;
        decoder->step = step;
        decoder->top = decoder->sp;
        decoder->next = constant(step->ip + 1);
        if (trace->hooks.watched_count) guard_watched_words(decoder);
        if (!decode_instruction(decoder, step->opcode)) {
            decoder->next = constant(step->ip);
            return EXIT_STEP;
        }
        if (!trace->frozen) note_word(decoder->ir, (CodeWord){step->ip / 4, step->word});
        decoder->sp = decoder->top;
        memory_state_reach(&decoder->memory, decoder->sp);
        decoder->completed++;
    }
    if (same_operand(decoder->next, constant(trace->steps[0].ip)) && decoder->sp == 0) return EXIT_LOOP;
    return trace->then_step && is_constant(decoder->next) ? EXIT_STEP : EXIT_CHAIN;
}

static void start(Decoder *decoder, Ir *ir, const RecordedTrace *trace) {
    *decoder = (Decoder){.ir = ir, .trace = trace, .memory.ir = ir, .next = constant(trace->steps[0].ip)};
    ir->guards = (EntryGuards){.ip = trace->steps[0].ip,
                               .pinned = trace->hooks.stop_at,
                               .lc0 = (uint16_t)trace->lc0,
                               .frozen = trace->frozen,
                               .own = trace->own,
                               .read = trace->own,
                               .skews = {(Word)-MAX_SKEW, 2 * MAX_SKEW + 1}};
    ir->operation_count = ir->exit_count = ir->write_count = ir->word_count = ir->carried = 0;
    ir_append(ir, (Operation){.kind = DO_NOTHING});
}

static bool loads_known_word(const Ir *ir, const Operation *operation) {
    return operation->kind == DO_LOAD && is_constant(operation->y) && operation->width == sizeof(Word) &&
           (operation->region == IN_STACK ||
            (operation->region == IN_LOW && (uint32_t)operation->displacement / 4 < ir->guards.variables));
}

static Operand load_again(Decoder *decoder, const Operation *load) {
    return memory_state_load(&decoder->memory, load->region, load->displacement / 4);
}

// Given one round. More pay as long as the loop is likely to get that far.
static unsigned rounds_to_unroll(const Decoder *decoder) {
    const RecordedTrace *trace = decoder->trace;
    unsigned most = (trace->frozen ? trace->longest : trace->longest / 2) / trace->length, rounds = 1;
    for (unsigned chance = trace->chance;
         rounds < most && (rounds + 1) * decoder->ir->exit_count <= UNROLLED_EXITS &&
         chance >= WORTH_FOLLOWING;
         chance = chance * trace->chance / CERTAIN)
        rounds++;
    return rounds;
}

// Given one round of a loop, decodes it afresh: several rounds, with the words that it loads fetched ahead,
// so that a translator can keep them in registers.
static ExitKind unroll(Decoder *decoder) {
    Ir *ir = decoder->ir;
    Operation loads[MAX_CARRIED];
    unsigned count = 0, rounds = rounds_to_unroll(decoder);
    for (unsigned i = 1; i < ir->operation_count && count < MAX_CARRIED; i++)
        if (loads_known_word(ir, &ir->operations[i])) loads[count++] = ir->operations[i];

    start(decoder, ir, decoder->trace);
    for (unsigned i = 0; i < count; i++) load_again(decoder, &loads[i]);
    unsigned carried = ir->operation_count - 1;
    ExitKind end = EXIT_LOOP;
    while (rounds-- && end == EXIT_LOOP) end = follow(decoder);
    if (end != EXIT_LOOP) return end;

    ir->carried = carried;
    for (unsigned i = 1; i <= carried; i++) ir->next[i] = load_again(decoder, &ir->operations[i]);
    return end;
}

// A word on its own is paired with the one before it, if there is one, so as to stay within the code limits.
static void pair_words(Ir *ir) {
    ir->pair_count = 0;
    for (const CodeWord *word = ir->words, *end = word + ir->word_count; word < end;) {
        bool alone = word + 1 == end || word[1].address != word->address + 1;
        CodePair *pair = &ir->pairs[ir->pair_count++];
        pair->address = word->address - (alone && word->address);
        Word content[2] = {0}, mask[2] = {0};
        for (; word < end && word->address - pair->address < 2; word++) {
            content[word->address - pair->address] = word->content;
            mask[word->address - pair->address] = ~(Word)0;
        }
        memcpy(&pair->content, content, sizeof content);
        memcpy(&pair->mask, mask, sizeof mask);
    }
}

// If the stack lay above the code, the entry's checks of the skew and of the variables can keep it there.
static void keep_stack_off_code(Decoder *decoder) {
    EntryGuards *guards = &decoder->ir->guards;
    int32_t end = (int32_t)(guards->read.first + guards->read.count);
    int32_t floor = end - (int32_t)decoder->trace->skew;
    if (floor > (int32_t)decoder->trace->steps[0].sp + guards->low) return;
    if (floor > (int32_t)guards->variables) guards->variables = (uint32_t)floor;
    require_skew(decoder, end - (int32_t)guards->variables, MAX_SKEW);
    guards->read.count = 0;
}

static void finish(Decoder *decoder, ExitKind end) {
    Ir *ir = decoder->ir;
    const RecordedTrace *trace = decoder->trace;
    memory_state_trim(&decoder->memory);
    memory_state_exit(
        &decoder->memory,
        (Exit){.kind = end, .target = decoder->next, .sp = decoder->sp, .completed = decoder->completed});
    for (Exit *exit = ir->exits; exit <= last_exit(ir); exit++)
        if (is_constant(exit->target) &&
            exit->target.offset >= (trace->frozen ? 4 * trace->code_words : CODE_POSITIONS))
            exit->kind = EXIT_STEP;
    EntryGuards *guards = &ir->guards;
    guards->length = decoder->completed;
    guards->low = decoder->memory.low;
    guards->height = (uint32_t)(decoder->memory.high - decoder->memory.low);
    guards->code_words = guards->read.first + guards->read.count;
    if (guards->code_words < 2) guards->code_words = 2;
    if (trace->frozen) guards->code_words = trace->code_words;
    if (!trace->frozen) keep_stack_off_code(decoder);
    pair_words(ir);
    ir_sink(ir);
}

bool decode_trace(Ir *ir, const RecordedTrace *trace) {
    if (!trace->length) return false;
    Decoder decoder;
    start(&decoder, ir, trace);
    ExitKind end = follow(&decoder);
    if (end == EXIT_LOOP) end = unroll(&decoder);
    finish(&decoder, end);
    return decoder.completed > 0;
}
