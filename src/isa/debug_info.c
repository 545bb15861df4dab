#include "isa/debug_info.h"

#include <string.h>

#include "isa/symbol_table.h"
#include "support/assert.h"

#define X(table, Record, name) sizeof(Record),
static const size_t record_sizes[] = {DEBUG_TABLES(X)};
#undef X

uint32_t debug_count(const Symbols *symbols, DebugTable table) {
    return symbols ? (uint32_t)(symbols->debug[table].size / record_sizes[table]) : 0;
}

void *debug_record(const Symbols *symbols, DebugTable table, uint32_t index) {
    if (index == NO_INDEX) return NULL;
    ASSERT(index < debug_count(symbols, table));
    return (char *)symbols->debug[table].data + index * record_sizes[table];
}

uint32_t debug_add(Symbols *symbols, DebugTable table, const void *record) {
    const char *name = *(const char *const *)record;
    name = name && *name ? intern_text(&symbols->strings, symbols_intern(symbols, name)) : "";
    uint32_t index = debug_count(symbols, table);
    if (!name || !buffer_append(&symbols->debug[table], record, record_sizes[table])) return NO_INDEX;
    *(const char **)debug_record(symbols, table, index) = name;
    return index;
}

static bool is_below(uint32_t index, uint32_t limit) {
    return index == NO_INDEX || index < limit;
}

static bool is_listed(const Symbols *symbols, DebugTable table, uint32_t index) {
    return is_below(index, debug_count(symbols, table));
}

static bool are_listed(const Symbols *symbols, DebugTable table, uint32_t first, uint32_t count) {
    return (uint64_t)first + count <= debug_count(symbols, table);
}

bool debug_type_has_usable_size(const DebugType *type) {
    bool is_scalar_size = type->size && type->size <= 16 && !(type->size & (type->size - 1));
    switch (type->kind) {
    case KIND_SIGNED:
    case KIND_UNSIGNED:
    case KIND_BOOL:
    case KIND_ENUM: return is_scalar_size;
    case KIND_FLOAT: return is_scalar_size && type->size >= 4;
    case KIND_COMPLEX: return type->size == 8 || type->size == 16 || type->size == 32;
    case KIND_POINTER: return type->size == sizeof(Word);
    default: return true;
    }
}

// Nothing in C makes longer chains of targets, and so code may recurse along them.
static bool has_short_chain(const Symbols *symbols, const DebugType *type) {
    enum { MAX_CHAIN = 256 };
    for (unsigned length = 0; type; type = debug_type(symbols, type->target))
        if (++length > MAX_CHAIN) return false;
    return true;
}

static bool type_is_consistent(const Symbols *symbols, uint32_t index) {
    const DebugType *type = debug_type(symbols, index);
    return is_below(type->target, index) && has_short_chain(symbols, type) &&
           debug_type_has_usable_size(type) && is_listed(symbols, TABLE_SCOPES, type->scope) &&
           are_listed(symbols, TABLE_MEMBERS, type->first_member, type->member_count);
}

static bool scope_is_consistent(const Symbols *symbols, uint32_t index) {
    const DebugScope *scope = debug_scope(symbols, index);
    if (!is_below(scope->parent, index) || (scope->parent == NO_SCOPE) != (scope->kind == SCOPE_FILE))
        return false;
    bool is_outermost = scope->kind == SCOPE_FILE || scope->kind == SCOPE_FUNCTION;
    if (!is_outermost && debug_scope(symbols, scope->parent)->kind == SCOPE_FILE) return false;
    return is_listed(symbols, TABLE_TYPES, scope->type) &&
           is_listed(symbols, TABLE_FILES, scope->call_file) &&
           are_listed(symbols, TABLE_VARIABLES, scope->first_variable, scope->variable_count);
}

static bool record_is_consistent(const Symbols *symbols, DebugTable table, uint32_t index) {
    const void *record = debug_record(symbols, table, index);
    const DebugVariable *variable = record;
    const DebugPiece *piece = record;
    const DebugRange *range = record;
    switch (table) {
    case TABLE_TYPES: return type_is_consistent(symbols, index);
    case TABLE_MEMBERS: return is_listed(symbols, TABLE_TYPES, debug_member(symbols, index)->type);
    case TABLE_SCOPES: return scope_is_consistent(symbols, index);
    case TABLE_VARIABLES:
        return is_listed(symbols, TABLE_TYPES, variable->type) &&
               are_listed(symbols, TABLE_PIECES, variable->first_piece, variable->piece_count);
    case TABLE_PIECES:
        return piece->loads <= MAX_PIECE_LOADS && (piece->loads || piece->size <= sizeof(Word));
    case TABLE_RANGES:
        return is_listed(symbols, TABLE_SCOPES, range->scope) &&
               (!index || range[-1].address <= range->address);
    default: return true;
    }
}

bool debug_is_consistent(const Symbols *symbols) {
    for (DebugTable table = 0; table < DEBUG_TABLE_COUNT; table++)
        for (uint32_t i = 0; i < debug_count(symbols, table); i++)
            if (!record_is_consistent(symbols, table, i)) return false;
    return debug_count(symbols, TABLE_LAYOUT) == (debug_count(symbols, TABLE_SCOPES) > 0);
}

uint32_t debug_scope_at(const Symbols *symbols, uint32_t address) {
    uint32_t low = 0, high = debug_count(symbols, TABLE_RANGES); // those before `low` begin at or before it
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (debug_range(symbols, middle)->address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? debug_range(symbols, low - 1)->scope : NO_SCOPE;
}

uint32_t debug_routine_of(const Symbols *symbols, uint32_t scope) {
    for (const DebugScope *record; (record = debug_scope(symbols, scope)); scope = record->parent)
        if (record->kind == SCOPE_FUNCTION || record->kind == SCOPE_INLINED) return scope;
    return NO_SCOPE;
}
