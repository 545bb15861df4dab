// Guards, and the checks of computed addresses.
#include "isa/opcodes.h"
#include "sim/engine/ir/decoder.h"
#include "sim/engine/ir/fold.h"

// Offsets up to this size can be added in 64 bits, and in the 32 bits of a displacement, without overflow.
enum { NEAR = 1 << 16 };

Value decoder_check(Decoder *decoder, Operation check) {
    check.exit =
        memory_state_exit(&decoder->memory, (Exit){.kind = decoder->completed ? EXIT_CHAIN : EXIT_STEP,
                                                   .target = constant(decoder->step->ip),
                                                   .sp = decoder->sp,
                                                   .completed = decoder->completed});
    return ir_append(decoder->ir, check).value;
}

static void require(Decoder *decoder, Operand word, bool nonzero) {
    if (is_constant(word) && (word.offset != 0) == nonzero) return;
    Operation guard = fold_test(decoder->ir, word);
    if (!nonzero) guard.condition = (uint8_t)opposite(guard.condition);
    if (!ir_find(decoder->ir, &guard)) decoder_check(decoder, guard);
}

void require_zero(Decoder *decoder, Operand word) {
    require(decoder, word, false);
}

void require_nonzero(Decoder *decoder, Operand word) {
    require(decoder, word, true);
}

void require_skew(Decoder *decoder, int32_t least, int32_t most) {
    Span *skews = &decoder->ir->guards.skews;
    int32_t old_least = (int32_t)skews->first, old_most = old_least + (int32_t)skews->count - 1;
    if (old_least > least) least = old_least;
    if (old_most < most) most = old_most;
    *skews = (Span){(Word)least, (uint32_t)(most - least + 1)};
    ASSERT(span_meets(*skews, decoder->trace->skew, 1));
}

Operand stack_address(Decoder *decoder, int32_t slot) {
    return plus(ir_find_or_append(decoder->ir, (Operation){.kind = DO_SP}), (Word)slot);
}

// Addresses

// A Target in the unit in which it is checked and accessed: words, or bytes if `shift` is 0.
typedef struct Reach {
    Region region;
    uint8_t shift;
    Operand address;
    int32_t recorded, floor, clear;
} Reach;

static bool is_near(Word offset) {
    return offset + NEAR < 2 * NEAR;
}

static Operation load_at(const Reach *reach, Value base, int32_t offset) {
    Operation load = word_load(reach->region, 0);
    load.y = (Operand){base, 0};
    load.shift = reach->shift;
    load.displacement = offset * (1 << reach->shift);
    load.clear = reach->clear;
    return load;
}

// Whether the bits of the address, as of a byte that indexes a table, keep it within what the entry can
// guarantee.
static bool is_always_inside(Decoder *decoder, const Reach *reach) {
    EntryGuards *guards = &decoder->ir->guards;
    if (!is_near(reach->address.offset) || (int32_t)reach->address.offset < reach->floor) return false;
    uint64_t last = (uint64_t)possible_bits(decoder->ir, bare(reach->address)) + reach->address.offset;
    uint64_t words = (last << reach->shift >> WORD_SHIFT) + 1;
    if (reach->region == IN_CODE) return guards->frozen && words <= decoder->trace->code_words;
    if (reach->region != IN_LOW || words > decoder->trace->lowest) return false;
    if (words > guards->variables) guards->variables = (uint32_t)words;
    return true;
}

// Makes a check cover the offsets from `low` to `high` too, unless it would grow too wide.
static bool widen(Operation *check, int32_t low, int32_t high) {
    int32_t old_low = (int32_t)check->y.offset, old_high = old_low + check->extent - 1;
    if (old_low < low) low = old_low;
    if (old_high > high) high = old_high;
    if (high - low >= UINT16_MAX) return false;
    check->y.offset = (Word)low;
    check->extent = (uint16_t)(high - low + 1);
    return true;
}

static Value add_check(Decoder *decoder, OperationKind kind, const Reach *reach, Operand first,
                       int32_t extent) {
    ASSERT(extent > 0 && extent <= UINT16_MAX);
    return decoder_check(decoder, (Operation){.kind = (uint8_t)kind,
                                              .region = (uint8_t)reach->region,
                                              .shift = reach->shift,
                                              .extent = (uint16_t)extent,
                                              .clear = reach->clear,
                                              .y = first});
}

// Moving a check forward to an earlier one is exact: the block then leaves earlier.
static CheckedBase *widen_base(Decoder *decoder, const Reach *reach) {
    for (unsigned i = 0; i < decoder->base_count && i < CHECKED_BASES; i++) {
        CheckedBase *known = &decoder->bases[i];
        Word offset = reach->address.offset - known->bias;
        if (known->value == reach->address.value && known->region == reach->region &&
            known->shift == reach->shift && is_near(offset) &&
            widen(&decoder->ir->operations[known->bound], (int32_t)offset - reach->floor, (int32_t)offset))
            return known;
    }
    return NULL;
}

// A host adds base and displacement in 64 bits, where a negative base would not wrap. So the check starts at
// the base or below it, and a base that was negative in the trace has its offset added first.
static CheckedBase check_base(Decoder *decoder, const Reach *reach) {
    int32_t offset = (int32_t)reach->address.offset;
    CheckedBase known = {reach->address.value, (uint8_t)reach->region, reach->shift,
                         .base = reach->address.value};
    if (!decoder->completed || !is_near((Word)offset) || offset > reach->recorded) {
        known.base = ir_as_value(decoder->ir, reach->address).value;
        known.bias = (Word)offset;
        offset = 0;
    }
    int32_t low = offset < reach->floor ? offset - reach->floor : 0;
    known.bound =
        add_check(decoder, DO_CHECK_BOUND, reach, (Operand){known.base, (Word)low}, offset - low + 1);
    return known;
}

static void check_apart(Decoder *decoder, const Reach *reach, CheckedBase *known, int32_t offset) {
    Operation *check = &decoder->ir->operations[known->apart];
    if (!known->apart || check->clear != reach->clear || !widen(check, offset, offset))
        known->apart = add_check(decoder, DO_CHECK_APART, reach, (Operand){known->base, (Word)offset}, 1);
}

static Operation check_reach(Decoder *decoder, const Reach *reach) {
    if (is_always_inside(decoder, reach))
        return load_at(reach, reach->address.value, (int32_t)reach->address.offset);
    CheckedBase fresh, *known = widen_base(decoder, reach);
    if (!known) {
        fresh = check_base(decoder, reach);
        known = decoder->completed ? &decoder->bases[decoder->base_count++ % CHECKED_BASES] : &fresh;
        *known = fresh;
    }
    int32_t offset = (int32_t)(reach->address.offset - known->bias);
    if (reach->region == IN_DATA && reach->clear != NO_SLOT) check_apart(decoder, reach, known, offset);
    return load_at(reach, known->base, offset);
}

// Compiled C gets the address of a word from a pointer p as (p >> 2) + c, or by a rotation if p must be
// aligned.
static const Operation *pointer_shift(const Decoder *decoder, const Target *target) {
    Word added = target->address.offset;
    if (!CAN_NARROW || !decoder->completed || !is_near(added) || (int32_t)target->recorded <= (int32_t)added)
        return NULL;
    const Operation *shift = made_with(decoder->ir, bare(target->address), DO_SHR, WORD_SHIFT);
    return shift ? shift : made_with(decoder->ir, bare(target->address), DO_ROR, WORD_SHIFT);
}

// Checks the byte address p + 4 * c instead. The floor keeps that from wrapping, and p from being below 4.
static Operation check_pointer(Decoder *decoder, const Target *target, const Operation *shift) {
    Ir *ir = decoder->ir;
    int32_t added = (int32_t)target->address.offset, floor = (int32_t)target->floor;
    Operand pointer = ir_with_offset(ir, shift->x);
    if (shift->kind == DO_ROR) require_zero(decoder, fold_binary(ir, DO_AND, pointer, constant(3)));
    Operation load = check_reach(decoder, &(Reach){target->region, 0, plus(pointer, 4 * (Word)added),
                                                   4 * (int32_t)target->recorded,
                                                   4 * (floor > added ? floor : added + 1), target->clear});
    if (shift->kind == DO_ROR) return load;
    load.width = 1;
    decoder->pointers[decoder->pointer_count++ % BYTE_POINTERS] =
        (BytePointer){pointer, target->address, load, 0};
    return load_at(&(Reach){target->region, WORD_SHIFT, .clear = target->clear}, target->address.value,
                   added);
}

Operation check_target(Decoder *decoder, const Target *target) {
    ASSERT(target->region != IN_STACK && target->floor <= target->recorded &&
           target->recorded < MEMORY_WORDS);
    const Operation *shift = pointer_shift(decoder, target);
    if (shift) return check_pointer(decoder, target, shift);
    return check_reach(decoder, &(Reach){target->region, WORD_SHIFT, target->address,
                                         (int32_t)target->recorded, (int32_t)target->floor, target->clear});
}

// Watched words

static void guard_unwatched(Decoder *decoder, Operand first, uint32_t count) {
    Ir *ir = decoder->ir;
    const BurstHooks *hooks = &decoder->trace->hooks;
    Operand lc0 = FRAME_LIMIT(decoder, lc0), ld0 = fold_binary(ir, DO_ADD, lc0, FRAME_LIMIT(decoder, skew));
    Operand distance = plus(fold_binary(ir, DO_ADD, first, ld0), count - 1 - hooks->watched_first);
    require_zero(decoder, fold_instruction(ir, OP_ULESS, constant(0), distance,
                                           constant(hooks->watched_count + count - 1))); // as in span_meets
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
    Operand index = memory_state_load(&decoder->memory, IN_STACK, decoder->sp);
    guard_unwatched(decoder, fold_binary(decoder->ir, DO_ADD, index, base), 1);
}
