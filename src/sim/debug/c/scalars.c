// Between bytes and numbers, and from objects to their parts.
#include <math.h>
#include <string.h>

#include "sim/debug/c/evaluator.h"

enum { WIDE_BITS = 128, QUAD_FRACTION_BITS = 112, QUAD_BIAS = 16383, QUAD_INFINITE = 0x7fff };

uint32_t value_byte_count(const Value *value) {
    return value->object.bits ? (value->object.bit_offset + value->object.bits + 7) / 8
                              : type_size(value->type);
}

Value object_at(CType type, Word address) {
    return (Value){.home = HOME_OBJECT, .type = type, .object.address = address};
}

Value part_of(const Value *whole, CType type, uint32_t offset) {
    Value part = *whole;
    part.type = type;
    part.object.address += offset;
    part.object.bit_offset = part.object.bits = 0;
    return part;
}

Value member_of(const Value *whole, const DebugMember *member) {
    Value part =
        part_of(whole, type_of_index(type_plain(whole->type).symbols, member->type), member->offset / 8);
    if (member->bits && member->bits <= WIDE_BITS - 8 && type_is_integer(part.type)) {
        part.object.bit_offset = member->offset % 8;
        part.object.bits = member->bits;
    }
    return part;
}

static Wide extended(UnsignedWide bits, uint32_t width, bool is_signed) {
    bits <<= WIDE_BITS - width;
    return is_signed ? (Wide)bits >> (WIDE_BITS - width) : (Wide)(bits >> (WIDE_BITS - width));
}

// The guest's long double is IEEE's binary128, of which the host's may keep fewer digits.
static long double real_of_quad(UnsignedWide bits) {
    int exponent = (int)(bits >> QUAD_FRACTION_BITS) & QUAD_INFINITE;
    UnsignedWide one = (UnsignedWide)1 << QUAD_FRACTION_BITS, fraction = bits & (one - 1);
    long double magnitude =
        exponent == QUAD_INFINITE ? (fraction ? NAN : INFINITY)
        : exponent ? ldexpl((long double)(fraction | one), exponent - QUAD_BIAS - QUAD_FRACTION_BITS)
                   : ldexpl((long double)fraction, 1 - QUAD_BIAS - QUAD_FRACTION_BITS);
    return bits >> (WIDE_BITS - 1) ? -magnitude : magnitude;
}

static UnsignedWide quad_of_real(long double real) {
    UnsignedWide sign = (UnsignedWide)(signbit(real) != 0) << (WIDE_BITS - 1),
                 one = (UnsignedWide)1 << QUAD_FRACTION_BITS;
    if (!isfinite(real)) return sign | QUAD_INFINITE * one | (isnan(real) ? one / 2 : 0);
    int exponent;
    UnsignedWide digits = (UnsignedWide)ldexpl(frexpl(fabsl(real), &exponent), QUAD_FRACTION_BITS + 1);
    exponent += QUAD_BIAS - 1;
    if (!digits || exponent <= 0) return sign | (digits ? digits >> (1 - exponent) : 0);
    return sign | (unsigned)exponent * one | (digits - one);
}

long double real_of_bits(UnsignedWide bits, uint32_t size) {
    float single;
    double twice;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    memcpy(&twice, &(uint64_t){(uint64_t)bits}, sizeof twice);
    return size == sizeof single ? single : size == sizeof twice ? twice : real_of_quad(bits);
}

static UnsignedWide bits_of_real(long double real, uint32_t size) {
    uint32_t single;
    uint64_t twice;
    memcpy(&single, &(float){(float)real}, sizeof single);
    memcpy(&twice, &(double){(double)real}, sizeof twice);
    return size == sizeof single ? single : size == sizeof twice ? twice : quad_of_real(real);
}

static UnsignedWide bits_of_scalar(CType type, Scalar scalar) {
    if (type_kind(type) == KIND_FLOAT)
        return bits_of_real(scalar.is_real ? scalar.real : (long double)scalar.integer, type_size(type));
    if (type_kind(type) == KIND_BOOL) return scalar.is_real ? scalar.real != 0 : scalar.integer != 0;
    if (!scalar.is_real) return (UnsignedWide)scalar.integer;
    return fabsl(scalar.real) < 0x1p127L ? (UnsignedWide)(Wide)scalar.real : 0; // C leaves the rest undefined
}

static void put_bits(uint8_t *bytes, UnsignedWide bits) {
    for (unsigned i = 0; i < sizeof bits; i++) bytes[i] = (uint8_t)(bits >> 8 * i);
}

Value value_of_scalar(CType type, Scalar scalar) {
    Value value = {.type = type};
    put_bits(value.bytes, bits_of_scalar(type, scalar));
    return value;
}

Value value_of_integer(BasicType type, Wide integer) {
    return value_of_scalar(type_basic(type), (Scalar){.integer = integer});
}

// All the bytes that the value has a bit in.
static bool load_whole_bytes(Evaluator *evaluator, const Value *value, UnsignedWide *bits) {
    uint8_t bytes[sizeof *bits];
    if (!type_is_scalar(value->type))
        return FAIL(evaluator->error, "a number or a pointer is needed, not a value of type '%s'",
                    type_name(value->type).text);
    uint32_t size = value_byte_count(value);
    if (!read_bytes(evaluator, value, size, bytes)) return false;
    for (*bits = 0; size--;) *bits = *bits << 8 | bytes[size];
    return true;
}

bool load_bits(Evaluator *evaluator, const Value *value, Wide *bits) {
    UnsignedWide whole;
    if (!load_whole_bytes(evaluator, value, &whole)) return false;
    uint32_t width = value->object.bits ? value->object.bits : 8 * type_size(value->type);
    *bits = extended(whole >> value->object.bit_offset, width, type_is_signed(value->type));
    return true;
}

bool load_scalar(Evaluator *evaluator, const Value *value, Scalar *scalar) {
    *scalar = (Scalar){.is_real = type_kind(value->type) == KIND_FLOAT};
    if (!load_bits(evaluator, value, &scalar->integer)) return false;
    if (scalar->is_real) scalar->real = real_of_bits((UnsignedWide)scalar->integer, type_size(value->type));
    return true;
}

bool store_scalar(Evaluator *evaluator, const Value *target, Scalar scalar) {
    UnsignedWide bits = bits_of_scalar(target->type, scalar), old;
    if (target->object.bits) {
        UnsignedWide mask = (((UnsignedWide)1 << target->object.bits) - 1) << target->object.bit_offset;
        if (!load_whole_bytes(evaluator, target, &old)) return false;
        bits = (old & ~mask) | (bits << target->object.bit_offset & mask);
    }
    uint8_t bytes[sizeof bits];
    put_bits(bytes, bits);
    return write_bytes(evaluator, target, value_byte_count(target), bytes);
}

bool value_bytes(const View *view, Value value, Buffer *bytes, Error *error) {
    Evaluator evaluator = evaluator_create(view, error);
    Wide bits = value.number;
    bool is_number = !value_is_c(value) || type_is_scalar(value.type);
    uint32_t size = is_number ? sizeof bits : type_size(value.type);
    if (size > 4 * MEMORY_WORDS)
        return FAIL(error, "a value of %u bytes is larger than a unit's memory", size);
    uint8_t *room = buffer_extend(bytes, size);
    if (!room) return FAIL(error, "out of memory");
    if (!is_number) return read_bytes(&evaluator, &value, size, room);
    if (value_is_c(value) && !load_bits(&evaluator, &value, &bits)) return false;
    put_bits(room, (UnsignedWide)bits);
    return true;
}
