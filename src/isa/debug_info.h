// What a debugger needs to know of a C program: types, scopes, and where variables lie. Records refer to each
// other by their index in a table. docs/formats.md describes the same tables as the symbol file has them.
#ifndef ISA_DEBUG_INFO_H
#define ISA_DEBUG_INFO_H

#include "isa/symbols.h"

#define NO_INDEX UINT32_MAX
#define NO_SCOPE NO_INDEX

// X(constant, word in the symbol file)
#define TYPE_KINDS(X)            \
    X(KIND_VOID, "void")         \
    X(KIND_SIGNED, "signed")     \
    X(KIND_UNSIGNED, "unsigned") \
    X(KIND_BOOL, "bool")         \
    X(KIND_FLOAT, "float")       \
    X(KIND_COMPLEX, "complex")   \
    X(KIND_ENUM, "enum")         \
    X(KIND_STRUCT, "struct")     \
    X(KIND_UNION, "union")       \
    X(KIND_POINTER, "pointer")   \
    X(KIND_ARRAY, "array")       \
    X(KIND_FUNCTION, "function") \
    X(KIND_TYPEDEF, "typedef")   \
    X(KIND_QUALIFIER, "qualifier")

#define SCOPE_KINDS(X)            \
    X(SCOPE_FILE, "file")         \
    X(SCOPE_FUNCTION, "function") \
    X(SCOPE_INLINED, "inlined")   \
    X(SCOPE_BLOCK, "block")

#define VARIABLE_KINDS(X)             \
    X(STORAGE_PARAMETER, "parameter") \
    X(STORAGE_AUTOMATIC, "auto")      \
    X(STORAGE_STATIC, "static")       \
    X(STORAGE_EXTERNAL, "extern")     \
    X(STORAGE_ARTIFICIAL, "artificial") // the length of a variable-length array

#define PIECE_BASES(X)           \
    X(BASE_CONSTANT, "constant") \
    X(BASE_STACK, "stack")       \
    X(BASE_FRAME, "frame")

#define X(constant, word) constant,
typedef enum TypeKind { TYPE_KINDS(X) } TypeKind;
typedef enum ScopeKind { SCOPE_KINDS(X) } ScopeKind;
typedef enum StorageKind { VARIABLE_KINDS(X) } StorageKind;
typedef enum PieceBase { PIECE_BASES(X) } PieceBase;
#undef X

// Every record begins with its name, which is "" if it has none. All other fields are uint32_t.

// A type's target comes before it in the table, so only members can make cycles.
typedef struct DebugType {
    const char *name; // of a qualifier: its keyword; of a variable-length array: the variable with its length
    uint32_t kind;    // a TypeKind
    uint32_t size;    // in bytes, unless it follows from the target; NO_INDEX for an incomplete type
    uint32_t target;  // what it points to, holds, returns or renames, or an enum's integer; NO_INDEX is void
    uint32_t length;  // of an array; NO_INDEX if it is unknown, and for a function without a prototype
    uint32_t scope;   // in which its name counts
    uint32_t first_member, member_count;
} DebugType;

// Of a structure, union or enum, or a parameter of a function type, where "..." has no type.
typedef struct DebugMember {
    const char *name;
    uint32_t type;
    uint32_t offset; // in bits; of an enumerator: the low word of its value
    uint32_t bits;   // of a bit-field, else 0; of an enumerator: the high word
} DebugMember;

// A scope's parent comes before it. The parent of an inlined call is the block that made the call.
typedef struct DebugScope {
    const char *name;
    uint32_t kind; // a ScopeKind
    uint32_t parent;
    uint32_t type;                 // of a function or inlined call
    uint32_t body;                 // its first address after the prologue, or NO_INDEX if it has no code
    uint32_t in_library;           // 1 if it comes from one of nopcc's headers
    uint32_t call_file, call_line; // of an inlined call
    uint32_t first_variable, variable_count;
} DebugScope;

typedef struct DebugVariable {
    const char *name;
    uint32_t kind; // a StorageKind
    uint32_t type;
    uint32_t first_piece, piece_count; // what no piece covers is optimised out
} DebugVariable;

// Where some of a variable's bytes lie while the code from `start` up to `end` runs. A number is worked out
// as `addend` plus, by `base`:
//     BASE_CONSTANT  nothing
//     BASE_STACK     the stack's word at `position` (see stack_map.h)
//     BASE_FRAME     that word's C address, rounded down to a multiple of FRAME_ALIGNMENT
// With no `loads`, the number is the bytes; with one, their address; with two, the address of their address.
typedef struct DebugPiece {
    const char *name;
    uint32_t start, end;
    uint32_t offset, size; // within the variable; the size is NO_INDEX for all the rest
    uint32_t base;         // a PieceBase
    uint32_t position, addend, loads;
} DebugPiece;

enum { FRAME_ALIGNMENT = 16, MAX_PIECE_LOADS = 2 };

// The innermost scope from this address up to the next range's.
typedef struct DebugRange {
    const char *name;
    uint32_t address, scope;
} DebugRange;

// The value of a pointer to the function of this name.
typedef struct DebugPointer {
    const char *name;
    uint32_t value;
} DebugPointer;

// The byte at C address p lies in the data region's word of index p / 4 - index_bias. A negative address is
// that of a constant in the image, and counts back from the address `constants_end`.
typedef struct DebugLayout {
    const char *name;
    uint32_t index_bias, constants_end;
} DebugLayout;

typedef struct DebugFile {
    const char *name;
} DebugFile;

// X(table, record type, name in functions and in the symbol file)
#define DEBUG_TABLES(X)                       \
    X(TABLE_LAYOUT, DebugLayout, layout)      \
    X(TABLE_FILES, DebugFile, source)         \
    X(TABLE_TYPES, DebugType, type)           \
    X(TABLE_MEMBERS, DebugMember, member)     \
    X(TABLE_SCOPES, DebugScope, scope)        \
    X(TABLE_VARIABLES, DebugVariable, object) \
    X(TABLE_PIECES, DebugPiece, piece)        \
    X(TABLE_RANGES, DebugRange, range)        \
    X(TABLE_POINTERS, DebugPointer, pointer)

#define X(table, Record, name) table,
typedef enum DebugTable { DEBUG_TABLES(X) DEBUG_TABLE_COUNT } DebugTable;
#undef X

// 0 for NULL.
uint32_t debug_count(const Symbols *symbols, DebugTable table);

// NULL for NO_INDEX. Adding to a table moves its records.
void *debug_record(const Symbols *symbols, DebugTable table, uint32_t index);

#define X(table, Record, name)                                                         \
    static inline const Record *debug_##name(const Symbols *symbols, uint32_t index) { \
        return debug_record(symbols, table, index);                                    \
    }
DEBUG_TABLES(X)
#undef X

// Adds a copy of the record and of its name. Gives its index, or NO_INDEX if memory ran out.
uint32_t debug_add(Symbols *symbols, DebugTable table, const void *record);

bool debug_type_has_usable_size(const DebugType *type);

// Whether all indices are in range and in the order that the comments above promise.
bool debug_is_consistent(const Symbols *symbols);

// The innermost scope at an address, or NO_SCOPE.
uint32_t debug_scope_at(const Symbols *symbols, uint32_t address);

// The function or inlined call that a scope is or lies in, or NO_SCOPE.
uint32_t debug_routine_of(const Symbols *symbols, uint32_t scope);

#endif
