// The machine has only words. To get at a byte or half, compiled C loads the word and rotates it right by 8
// times the pointer. To store one, it shifts the new bits in, rotates back and stores the word. This file
// finds those patterns in the flow of values, whatever the instructions were, and makes each one access of
// the host. The words in between are still described by the IR, but only exits need them.
#include "isa/opcodes.h"
#include "sim/engine/ir/alias.h"
#include "sim/engine/ir/decoder.h"
#include "sim/engine/ir/fold.h"

enum { MAX_DEPTH = 3 }; // of the arithmetic between a load and the mask that shows how much of it counts

// A count of 8 * value + offset bits, or of offset - 8 * value. The value is 0 for a constant count.
typedef struct Rotation {
    Value value;
    Word offset;
    bool negated;
} Rotation;

static bool as_rotation(const Ir *ir, Operand count, Rotation *rotation) {
    count = ir_with_offset(ir, count);
    const Operation *negation = made_by(ir, bare(count), DO_SUB);
    bool negated = negation && is_constant(negation->x);
    const Operation *shift = made_with(ir, negated ? negation->y : bare(count), DO_SHL, 3);
    *rotation = (Rotation){shift ? shift->x.value : 0, count.offset, negated};
    return shift || is_constant(count);
}

// Takes the word apart into what was rotated and by how much, which may be nothing.
static Rotation undo_rotation(const Ir *ir, Operand *word) {
    const Operation *operation = made_by(ir, *word, DO_ROR);
    Rotation rotation;
    if (!operation || !as_rotation(ir, operation->y, &rotation)) return (Rotation){0};
    *word = operation->x;
    return rotation;
}

// The latest pointers first; NULL after the last.
static const BytePointer *recent_pointer(const Decoder *decoder, unsigned age) {
    if (age >= decoder->pointer_count || age >= BYTE_POINTERS) return NULL;
    return &decoder->pointers[(decoder->pointer_count - 1 - age) % BYTE_POINTERS];
}

// LEFT and RIGHT rotate their second operand if the count is 32 or more, as 8 times a checked pointer is.
static bool count_rotates(const Decoder *decoder, Operand count) {
    Rotation rotation;
    if (!as_rotation(decoder->ir, count, &rotation) || !rotation.value || rotation.negated) return false;
    const BytePointer *known;
    for (unsigned age = 0; (known = recent_pointer(decoder, age)); age++)
        if (known->pointer.value == rotation.value && rotation.offset - 8 * known->pointer.offset <= 32)
            return true;
    return false;
}

// Loads

// Whether the word was loaded from somewhere else than the stack span, and memory still has it.
static bool is_in_memory(const Ir *ir, Operand word) {
    const Operation *load = made_by(ir, word, DO_LOAD);
    return CAN_NARROW && load && load->width == sizeof(Word) && load->region != IN_STACK &&
           !is_overwritten(ir, word.value, ir->operation_count - 1);
}

// The load of `width` bytes that this rotation brings to the bottom of a loaded word.
static bool find_part(Decoder *decoder, Operand word, Rotation rotation, unsigned width, Operation *part) {
    Ir *ir = decoder->ir;
    if (rotation.negated || rotation.offset % 8 || !is_in_memory(ir, word)) return false;
    if (!rotation.value) {
        unsigned lane = rotation.offset / 8 % 4;
        *part = ir->operations[word.value];
        part->displacement += (int32_t)lane;
        part->whole = word.value;
        part->piece = 0;
        part->width = (uint8_t)width;
        return lane + width <= sizeof(Word);
    }
    const BytePointer *known;
    for (unsigned age = 0; (known = recent_pointer(decoder, age)) && known->load != word.value;) age++;
    if (!known || known->pointer.value != rotation.value ||
        (rotation.offset - 8 * known->pointer.offset) % 32)
        return false;
    if (width == 2)
        require_zero(decoder, fold_binary(ir, DO_AND, known->pointer, constant(1))); // or it might wrap
    *part = known->byte;
    part->width = (uint8_t)width;
    return true;
}

// Loads the `width` bytes from bit `first` of the word.
static bool load_part(Decoder *decoder, Operand word, Word first, unsigned width, Operand *result) {
    Ir *ir = decoder->ir;
    const Operation *shift = &ir->operations[word.value];
    if (!word.offset && is_constant(shift->y)) {
        Word count = shift->y.offset;
        if ((shift->kind == DO_SHR || shift->kind == DO_SAR) && first + count + 8 * width <= 32)
            return load_part(decoder, shift->x, first + count, width, result);
        if (shift->kind == DO_SHL && first >= count)
            return load_part(decoder, shift->x, first - count, width, result);
    }
    Rotation rotation = undo_rotation(ir, &word);
    rotation.offset += first;
    Operation part;
    if (!find_part(decoder, word, rotation, width, &part)) return false;
    *result = ir_append(ir, part);
    return true;
}

// Whether the low bits of the result depend only on the low bits of x and y.
static bool keeps_low_bits(const Operation *operation) {
    switch (operation->kind) {
    case DO_ADD:
    case DO_SUB:
    case DO_MUL:
    case DO_AND:
    case DO_OR:
    case DO_XOR: return true;
    case DO_SHL: return is_constant(operation->y);
    default: return false;
    }
}

typedef struct Narrowing {
    unsigned width;
    bool for_store;
} Narrowing;

// A word with the same lowest `width` bytes. It adds at most 2^depth loads. Arithmetic on whole words is
// likely to be needed as it is, and is not done again for their parts, unless those go back to memory.
static Operand narrowed(Decoder *decoder, Operand word, Narrowing how, unsigned depth) {
    Ir *ir = decoder->ir;
    Operand part;
    if (load_part(decoder, bare(word), 0, how.width, &part))
        return depth == MAX_DEPTH || how.for_store || !ir->operations[part.value].whole
                   ? plus(part, word.offset)
                   : word;
    const Operation *operation = &ir->operations[word.value];
    if (!depth || !keeps_low_bits(operation)) return word;
    Operand x = narrowed(decoder, operation->x, how, depth - 1),
            y = narrowed(decoder, operation->y, how, depth - 1);
    if (same_operand(x, operation->x) && same_operand(y, operation->y)) return word;
    return plus(fold_binary(ir, operation->kind, x, y), word.offset);
}

// Likewise, given the bits of it that count.
static Operand narrowed_to(Decoder *decoder, Operand word, Word bits) {
    return bits > UINT16_MAX
               ? word
               : narrowed(decoder, word, (Narrowing){bits > UINT8_MAX ? 2 : 1, false}, MAX_DEPTH);
}

static Operand narrow_funnel(Decoder *decoder, uint8_t opcode, Operand word, Operand fill, Operand count) {
    Ir *ir = decoder->ir;
    if (count_rotates(decoder, count)) return fold_instruction(ir, opcode, fill, fill, count);
    bool is_unsigned = same_operand(fill, constant(0));
    if (is_constant(count) && (count.offset == 16 || count.offset == 24)) {
        Word bits = 32 - count.offset;
        Operand part;
        if (opcode == OP_LEFT && is_unsigned) word = narrowed_to(decoder, word, ~(Word)0 >> count.offset);
        if (opcode == OP_RIGHT && (is_unsigned || is_sign_of(ir, fill, word)) &&
            load_part(decoder, word, count.offset, bits / 8, &part))
            return is_unsigned ? part : fold_binary(ir, DO_EXTEND, part, constant(bits));
    }
    return fold_instruction(ir, opcode, word, fill, count);
}

Operand narrow_instruction(Decoder *decoder, uint8_t opcode, Operand c, Operand b, Operand a) {
    if (!decoder->completed) return fold_instruction(decoder->ir, opcode, c, b, a);
    if (opcode == OP_LEFT || opcode == OP_RIGHT) return narrow_funnel(decoder, opcode, c, b, a);
    if (opcode == OP_AND && is_constant(a)) b = narrowed_to(decoder, b, a.offset);
    if (opcode == OP_AND && is_constant(b)) a = narrowed_to(decoder, a, b.offset);
    if (opcode == OP_MUL && is_constant(a) && a.offset)
        b = narrowed_to(decoder, b, ~(Word)0 >> __builtin_ctz(a.offset));
    return fold_instruction(decoder->ir, opcode, c, b, a);
}

// Stores

// Finds word = old >> 8 * width | top, where `top` has only the bits that the shift has cleared.
static bool find_insertion(const Ir *ir, Operand word, unsigned width, Operand *old, Operand *top) {
    const Operation *join = made_by(ir, word, DO_OR);
    Operand sides[2] = {join ? join->x : word, join ? join->y : constant(0)};
    for (unsigned i = 0; i < 2; i++) {
        const Operation *shift = made_with(ir, sides[i], DO_SHR, 8 * width);
        if (!shift || possible_bits(ir, sides[!i]) << 8 * width) continue;
        *old = shift->x;
        *top = sides[!i];
        return true;
    }
    return false;
}

static bool same_word(const Ir *ir, Operand word, const Operation *load) {
    const Operation *other = made_by(ir, word, DO_LOAD);
    return other && other->region == load->region && other->y.value == load->y.value &&
           other->shift == load->shift && other->displacement == load->displacement;
}

// Whether rotating by `there`, by `width` bytes and by `back` makes whole turns.
static bool comes_round(Rotation there, unsigned width, Rotation back) {
    return there.value == back.value && (!there.value || there.negated != back.negated) &&
           (there.offset + 8 * width + back.offset) % 32 == 0;
}

// A store ignores the bits above its width, so it needs no mask.
static Operand bits_to_store(Decoder *decoder, Operand top, unsigned width) {
    Ir *ir = decoder->ir;
    Operand bits = fold_binary(ir, DO_SHR, top, constant(32 - 8 * width));
    const Operation *mask = made_with(ir, bits, DO_AND, ~(Word)0 >> (32 - 8 * width));
    return narrowed(decoder, mask ? ir_with_offset(ir, mask->x) : bits, (Narrowing){width, true}, MAX_DEPTH);
}

static void replace_deferred(Decoder *decoder, Operand old, Operand equal) {
    for (KnownWord *known = decoder->memory.known; known < decoder->memory.known + decoder->memory.count;
         known++)
        if (same_operand(known->word, old)) known->word = equal;
}

// The popped words that were made from the old contents are described by the new ones instead, so that exits
// can load them. `merged` is the word before it was rotated back.
static Operand describe_anew(Decoder *decoder, const Operation *load, Operand word, Operand merged) {
    Ir *ir = decoder->ir;
    Operand stored = ir_append(ir, *load);
    ir->operations[stored.value].piece = decoder->narrowest_store;
    replace_deferred(decoder, word, stored);
    if (same_operand(word, merged)) return stored;
    Operand back = ir_with_offset(ir, ir->operations[word.value].y);
    const Operation *negation = made_by(ir, bare(back), DO_SUB);
    Operand forth = plus(negation ? negation->y : constant(0), -back.offset);
    replace_deferred(decoder, merged, fold_binary(ir, DO_ROR, stored, forth));
    return stored;
}

bool narrow_store(Decoder *decoder, const Operation *load, Operand *word) {
    Ir *ir = decoder->ir;
    Operand merged = *word, old, top;
    Rotation back = undo_rotation(ir, &merged);
    for (unsigned width = 1; width <= 2 && decoder->completed; width++) {
        if (!find_insertion(ir, merged, width, &old, &top)) continue;
        Rotation there = undo_rotation(ir, &old);
        Operation part;
        if (!same_word(ir, old, load) || !comes_round(there, width, back) ||
            !find_part(decoder, old, there, width, &part))
            continue;
        part.clear = load->clear;
        if (decoder->narrowest_store != 1) decoder->narrowest_store = (uint8_t)width;
        ir_append(ir, store_instead(part, bits_to_store(decoder, top, width)));
        *word = describe_anew(decoder, load, *word, merged);
        return true;
    }
    return false;
}
