// Where the bytes of C's objects lie in a unit.
#include <string.h>

#include "sim/debug/c/evaluator.h"

static const Symbols *symbols_with_types(const Assembly *program) {
    return program && debug_count(program->symbols, TABLE_SCOPES) ? program->symbols : NULL;
}

Evaluator evaluator_create(const View *view, Error *error) {
    Evaluator evaluator = {.view = view, .frame = {.scope = NO_SCOPE, .routine = NO_SCOPE}, .error = error};
    const Thread *thread = view->thread;
    if (view->frame)
        evaluator.frame = *view->frame;
    else if (thread)
        evaluator.frame = frame_innermost(view->symbolizer,
                                          site_in_thread(view->processor, thread, thread->ip), thread->sp);
    const Assembly *program = evaluator.frame.location.program;
    evaluator.symbols = symbols_with_types(program);
    for (size_t i = 0; !program && !evaluator.symbols && i < symbolizer_count(view->symbolizer); i++)
        evaluator.symbols = symbols_with_types(symbolizer_program(view->symbolizer, i));
    return evaluator;
}

bool need_thread(Evaluator *evaluator) {
    return evaluator->view->thread || FAIL(evaluator->error, "the thread has not been started at this tick");
}

static void note_read(Buffer *reads, uint32_t address) {
    WordRange *last = reads->size ? (WordRange *)reads->data + BUFFER_COUNT(reads, WordRange) - 1 : NULL;
    if (!last || address < last->first || address > last->first + last->count)
        buffer_append(reads, &(WordRange){address, 1}, sizeof(WordRange));
    else if (address == last->first + last->count)
        last->count++;
}

// The latest change that the expression has made to a word, or NULL.
static Change *pending_change(const View *view, bool in_memory, uint32_t where) {
    for (size_t i = view->changes ? BUFFER_COUNT(view->changes, Change) : 0; i-- > 0;) {
        Change *change = (Change *)view->changes->data + i;
        if (change->in_memory == in_memory && change->where == where) return change;
    }
    return NULL;
}

bool read_word(Evaluator *evaluator, uint32_t address, Word *word) {
    const View *view = evaluator->view;
    if (!need_thread(evaluator)) return false;
    if (view->reads) note_read(view->reads, address);
    const Change *change = pending_change(view, true, address);
    *word = change ? change->value : thread_load(view->processor, view->thread, address);
    return true;
}

bool write_word(Evaluator *evaluator, bool in_memory, uint32_t where, Word word) {
    const View *view = evaluator->view;
    if (!need_thread(evaluator)) return false;
    Change change = {thread_id_of(view->processor, view->thread), in_memory, where, word};
    Change *earlier_change = pending_change(view, in_memory, where);
    if (earlier_change) *earlier_change = change;
    return earlier_change || buffer_append(view->changes, &change, sizeof change) ||
           FAIL(evaluator->error, "out of memory");
}

// A booted program has all memory for data until its start-up code has set limits around the image.
static bool is_placed(const Evaluator *evaluator) {
    const Frame *frame = &evaluator->frame;
    const Thread *thread = evaluator->view->thread;
    return frame->location.program && (thread->ld0 || frame->ip != frame->location.address);
}

static int64_t word_of_address_zero(const Evaluator *evaluator) {
    const DebugLayout *layout = debug_layout(evaluator->symbols, evaluator->symbols ? 0 : NO_INDEX);
    return (int64_t)evaluator->view->thread->ld0 + POOL_OFFSET - (layout ? layout->index_bias : 0);
}

static bool cannot_access(Evaluator *evaluator, Word address) {
    return FAIL(evaluator->error, "Cannot access memory at address 0x%x", address);
}

bool find_unit_byte(Evaluator *evaluator, Word address, uint32_t *byte) {
    if (!need_thread(evaluator)) return false;
    if (!evaluator->symbols)
        return FAIL(evaluator->error, "C addresses need a program that was compiled with -g");
    if (!is_placed(evaluator))
        return FAIL(evaluator->error, "the program's variables have no place yet; run to main first");
    const Thread *thread = evaluator->view->thread;
    int64_t image = (int64_t)evaluator->frame.ip - evaluator->frame.location.address;
    int64_t first = 4 * (int64_t)thread->ld0, end = 4 * (int64_t)thread->ld1,
            zero = 4 * word_of_address_zero(evaluator);
    if ((int32_t)address < 0) {
        first = image;
        end = zero = image + debug_layout(evaluator->symbols, 0)->constants_end;
    }
    int64_t found = zero + (int32_t)address;
    *byte = (uint32_t)found;
    return (found >= first && found < end && found >= 0 && found < 4 * MEMORY_WORDS) ||
           cannot_access(evaluator, address);
}

// Where one byte of a value is.
typedef struct BytePlace {
    enum { BYTE_NOWHERE, BYTE_COMPUTED, BYTE_IN_UNIT, BYTE_AT_ADDRESS } kind;
    Word number; // the byte itself, its place in the unit, or its C address
} BytePlace;

static const DebugPiece *find_piece(const Evaluator *evaluator, const CObject *object, uint32_t offset) {
    for (uint32_t i = 0; i < object->variable->piece_count; i++) {
        const DebugPiece *piece = debug_piece(evaluator->symbols, object->variable->first_piece + i);
        if (piece->start <= object->code_address && object->code_address < piece->end &&
            piece->offset <= offset && offset - piece->offset < piece->size)
            return piece;
    }
    return NULL;
}

// The word of the unit at a piece's position, unless the frame has yet to push it or has popped it.
static bool find_stack_word(const Evaluator *evaluator, const CObject *object, const DebugPiece *piece,
                            uint32_t *word) {
    *word = object->frame_base - piece->position;
    return evaluator->view->thread && object->frame_base && *word >= object->frame_sp && *word < MEMORY_WORDS;
}

static bool compute_piece(Evaluator *evaluator, const CObject *object, const DebugPiece *piece,
                          Word *number) {
    uint32_t word;
    *number = 0;
    if (piece->base != BASE_CONSTANT && !find_stack_word(evaluator, object, piece, &word)) return false;
    if (piece->base == BASE_STACK) read_word(evaluator, word, number);
    if (piece->base == BASE_FRAME)
        *number = (Word)(4 * (word - word_of_address_zero(evaluator))) & -(Word)FRAME_ALIGNMENT;
    *number += piece->addend;
    if (piece->loads < 2) return true;
    Value pointer = object_at(type_basic(BASIC_UNSIGNED), *number);
    Wide bits = 0;
    bool loaded = load_bits(evaluator, &pointer, &bits);
    *number = (Word)bits;
    return loaded;
}

static BytePlace place_of_byte(Evaluator *evaluator, const Value *value, uint32_t index) {
    const CObject *object = &value->object;
    uint32_t offset = object->address + index, word;
    if (value->home == HOME_OBJECT) return (BytePlace){BYTE_AT_ADDRESS, offset};
    if (value->home != HOME_PIECES)
        return offset < MAX_VALUE_BYTES ? (BytePlace){BYTE_COMPUTED, value->bytes[offset]} : (BytePlace){0};
    const DebugPiece *piece = find_piece(evaluator, object, offset);
    Word number;
    if (!piece || !compute_piece(evaluator, object, piece, &number)) return (BytePlace){0};
    offset -= piece->offset;
    if (piece->loads) return (BytePlace){BYTE_AT_ADDRESS, number + offset};
    if (piece->base == BASE_STACK && !piece->addend && find_stack_word(evaluator, object, piece, &word))
        return (BytePlace){BYTE_IN_UNIT, 4 * word + offset};
    return (BytePlace){BYTE_COMPUTED, number >> 8 * offset & UINT8_MAX};
}

void place_variable(Evaluator *evaluator, const DebugVariable *variable, const Frame *frame, Value *value) {
    value->home = HOME_PIECES;
    value->object = (CObject){.variable = variable,
                              .code_address = frame->location.address,
                              .frame_base = frame->base,
                              .frame_sp = frame->sp};
    const DebugPiece *piece = find_piece(evaluator, &value->object, 0);
    Word address;
    if (piece && piece->loads && piece->size >= type_size(value->type) &&
        compute_piece(evaluator, &value->object, piece, &address))
        *value = object_at(value->type, address);
}

bool is_optimised_out(Evaluator *evaluator, const Value *value, bool wholly) {
    if (value->home != HOME_PIECES) return false;
    uint32_t size = value_byte_count(value);
    for (uint32_t i = 0; i < size && i < 4 * MEMORY_WORDS; i++)
        if ((place_of_byte(evaluator, value, i).kind == BYTE_NOWHERE) != wholly) return !wholly;
    return wholly;
}

// Turns an address into a place in the unit.
static bool resolve_byte(Evaluator *evaluator, const Value *value, uint32_t index, BytePlace *place) {
    *place = place_of_byte(evaluator, value, index);
    if (place->kind == BYTE_NOWHERE) return FAIL(evaluator->error, "the value has been optimized out");
    if (place->kind != BYTE_AT_ADDRESS) return true;
    place->kind = BYTE_IN_UNIT;
    return find_unit_byte(evaluator, place->number, &place->number);
}

bool read_bytes(Evaluator *evaluator, const Value *value, uint32_t size, uint8_t *bytes) {
    memset(bytes, 0, size);
    for (uint32_t i = 0; i < size && (!evaluator->dry || value->home == HOME_NONE); i++) {
        BytePlace place;
        Word word;
        if (!resolve_byte(evaluator, value, i, &place)) return false;
        if (place.kind == BYTE_IN_UNIT && !read_word(evaluator, place.number / 4, &word)) return false;
        bytes[i] = (uint8_t)(place.kind == BYTE_IN_UNIT ? word >> place.number % 4 * 8 : place.number);
    }
    return true;
}

bool write_bytes(Evaluator *evaluator, const Value *value, uint32_t size, const uint8_t *bytes) {
    for (uint32_t i = 0; i < size && !evaluator->dry; i++) {
        BytePlace place;
        Word word;
        if (!resolve_byte(evaluator, value, i, &place)) return false;
        if (place.kind != BYTE_IN_UNIT)
            return FAIL(evaluator->error, "the optimiser has left the value no place to change");
        unsigned shift = place.number % 4 * 8;
        if (!read_word(evaluator, place.number / 4, &word) ||
            !write_word(evaluator, true, place.number / 4,
                        (word & ~((Word)UINT8_MAX << shift)) | (Word)bytes[i] << shift))
            return false;
    }
    return true;
}

bool c_address_to_byte(const View *view, Word address, uint32_t *unit_byte) {
    Error ignored;
    Evaluator evaluator = evaluator_create(view, &ignored);
    return find_unit_byte(&evaluator, address, unit_byte);
}

bool value_words(const View *view, Value value, WordRange *words) {
    *words = (WordRange){value.where, 1};
    if (value.home != HOME_OBJECT) return value.home == HOME_VARIABLE || value.home == HOME_MEMORY;
    uint32_t size = value_byte_count(&value), first, last;
    if (!size || !c_address_to_byte(view, value.object.address, &first) ||
        !c_address_to_byte(view, value.object.address + size - 1, &last) || last - first != size - 1)
        return false;
    *words = (WordRange){first / 4, last / 4 - first / 4 + 1};
    return true;
}
