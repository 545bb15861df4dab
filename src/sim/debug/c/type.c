#include "sim/debug/c/type.h"

#include <string.h>

#define X(constant, spelling, type_kind, bytes) \
    {.name = (spelling), .kind = (type_kind), .size = (bytes), .target = NO_INDEX},
static const DebugType basic_types[] = {BASIC_TYPES(X)};
#undef X

CType type_basic(BasicType which) {
    return (CType){.base = &basic_types[which]};
}

CType type_of_index(const Symbols *symbols, uint32_t index) {
    return index == NO_INDEX ? type_basic(BASIC_VOID)
                             : (CType){.symbols = symbols, .base = debug_type(symbols, index)};
}

CType type_float_of_size(uint32_t size) {
    return type_basic(size == 4 ? BASIC_FLOAT : size == 8 ? BASIC_DOUBLE : BASIC_LONG_DOUBLE);
}

bool type_derive(CType *type, uint32_t derivation, Error *error) {
    if (type->derived_count == MAX_DERIVATIONS)
        return FAIL(error, "a type in an expression may add at most %d pointers and arrays", MAX_DERIVATIONS);
    type->derived[type->derived_count++] = derivation;
    return true;
}

TypeKind type_own_kind(CType type) {
    if (!type.derived_count) return type.base->kind;
    return type.derived[type.derived_count - 1] == DERIVED_POINTER ? KIND_POINTER : KIND_ARRAY;
}

CType type_own_target(CType type) {
    if (!type.derived_count) return type_of_index(type.symbols, type.base->target);
    type.derived_count--;
    return type;
}

static bool only_renames(CType type) {
    return type_own_kind(type) == KIND_TYPEDEF || type_own_kind(type) == KIND_QUALIFIER;
}

// A file that only declares a structure may have been linked with one that defines it.
static const DebugType *completed(const Symbols *symbols, const DebugType *type) {
    for (uint32_t i = 0; i < debug_count(symbols, TABLE_TYPES); i++) {
        const DebugType *other = debug_type(symbols, i);
        if (other->name == type->name && other->kind == type->kind && other->size != NO_INDEX) return other;
    }
    return type;
}

CType type_plain(CType type) {
    while (only_renames(type)) type = type_own_target(type);
    if (!type.derived_count && type.base->size == NO_INDEX) type.base = completed(type.symbols, type.base);
    return type;
}

TypeKind type_kind(CType type) {
    return type_own_kind(type_plain(type));
}

CType type_target(CType type) {
    return type_own_target(type_plain(type));
}

uint32_t type_length(CType type) {
    type = type_plain(type);
    uint32_t length = type.derived_count ? type.derived[type.derived_count - 1] : type.base->length;
    return length == NO_INDEX ? 0 : length;
}

uint32_t type_size(CType type) {
    type = type_plain(type);
    switch (type_own_kind(type)) {
    case KIND_POINTER: return sizeof(Word);
    case KIND_VOID:
    case KIND_FUNCTION: return 1;
    case KIND_ARRAY: {
        uint64_t size = (uint64_t)type_length(type) * type_size(type_own_target(type));
        return size <= INT32_MAX ? (uint32_t)size : INT32_MAX;
    }
    default: return type.base->size <= INT32_MAX ? type.base->size : 0;
    }
}

uint32_t type_member_count(CType type) {
    type = type_plain(type);
    return type.derived_count ? 0 : type.base->member_count;
}

const DebugMember *type_member(CType type, uint32_t index) {
    type = type_plain(type);
    return debug_member(type.symbols, type.base->first_member + index);
}

bool type_is_integer(CType type) {
    TypeKind kind = type_kind(type);
    return kind == KIND_SIGNED || kind == KIND_UNSIGNED || kind == KIND_BOOL || kind == KIND_ENUM;
}

bool type_is_signed(CType type) {
    return type_kind(type_kind(type) == KIND_ENUM ? type_target(type) : type) == KIND_SIGNED;
}

bool type_is_scalar(CType type) {
    return type_is_integer(type) || type_kind(type) == KIND_FLOAT || type_kind(type) == KIND_POINTER;
}

bool type_has_members(CType type) {
    return type_kind(type) == KIND_STRUCT || type_kind(type) == KIND_UNION;
}

bool type_is_named(CType type, const char *name) {
    for (; !type.derived_count; type = type_own_target(type)) {
        if (strcmp(type.base->name, name) == 0) return true;
        if (!only_renames(type)) break;
    }
    return false;
}
