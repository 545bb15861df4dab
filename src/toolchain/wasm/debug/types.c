// DWARF's types.
#include "toolchain/wasm/debug/describer.h"

static uint32_t type_at_depth(Describer *describer, Dwarf_Die *die, unsigned depth);

static uint32_t target_of(Describer *describer, Dwarf_Die *die, unsigned depth) {
    Dwarf_Die target;
    return die_reference(die, DW_AT_type, &target) ? type_at_depth(describer, &target, depth + 1) : NO_INDEX;
}

static TypeKind kind_of_encoding(uint64_t encoding) {
    switch (encoding) {
    case DW_ATE_boolean: return KIND_BOOL;
    case DW_ATE_float: return KIND_FLOAT;
    case DW_ATE_complex_float: return KIND_COMPLEX;
    case DW_ATE_signed:
    case DW_ATE_signed_char: return KIND_SIGNED;
    case DW_ATE_unsigned:
    case DW_ATE_unsigned_char:
    case DW_ATE_UTF: return KIND_UNSIGNED;
    default: return KIND_VOID;
    }
}

// A type that C11 does not have, such as a float of 16 bits, becomes one without values.
static void read_base(Dwarf_Die *die, DebugType *type) {
    type->kind = kind_of_encoding(die_number(die, DW_AT_encoding, 0));
    if (!debug_type_has_usable_size(type)) type->kind = KIND_VOID;
    if (type->kind == KIND_COMPLEX) // clang calls them all "complex"
        type->name = type->size == 8    ? "complex float"
                     : type->size == 16 ? "complex double"
                                        : "complex long double";
}

// Each dimension is an array of the next, so the last is added first.
static uint32_t add_array(Describer *describer, Dwarf_Die *die, DebugType model) {
    LIST(Dwarf_Die) dimensions = {0};
    EACH_CHILD(child, die)
    if (dwarf_tag(&child) == DW_TAG_subrange_type) LIST_ADD(describer->context, dimensions, child);
    model.kind = KIND_ARRAY;
    for (uint32_t i = dimensions.count; i-- > 0;) {
        Dwarf_Die *dimension = &dimensions.at[i], length;
        bool varies = die_reference(dimension, DW_AT_count, &length);
        uint64_t count =
            die_number(dimension, DW_AT_count, die_number(dimension, DW_AT_upper_bound, NO_INDEX - 1) + 1);
        model.name = varies ? dwarf_diename(&length) : "";
        model.length = varies || count > NO_INDEX ? NO_INDEX : (uint32_t)count;
        model.target = describer_add(describer, TABLE_TYPES, &model);
    }
    return model.target;
}

static void read_aggregate(Dwarf_Die *die, DebugType *type) {
    int tag = dwarf_tag(die);
    type->kind = tag == DW_TAG_union_type         ? KIND_UNION
                 : tag == DW_TAG_enumeration_type ? KIND_ENUM
                                                  : KIND_STRUCT;
    if (die_flag(die, DW_AT_declaration)) type->size = type->kind == KIND_ENUM ? sizeof(Word) : NO_INDEX;
}

static const char *qualifier_of(int tag) {
    switch (tag) {
    case DW_TAG_const_type: return "const";
    case DW_TAG_volatile_type: return "volatile";
    case DW_TAG_restrict_type: return "restrict";
    case DW_TAG_atomic_type: return "_Atomic";
    default: return NULL;
    }
}

static uint32_t add_type(Describer *describer, Dwarf_Die *die, unsigned depth) {
    DebugType type = {.name = dwarf_diename(die),
                      .size = (uint32_t)die_number(die, DW_AT_byte_size, 0),
                      .target = target_of(describer, die, depth),
                      .scope = describer->file_scope};
    int tag = dwarf_tag(die);
    switch (tag) {
    case DW_TAG_array_type: return add_array(describer, die, type);
    case DW_TAG_base_type: read_base(die, &type); break;
    case DW_TAG_typedef: type.kind = KIND_TYPEDEF; break;
    case DW_TAG_structure_type:
    case DW_TAG_union_type:
    case DW_TAG_enumeration_type: read_aggregate(die, &type); break;
    case DW_TAG_pointer_type:
        type.kind = KIND_POINTER;
        type.size = sizeof(Word);
        break;
    case DW_TAG_subprogram:
    case DW_TAG_subroutine_type:
        type.kind = KIND_FUNCTION;
        type.name = "";
        type.length = die_flag(die, DW_AT_prototyped) ? 0 : NO_INDEX;
        break;
    default: type.name = qualifier_of(tag); type.kind = type.name ? KIND_QUALIFIER : KIND_VOID;
    }
    uint32_t index = describer_add(describer, TABLE_TYPES, &type);
    if (dwarf_haschildren(die) > 0) LIST_ADD(describer->context, describer->pending, {*die, index});
    return index;
}

static uint32_t type_at_depth(Describer *describer, Dwarf_Die *die, unsigned depth) {
    Dwarf_Off offset = dwarf_dieoffset(die);
    if (offset >= describer->info_bytes || depth > MAX_DWARF_NESTING)
        dwarf_fail(describer->context, describer->module);
    if (!describer->types[offset]) describer->types[offset] = add_type(describer, die, depth) + 1;
    return describer->types[offset] - 1;
}

uint32_t describe_type(Describer *describer, Dwarf_Die *type) {
    return type_at_depth(describer, type, 0);
}

uint32_t describe_type_of(Describer *describer, Dwarf_Die *owner) {
    return target_of(describer, owner, 0);
}

// Before version 4, DWARF counts a bit-field's offset from the most significant bit of its storage unit.
static uint32_t bit_offset_of(Dwarf_Die *member) {
    uint64_t bits = 8 * die_number(member, DW_AT_data_member_location, 0);
    if (dwarf_hasattr(member, DW_AT_bit_offset))
        bits += 8 * die_number(member, DW_AT_byte_size, 0) - die_number(member, DW_AT_bit_offset, 0) -
                die_number(member, DW_AT_bit_size, 0);
    return (uint32_t)die_number(member, DW_AT_data_bit_offset, bits);
}

static void add_member(Describer *describer, Dwarf_Die *die) {
    int tag = dwarf_tag(die);
    if (tag != DW_TAG_member && tag != DW_TAG_enumerator && tag != DW_TAG_formal_parameter &&
        tag != DW_TAG_unspecified_parameters)
        return;
    DebugMember member = {.name = tag == DW_TAG_formal_parameter ? "" : dwarf_diename(die),
                          .type = describe_type_of(describer, die),
                          .offset = bit_offset_of(die),
                          .bits = (uint32_t)die_number(die, DW_AT_bit_size, 0)};
    if (tag == DW_TAG_enumerator) {
        uint64_t value = die_number(die, DW_AT_const_value, 0);
        member.offset = (uint32_t)value;
        member.bits = (uint32_t)(value >> 32);
    }
    describer_add(describer, TABLE_MEMBERS, &member);
}

// A member's type may have members too. Those wait their turn, so each type's members stay together.
void describe_pending_members(Describer *describer) {
    const Symbols *symbols = describer->assembly.symbols;
    while (describer->pending.count) {
        PendingMembers pending = describer->pending.at[--describer->pending.count];
        uint32_t first = debug_count(symbols, TABLE_MEMBERS);
        EACH_CHILD(child, &pending.die) add_member(describer, &child);
        DebugType *type = debug_record(symbols, TABLE_TYPES, pending.type);
        type->first_member = first;
        type->member_count = debug_count(symbols, TABLE_MEMBERS) - first;
    }
}
