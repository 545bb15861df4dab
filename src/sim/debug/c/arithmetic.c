// Operators on numbers. The machine's have 64 bits and no type; one that meets a C value is taken as a
// literal.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/debug/c/evaluator.h"

void give_type(Value *value) {
    if (value_is_c(*value)) return;
    int64_t number = value->number;
    bool is_unsigned = value->may_be_unsigned && fits_word(number);
    *value = value_of_integer(number == (int32_t)number ? BASIC_INT
                              : is_unsigned             ? BASIC_UNSIGNED
                                                        : BASIC_LONG_LONG,
                              number);
}

// A function has a pointer only if the program takes its address.
static bool point_to_function(Evaluator *evaluator, Value *value) {
    const char *name = symbols_place(value->type.symbols, value->object.code_address).function;
    for (uint32_t i = 0; name && i < debug_count(evaluator->symbols, TABLE_POINTERS); i++) {
        const DebugPointer *pointer = debug_pointer(evaluator->symbols, i);
        if (strlen(pointer->name) != strcspn(name, "$") ||
            strncmp(pointer->name, name, strlen(pointer->name)) != 0)
            continue;
        *value = object_at(value->type, pointer->value);
        return true;
    }
    return FAIL(evaluator->error, "no pointer can lead to '%s': the program never takes its address",
                name ? name : "?");
}

bool make_operand(Evaluator *evaluator, Value *value) {
    if (value->is_code && value->type.base && !point_to_function(evaluator, value)) return false;
    give_type(value);
    TypeKind kind = type_kind(value->type);
    if (kind == KIND_ARRAY) *value = part_of(value, type_target(value->type), 0);
    return (kind != KIND_ARRAY && kind != KIND_FUNCTION) || apply_address_of(evaluator, value);
}

static bool load_operand(Evaluator *evaluator, Value *value, Scalar *scalar) {
    return make_operand(evaluator, value) && load_scalar(evaluator, value, scalar);
}

bool find_truth(Evaluator *evaluator, Value value, bool *truth) {
    Scalar scalar = {.integer = value.number};
    if (value_is_c(value) && !load_operand(evaluator, &value, &scalar)) return false;
    *truth = scalar.is_real ? scalar.real != 0 : scalar.integer != 0;
    return true;
}

bool find_number(Evaluator *evaluator, Value value, int64_t *number) {
    Scalar scalar = {.integer = value.number};
    if (value_is_c(value) && !load_operand(evaluator, &value, &scalar)) return false;
    *number = (int64_t)scalar.integer;
    return !scalar.is_real || FAIL(evaluator->error, "an integer is needed, not a value of type '%s'",
                                   type_name(value.type).text);
}

// The integer promotions.
static BasicType promoted(const Value *value) {
    uint32_t size = type_size(value->type);
    bool is_unsigned = !type_is_signed(value->type);
    if (size < 4 || (value->object.bits && value->object.bits < 32)) return BASIC_INT;
    bool is_long = type_is_named(value->type, "long") || type_is_named(value->type, "unsigned long");
    return (BasicType)((size == 16  ? BASIC_INT128
                        : size == 8 ? BASIC_LONG_LONG
                        : is_long   ? BASIC_LONG
                                    : BASIC_INT) +
                       is_unsigned);
}

static uint32_t float_size(const Value *value) {
    return type_kind(value->type) == KIND_FLOAT ? type_size(value->type) : 0;
}

// The usual arithmetic conversions.
static CType common_type(const Value *a, const Value *b) {
    if (float_size(a) || float_size(b))
        return type_float_of_size(float_size(a) > float_size(b) ? float_size(a) : float_size(b));
    BasicType lower = promoted(a), higher = promoted(b);
    if (lower > higher) return common_type(b, a);
    return type_basic(higher == BASIC_LONG && lower == BASIC_UNSIGNED ? BASIC_UNSIGNED_LONG : higher);
}

static Scalar converted(Evaluator *evaluator, CType type, Scalar scalar) {
    Value value = value_of_scalar(type, scalar);
    load_scalar(evaluator, &value, &scalar); // it has no home, so this cannot fail
    return scalar;
}

static bool does_not_apply(Evaluator *evaluator, const char *symbol, CType type) {
    return FAIL(evaluator->error, "'%s' does not apply to a value of type '%s'", symbol,
                type_name(type).text);
}

bool apply_unary(Evaluator *evaluator, char symbol, Value *value) {
    uint64_t number = (uint64_t)value->number;
    if (!value_is_c(*value)) {
        *value = (Value){.number = (int64_t)(symbol == '-'   ? -number
                                             : symbol == '~' ? ~number
                                             : symbol == '!' ? !number
                                                             : number)};
        return true;
    }
    Scalar scalar;
    if (!load_operand(evaluator, value, &scalar)) return false;
    if (symbol == '!') {
        *value = value_of_integer(BASIC_INT, scalar.is_real ? scalar.real == 0 : !scalar.integer);
        return true;
    }
    if (type_kind(value->type) == KIND_POINTER || (scalar.is_real && symbol == '~'))
        return does_not_apply(evaluator, (char[]){symbol, 0}, value->type);
    if (symbol == '-')
        scalar = (Scalar){operator_apply(OPERATOR_SUBTRACT, 0, scalar.integer, false), -scalar.real,
                          scalar.is_real};
    if (symbol == '~') scalar.integer = ~scalar.integer;
    *value = value_of_scalar(common_type(value, value), scalar);
    return true;
}

static bool check_divisor(Evaluator *evaluator, Operator which, Wide *divisor) {
    if (*divisor || !operator_divides(which)) return true;
    *divisor = 1;
    return evaluator->dry || FAIL(evaluator->error, "division by zero");
}

static bool combine_numbers(Evaluator *evaluator, Operator which, Value *left, Value right) {
    Wide a = left->number, b = right.number;
    bool tests_equality = which == OPERATOR_EQUAL || which == OPERATOR_UNEQUAL;
    if (tests_equality && fits_word(left->number) &&
        fits_word(right.number)) { // so that -1 equals 0xffffffff
        a = (Word)a;
        b = (Word)b;
    }
    if (!check_divisor(evaluator, which, &b)) return false;
    bool is_code = (which == OPERATOR_ADD || which == OPERATOR_SUBTRACT) && left->is_code != right.is_code;
    *left = (Value){.number = (int64_t)operator_apply(which, a, b, false),
                    .is_code = is_code,
                    .may_be_unsigned = left->may_be_unsigned || right.may_be_unsigned};
    return true;
}

static bool compare_reals(Operator which, long double a, long double b) {
    if (isnan(a) || isnan(b)) return which == OPERATOR_UNEQUAL;
    return operator_apply(which, (a > b) - (a < b), 0, false);
}

// Doubles are combined as such: rounding twice could give another result.
static bool combine_reals(Evaluator *evaluator, Operator which, CType type, Scalar a, Scalar b,
                          Value *result) {
    bool is_double = type_size(type) == sizeof(double);
    double x = (double)a.real, y = (double)b.real;
    switch (which) {
    case OPERATOR_ADD: a.real = is_double ? x + y : a.real + b.real; break;
    case OPERATOR_SUBTRACT: a.real = is_double ? x - y : a.real - b.real; break;
    case OPERATOR_MULTIPLY: a.real = is_double ? x * y : a.real * b.real; break;
    case OPERATOR_DIVIDE: a.real = is_double ? x / y : a.real / b.real; break;
    default:
        if (!operator_compares(which)) return does_not_apply(evaluator, operator_symbol(which), type);
        *result = value_of_integer(BASIC_INT, compare_reals(which, a.real, b.real));
        return true;
    }
    *result = value_of_scalar(type, a);
    return true;
}

// The left operand is a pointer.
static bool combine_with_pointer(Evaluator *evaluator, Operator which, Value *left, const Value *right,
                                 Wide a, Wide b) {
    Wide size = type_size(type_target(left->type));
    bool both = type_kind(right->type) == KIND_POINTER,
         moves = which == OPERATOR_ADD || which == OPERATOR_SUBTRACT;
    if (!moves || (both && which == OPERATOR_ADD) || float_size(right))
        return does_not_apply(evaluator, operator_symbol(which), left->type);
    if (!size)
        return FAIL(evaluator->error, "the size of '%s' is unknown", type_name(type_target(left->type)).text);
    if (both)
        *left = value_of_integer(BASIC_LONG, (int32_t)(Word)(a - b) / size);
    else
        *left =
            value_of_scalar(left->type, (Scalar){.integer = operator_apply(which, a, (Word)b * size, false)});
    return true;
}

static bool combine_scalars(Evaluator *evaluator, Operator which, Value *left, const Value *right, Scalar a,
                            Scalar b) {
    CType type = operator_shifts(which) && !b.is_real ? common_type(left, left) : common_type(left, right);
    a = converted(evaluator, type, a);
    if (!operator_shifts(which)) b = converted(evaluator, type, b);
    if (a.is_real) return combine_reals(evaluator, which, type, a, b, left);
    if (!check_divisor(evaluator, which, &b.integer)) return false;
    a.integer = operator_apply(which, a.integer, b.integer, !type_is_signed(type));
    *left = value_of_scalar(operator_compares(which) ? type_basic(BASIC_INT) : type, a);
    return true;
}

static bool combine_truths(Evaluator *evaluator, Operator which, Value *left, Value right) {
    bool a, b = false;
    if (!find_truth(evaluator, *left, &a) ||
        (!operator_is_decided(which, a) && !find_truth(evaluator, right, &b)))
        return false;
    *left = value_of_integer(BASIC_INT, operator_apply(which, a, b, false));
    return true;
}

bool apply_binary(Evaluator *evaluator, Operator which, Value *left, Value right) {
    if (!value_is_c(*left) && !value_is_c(right)) return combine_numbers(evaluator, which, left, right);
    if (which == OPERATOR_EITHER || which == OPERATOR_BOTH)
        return combine_truths(evaluator, which, left, right);
    Scalar a, b;
    if (!load_operand(evaluator, left, &a) || !load_operand(evaluator, &right, &b)) return false;
    if (operator_compares(which)) return combine_scalars(evaluator, which, left, &right, a, b);
    if (type_kind(left->type) == KIND_POINTER)
        return combine_with_pointer(evaluator, which, left, &right, a.integer, b.integer);
    if (type_kind(right.type) != KIND_POINTER) return combine_scalars(evaluator, which, left, &right, a, b);
    if (which != OPERATOR_ADD) return does_not_apply(evaluator, operator_symbol(which), right.type);
    Value offset = *left;
    *left = right;
    return combine_with_pointer(evaluator, which, left, &offset, b.integer, a.integer);
}

bool apply_cast(Evaluator *evaluator, Value *value, CType type) {
    Scalar scalar;
    if (type_is_scalar(type)) {
        if (!load_operand(evaluator, value, &scalar)) return false;
        *value = value_of_scalar(type, scalar);
        return true;
    }
    give_type(value);
    if (type_kind(type) != KIND_VOID && value->home != HOME_OBJECT &&
        type_size(type) != type_size(value->type))
        return FAIL(evaluator->error, "a value of type '%s' cannot be cast to '%s'",
                    type_name(value->type).text, type_name(type).text);
    *value = part_of(value, type, 0);
    return true;
}

static bool assign_word(Evaluator *evaluator, Value *target, Value source) {
    int64_t number;
    if (!find_number(evaluator, source, &number)) return false;
    if (!fits_word(number)) return FAIL(evaluator->error, "%" PRId64 " does not fit in a word", number);
    if (!evaluator->dry && !write_word(evaluator, target->home != HOME_REGISTER, target->where, (Word)number))
        return false;
    *target = (Value){.number = number, .is_code = source.is_code};
    return true;
}

// A shorter string fills its array with zeros.
static bool assign_aggregate(Evaluator *evaluator, const Value *target, const Value *source) {
    uint32_t size = type_size(target->type), given = type_size(source->type);
    TypeKind kind = type_kind(target->type);
    bool is_string = kind == KIND_ARRAY && source->home == HOME_NONE && given <= size &&
                     type_size(type_target(target->type)) == 1;
    if (kind != type_kind(source->type) || (given != size && !is_string) || size > 4 * MEMORY_WORDS)
        return FAIL(evaluator->error, "a value of type '%s' cannot be assigned to '%s'",
                    type_name(source->type).text, type_name(target->type).text);
    uint8_t *bytes = calloc(size + 1, 1);
    bool done =
        bytes ? read_bytes(evaluator, source, given, bytes) && write_bytes(evaluator, target, size, bytes)
              : FAIL(evaluator->error, "out of memory");
    free(bytes);
    return done;
}

bool apply_assignment(Evaluator *evaluator, Value *target, Value source) {
    if (target->home == HOME_NONE)
        return FAIL(evaluator->error, "only a register, a variable or a word such as *ADDRESS can be set");
    if (!value_is_c(*target)) return assign_word(evaluator, target, source);
    Scalar scalar;
    if (type_is_scalar(target->type))
        return load_operand(evaluator, &source, &scalar) && store_scalar(evaluator, target, scalar);
    give_type(&source);
    return assign_aggregate(evaluator, target, &source);
}
