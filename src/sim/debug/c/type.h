// C types as expressions have them: one of the program's or of the language's, perhaps with pointers and
// arrays derived from it. They are small values, so evaluating allocates nothing.
#ifndef SIM_DEBUG_C_TYPE_H
#define SIM_DEBUG_C_TYPE_H

#include "isa/debug_info.h"

enum { MAX_DERIVATIONS = 6 };
#define DERIVED_POINTER (NO_INDEX - 1)

typedef struct CType {
    const Symbols *symbols;
    const DebugType *base; // NULL for the machine's numbers, which have no type
    uint32_t derived_count;
    uint32_t derived[MAX_DERIVATIONS]; // from the base outwards: DERIVED_POINTER, or an array's length
} CType;

// X(constant, name, kind, size)
#define BASIC_TYPES(X)                                                  \
    X(BASIC_VOID, "void", KIND_VOID, 1)                                 \
    X(BASIC_BOOL, "_Bool", KIND_BOOL, 1)                                \
    X(BASIC_CHAR, "char", KIND_SIGNED, 1)                               \
    X(BASIC_SIGNED_CHAR, "signed char", KIND_SIGNED, 1)                 \
    X(BASIC_UNSIGNED_CHAR, "unsigned char", KIND_UNSIGNED, 1)           \
    X(BASIC_SHORT, "short", KIND_SIGNED, 2)                             \
    X(BASIC_UNSIGNED_SHORT, "unsigned short", KIND_UNSIGNED, 2)         \
    X(BASIC_INT, "int", KIND_SIGNED, 4)                                 \
    X(BASIC_UNSIGNED, "unsigned int", KIND_UNSIGNED, 4)                 \
    X(BASIC_LONG, "long", KIND_SIGNED, 4)                               \
    X(BASIC_UNSIGNED_LONG, "unsigned long", KIND_UNSIGNED, 4)           \
    X(BASIC_LONG_LONG, "long long", KIND_SIGNED, 8)                     \
    X(BASIC_UNSIGNED_LONG_LONG, "unsigned long long", KIND_UNSIGNED, 8) \
    X(BASIC_INT128, "__int128", KIND_SIGNED, 16)                        \
    X(BASIC_UNSIGNED_INT128, "unsigned __int128", KIND_UNSIGNED, 16)    \
    X(BASIC_FLOAT, "float", KIND_FLOAT, 4)                              \
    X(BASIC_DOUBLE, "double", KIND_FLOAT, 8)                            \
    X(BASIC_LONG_DOUBLE, "long double", KIND_FLOAT, 16)

// Each unsigned integer follows its signed one.
#define X(constant, name, kind, size) constant,
typedef enum BasicType { BASIC_TYPES(X) } BasicType;
#undef X

CType type_basic(BasicType which);
CType type_of_index(const Symbols *symbols, uint32_t index);

// The floating-point type of that size, which must be 4, 8 or 16.
CType type_float_of_size(uint32_t size);

// False if the type has MAX_DERIVATIONS already.
bool type_derive(CType *type, uint32_t derivation, Error *error);

// These two see typedefs and qualifiers as such.
TypeKind type_own_kind(CType type);
CType type_own_target(CType type);

// The others look through them.
CType type_plain(CType type);
TypeKind type_kind(CType type);
CType type_target(CType type);
uint32_t type_length(CType type); // of an array; 0 if it is unknown
uint32_t type_size(CType type);   // 0 if it is incomplete, and 1 for void and functions, as in GNU C
uint32_t type_member_count(CType type);
const DebugMember *type_member(CType type, uint32_t index);

bool type_is_integer(CType type); // enums too
bool type_is_signed(CType type);
bool type_is_scalar(CType type);
bool type_has_members(CType type); // a structure or union

// Whether the type, or a typedef that it comes from, has this name.
bool type_is_named(CType type, const char *name);

static inline int64_t enumerator_value(const DebugMember *enumerator) {
    return (int64_t)((uint64_t)enumerator->bits << 32 | enumerator->offset);
}

// type_text.c: as gdb's `whatis`, or with `expand` as its `ptype`.
void type_append_name(Buffer *text, CType type, bool expand);

// For messages; a long name is cut.
typedef struct TypeName {
    char text[120];
} TypeName;
TypeName type_name(CType type);

#endif
