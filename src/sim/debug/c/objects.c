// The operators that lead from one place to another: *, &, [], . and @.
#include <inttypes.h>
#include <string.h>

#include "sim/debug/c/evaluator.h"

bool value_word_address(Value value, uint32_t *address, Error *error) {
    int64_t word = value.is_code ? value.number / 4 : value.number;
    if (value_is_c(value) && !type_is_integer(value.type)) {
        *address = value.where;
        return value.where < MEMORY_WORDS || FAIL(error, "the value points to none of the program's memory");
    }
    *address = (uint32_t)word;
    return (word >= 0 && word < MEMORY_WORDS) ||
           FAIL(error, "word %" PRId64 " is outside memory, which is 0 to 0x%x", word, MEMORY_WORDS - 1);
}

bool load_word(Evaluator *evaluator, Value *pointer, Home home) {
    Value value = {.home = home};
    Word word = 0;
    evaluator->uses |= USES_MACHINE;
    if (!evaluator->dry &&
        !(need_thread(evaluator) && value_word_address(*pointer, &value.where, evaluator->error) &&
          read_word(evaluator, value.where, &word)))
        return false;
    value.number = (int32_t)word;
    *pointer = value;
    return true;
}

// As in gdb, a C integer points to an int.
bool apply_dereference(Evaluator *evaluator, Value *value) {
    if (!value_is_c(*value)) return load_word(evaluator, value, HOME_MEMORY);
    if (type_kind(value->type) == KIND_ARRAY) return apply_index(evaluator, value, (Value){0});
    int64_t address;
    if (!make_operand(evaluator, value) || !find_number(evaluator, *value, &address)) return false;
    CType target = type_kind(value->type) == KIND_POINTER ? type_target(value->type) : type_basic(BASIC_INT);
    if (type_kind(target) == KIND_VOID)
        return FAIL(evaluator->error, "a pointer to void must be cast before it is followed");
    *value = object_at(target, (Word)address);
    return true;
}

bool apply_address_of(Evaluator *evaluator, Value *value) {
    if (value->is_code && value->home == HOME_NONE) return true;
    if (value->home == HOME_VARIABLE || value->home == HOME_MEMORY) {
        *value = (Value){.number = value->where};
        return true;
    }
    if (value->home == HOME_PIECES && !evaluator->dry)
        return FAIL(evaluator->error, "the optimiser has left the value no address");
    if ((value->home != HOME_OBJECT && value->home != HOME_PIECES) || value->object.bits)
        return FAIL(evaluator->error, "'&' needs a variable or a word of memory");
    CType type = value->type;
    if (!type_derive(&type, DERIVED_POINTER, evaluator->error)) return false;
    *value = value_of_scalar(type, (Scalar){.integer = value->object.address});
    return true;
}

static bool index_words(Evaluator *evaluator, Value *value, int64_t index) {
    int64_t base = value->home == HOME_VARIABLE ? value->where : value->number / (value->is_code ? 4 : 1);
    *value = (Value){.number = (int64_t)((uint64_t)base + (uint64_t)index)};
    return load_word(evaluator, value, HOME_MEMORY);
}

bool apply_index(Evaluator *evaluator, Value *value, Value index) {
    int64_t number;
    if (!find_number(evaluator, index, &number)) return false;
    if (!value_is_c(*value)) return index_words(evaluator, value, number);
    if (type_kind(value->type) == KIND_POINTER)
        return apply_binary(evaluator, OPERATOR_ADD, value, (Value){.number = number}) &&
               apply_dereference(evaluator, value);
    if (type_kind(value->type) != KIND_ARRAY)
        return FAIL(evaluator->error, "a value of type '%s' takes no subscript", type_name(value->type).text);
    if (value->home != HOME_OBJECT && !evaluator->dry && (number < 0 || number >= type_length(value->type)))
        return FAIL(evaluator->error, "there is no element %" PRId64, number);
    CType element = type_target(value->type);
    *value = part_of(value, element, (Word)number * type_size(element));
    return true;
}

// The members of an unnamed member count as the whole's own. `budget` ends the search in a damaged symbol
// file.
static bool find_member(Value *value, const char *name, unsigned *budget) {
    for (uint32_t i = 0; i < type_member_count(value->type); i++) {
        const DebugMember *member = type_member(value->type, i);
        if (*member->name ? strcmp(member->name, name) != 0 : !*budget) continue;
        Value part = member_of(value, member);
        *budget -= !*member->name;
        if (!*member->name && !(type_has_members(part.type) && find_member(&part, name, budget))) continue;
        *value = part;
        return true;
    }
    return false;
}

// As in gdb, . and -> both take a structure or a pointer to one.
bool apply_member(Evaluator *evaluator, Value *value, const char *name) {
    enum { MAX_UNNAMED = 256 };
    give_type(value);
    TypeKind kind = type_kind(value->type);
    if ((kind == KIND_POINTER || kind == KIND_ARRAY) && !apply_dereference(evaluator, value)) return false;
    if (!type_has_members(value->type))
        return FAIL(evaluator->error, "a value of type '%s' has no members", type_name(value->type).text);
    unsigned budget = MAX_UNNAMED;
    return find_member(value, name, &budget) ||
           FAIL(evaluator->error, "'%s' has no member '%s'", type_name(value->type).text, name);
}

bool apply_repeat(Evaluator *evaluator, Value *value, Value count) {
    int64_t number;
    if (!find_number(evaluator, count, &number)) return false;
    if (value->home != HOME_OBJECT && !(evaluator->dry && value->home == HOME_PIECES))
        return FAIL(evaluator->error, "'@' needs a C object in memory on its left");
    if (evaluator->dry && !number) number = 1;
    if (number < 1 || number > 4 * MEMORY_WORDS)
        return FAIL(evaluator->error, "the count after '@' must be 1 to %d", 4 * MEMORY_WORDS);
    *value = part_of(value, value->type, 0);
    return type_derive(&value->type, (uint32_t)number, evaluator->error);
}

void finish_value(Evaluator *evaluator, Value *value) {
    value->uses = evaluator->uses;
    if (!value_is_c(*value)) return;
    Error ignored;
    View unwatched = *evaluator->view;
    unwatched.reads = NULL;
    Evaluator quiet = *evaluator;
    quiet.view = &unwatched;
    quiet.error = &ignored;
    uint32_t byte;
    bool is_number = type_is_scalar(value->type) || type_kind(value->type) == KIND_ARRAY;
    if (!is_number || !find_number(&quiet, *value, &value->number)) value->number = 0;
    bool points =
        is_number && !type_is_integer(value->type) && find_unit_byte(&quiet, (Word)value->number, &byte);
    value->where = points ? byte / 4 : MEMORY_WORDS;
}
