#include "sim/debug/c/print.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "sim/debug/c/print_text.h"

enum { MAX_DEPTH = 20, MAX_PRINTED_BYTES = 1 << 20 };

typedef struct Printer {
    Evaluator *evaluator;
    Buffer *text;
    char format;
    unsigned depth;
    size_t text_limit;
} Printer;

static bool append_value(Printer printer, const Value *value);

static void append_digits(Buffer *text, UnsignedWide number, unsigned base, unsigned least_digits) {
    char digits[8 * sizeof number];
    unsigned count = 0;
    for (; number || count < least_digits; number /= base)
        digits[sizeof digits - ++count] = "0123456789abcdef"[number % base];
    buffer_append(text, digits + sizeof digits - count, count);
}

static void append_decimal(Buffer *text, Wide number, bool is_signed) {
    bool is_negative = is_signed && number < 0;
    if (is_negative) buffer_printf(text, "-");
    append_digits(text, is_negative ? -(UnsignedWide)number : (UnsignedWide)number, 10, 1);
}

static void append_real(Buffer *text, UnsignedWide bits, uint32_t size) {
    long double real = real_of_bits(bits, size);
    if (!isnan(real)) {
        buffer_printf(text, "%.*Lg", size == 4 ? 9 : size == 8 ? 17 : 21, real);
        return;
    }
    unsigned fraction_bits = size == 4 ? 23 : size == 8 ? 52 : 112;
    buffer_printf(text, "%snan(0x", bits >> (8 * size - 1) & 1 ? "-" : "");
    append_digits(text, bits & (((UnsignedWide)1 << fraction_bits) - 1), 16, 1);
    buffer_printf(text, ")");
}

// An enum whose values are single bits is a set of flags.
static void append_enum(Buffer *text, CType type, int64_t number) {
    bool has_flags = true;
    for (uint32_t i = 0; i < type_member_count(type); i++) {
        int64_t known = enumerator_value(type_member(type, i));
        has_flags &= known >= 0 && !(known & (known - 1));
        if (known != number) continue;
        buffer_printf(text, "%s", type_member(type, i)->name);
        return;
    }
    if (!has_flags || !number) {
        buffer_printf(text, "%" PRId64, number);
        return;
    }
    const char *separator = "(";
    for (uint32_t i = 0; i < type_member_count(type); i++) {
        if (!(number & enumerator_value(type_member(type, i)))) continue;
        number &= ~enumerator_value(type_member(type, i));
        buffer_printf(text, "%s%s", separator, type_member(type, i)->name);
        separator = " | ";
    }
    if (number) buffer_printf(text, "%sunknown: 0x%" PRIx64, separator, number);
    buffer_printf(text, ")");
}

static void append_function_name(const Symbols *symbols, Buffer *text, Word pointer) {
    for (uint32_t i = 0; i < debug_count(symbols, TABLE_POINTERS); i++)
        if (debug_pointer(symbols, i)->value == pointer)
            buffer_printf(text, " <%s>", debug_pointer(symbols, i)->name);
}

static void append_object_name(const Symbols *symbols, Buffer *text, Word address) {
    for (uint32_t i = 0; i < debug_count(symbols, TABLE_VARIABLES); i++) {
        const DebugVariable *variable = debug_object(symbols, i);
        const DebugPiece *piece =
            variable->piece_count == 1 ? debug_piece(symbols, variable->first_piece) : NULL;
        if (!piece || piece->base != BASE_CONSTANT || piece->loads != 1 || piece->size != NO_INDEX ||
            piece->end != NO_INDEX ||
            address - piece->addend >= type_size(type_of_index(symbols, variable->type)))
            continue;
        buffer_printf(text, address == piece->addend ? " <%s>" : " <%s+%u>", variable->name,
                      address - piece->addend);
        return;
    }
}

static void append_address(Printer printer, CType target, Word address) {
    buffer_printf(printer.text, "0x%x", address);
    if (type_kind(target) == KIND_FUNCTION)
        append_function_name(printer.evaluator->symbols, printer.text, address);
    else
        append_object_name(printer.evaluator->symbols, printer.text, address);
}

static void append_pointer(Printer printer, CType target, Word address) {
    append_address(printer, target, address);
    if (!address || !character_prefix(target)) return;
    buffer_printf(printer.text, " ");
    append_string_at(printer.evaluator, printer.text, object_at(target, address));
}

static void append_as_character(Buffer *text, CType type, Wide bits) {
    if (type_kind(type) == KIND_FLOAT) {
        long double real = real_of_bits((UnsignedWide)bits, type_size(type));
        bits = fabsl(real) < 0x1p63L ? (int64_t)real : 0;
    }
    append_character(text, "", type_kind(type) == KIND_UNSIGNED ? (Wide)(uint8_t)bits : (Wide)(int8_t)bits,
                     1);
}

// Most formats show the value's bytes, whatever its type.
static void append_formatted(Printer printer, CType type, Wide bits) {
    Buffer *text = printer.text;
    uint32_t size = type_size(type), spare = 8 * ((uint32_t)sizeof bits - size);
    UnsignedWide raised = (UnsignedWide)bits << spare, plain = raised >> spare;
    if (strchr("xz", printer.format)) buffer_printf(text, "0x");
    if (printer.format == 'o' && plain) buffer_printf(text, "0");
    switch (printer.format) {
    case 'x': append_digits(text, plain, 16, 1); break;
    case 'z': append_digits(text, plain, 16, 2 * size); break;
    case 'o': append_digits(text, plain, 8, 1); break;
    case 't': append_digits(text, plain, 2, 1); break;
    case 'u': append_digits(text, plain, 10, 1); break;
    case 'c': append_as_character(text, type, bits); break;
    case 'a':
        append_address(printer, type_kind(type) == KIND_POINTER ? type_target(type) : type, (Word)bits);
        break;
    case 'f':
        size >= sizeof(float) ? append_real(text, plain, size) : append_decimal(text, bits, true);
        break;
    default: append_decimal(text, (Wide)raised >> spare, true);
    }
}

static bool append_scalar(Printer printer, const Value *value) {
    CType type = value->type;
    TypeKind kind = type_kind(type);
    Wide bits;
    if (!load_bits(printer.evaluator, value, &bits)) return false;
    if (printer.format)
        append_formatted(printer, type, bits);
    else if (kind == KIND_POINTER)
        append_pointer(printer, type_target(type), (Word)bits);
    else if (kind == KIND_FLOAT)
        append_real(printer.text, (UnsignedWide)bits, type_size(type));
    else if (kind == KIND_ENUM)
        append_enum(printer.text, type, (int64_t)bits);
    else if (kind == KIND_BOOL && (bits == 0 || bits == 1))
        buffer_printf(printer.text, bits ? "true" : "false");
    else if (character_prefix(type))
        append_character(printer.text, character_prefix(type), bits, type_size(type));
    else
        append_decimal(printer.text, bits, type_is_signed(type));
    return true;
}

static bool append_complex(Printer printer, const Value *value) {
    uint32_t half = type_size(value->type) / 2;
    Value real = part_of(value, type_float_of_size(half), 0), imaginary = part_of(value, real.type, half);
    return append_value(printer, &real) && buffer_printf(printer.text, " + ") &&
           append_value(printer, &imaginary) && buffer_printf(printer.text, "i");
}

static bool has_room(Printer printer) {
    return printer.text->size < printer.text_limit && !printer.text->failed;
}

static bool append_members(Printer printer, const Value *value) {
    uint32_t count = type_member_count(value->type), i = 0;
    if (!count)
        return buffer_printf(printer.text, type_plain(value->type).base->size == NO_INDEX
                                               ? "<incomplete type>"
                                               : "{<No data fields>}");
    for (; i < count && (!i || has_room(printer)); i++) {
        const DebugMember *member = type_member(value->type, i);
        Value part = member_of(value, member);
        buffer_printf(printer.text, "%s%s%s", i ? ", " : "{", member->name, *member->name ? " = " : "");
        if (!append_value(printer, &part)) return false;
    }
    return buffer_printf(printer.text, i < count ? "...}" : "}");
}

// Bytes that are optimised out equal each other.
static bool are_equal(Evaluator *evaluator, const Value *array, uint32_t first, uint32_t second,
                      uint32_t size) {
    for (uint32_t i = 0; i < size; i++) {
        uint8_t a = 0, b = 0;
        Value x = part_of(array, array->type, first * size + i),
              y = part_of(array, array->type, second * size + i);
        if (read_bytes(evaluator, &x, 1, &a) != read_bytes(evaluator, &y, 1, &b) || a != b) return false;
    }
    return true;
}

static bool append_elements(Printer printer, const Value *array) {
    CType element = type_target(array->type);
    uint32_t length = type_length(array->type), size = type_size(element), i = 0;
    for (uint32_t shown = 0; i < length && shown < MAX_ELEMENTS && (!i || has_room(printer));) {
        uint32_t run = 1;
        while (i + run < length && are_equal(printer.evaluator, array, i, i + run, size)) run++;
        Value part = part_of(array, element, i * size);
        buffer_printf(printer.text, i ? ", " : "{");
        if (!append_value(printer, &part)) return false;
        if (run > MAX_REPEATS) buffer_printf(printer.text, " <repeats %u times>", run);
        i += run > MAX_REPEATS ? run : 1;
        shown += run > MAX_REPEATS ? MAX_REPEATS : 1;
    }
    return buffer_printf(printer.text, i < length ? "...}" : "}");
}

// An array of unknown length is shown as a pointer to it.
static bool append_array(Printer printer, const Value *array) {
    CType element = type_target(array->type);
    if (!type_size(array->type)) {
        append_pointer(printer, element, array->object.address);
        return true;
    }
    if (!printer.format && character_prefix(element) && !is_optimised_out(printer.evaluator, array, false))
        return append_array_text(printer.evaluator, printer.text, array);
    return append_elements(printer, array);
}

static bool append_function(Printer printer, const Value *function) {
    buffer_printf(printer.text, "{");
    type_append_name(printer.text, function->type, false);
    buffer_printf(printer.text, "} ");
    append_address(printer, function->type, function->object.address);
    return true;
}

static bool append_value(Printer printer, const Value *value) {
    bool is_scalar = type_is_scalar(value->type);
    if (is_optimised_out(printer.evaluator, value, !is_scalar))
        return buffer_printf(printer.text, "<optimized out>");
    if (is_scalar) return append_scalar(printer, value);
    if (type_size(value->type) > 4 * MEMORY_WORDS)
        return FAIL(printer.evaluator->error, "a value of %u bytes is larger than a unit's memory",
                    type_size(value->type));
    if (printer.depth++ == MAX_DEPTH) return buffer_printf(printer.text, "{...}");
    switch (type_kind(value->type)) {
    case KIND_COMPLEX: return append_complex(printer, value);
    case KIND_ARRAY: return append_array(printer, value);
    case KIND_FUNCTION: return append_function(printer, value);
    case KIND_VOID: return buffer_printf(printer.text, "void");
    default: return append_members(printer, value);
    }
}

// That a pointer to characters is one shows anyway.
static bool shows_its_type(Evaluator *evaluator, const Value *value) {
    if (type_kind(value->type) != KIND_POINTER || is_optimised_out(evaluator, value, false)) return false;
    CType type = value->type, target = type_target(type);
    while (type_own_kind(type) == KIND_QUALIFIER) type = type_own_target(type);
    while (type_own_kind(target) == KIND_QUALIFIER) target = type_own_target(target);
    const char *prefix = character_prefix(target);
    return type_own_kind(type) != KIND_POINTER || !prefix ||
           (!*prefix && strcmp(target.base->name, "char") != 0);
}

bool value_format(const View *view, Value value, char format, PrintStyle style, Buffer *text, Error *error) {
    Evaluator evaluator = evaluator_create(view, error);
    size_t start = text->size;
    Printer printer = {&evaluator, text, (char)(format == 's' ? 0 : format), 0, start + MAX_PRINTED_BYTES};
    give_type(&value);
    if (style == STYLE_ARGUMENT && !type_is_scalar(value.type))
        return buffer_printf(text, "...") || FAIL(error, "out of memory");
    if (style == STYLE_PRINT && !printer.format && shows_its_type(&evaluator, &value)) {
        buffer_printf(text, "(");
        type_append_name(text, value.type, false);
        buffer_printf(text, ") ");
    }
    bool done = append_value(printer, &value);
    if (text->failed) return FAIL(error, "out of memory");
    if (done) return true;
    text->size = start;
    return style != STYLE_PRINT && buffer_printf(text, "<error: %s>", error->message);
}

void value_type_name(Value value, Buffer *text) {
    if (value.type.base) type_append_name(text, value.type, false);
}
