// The debug information's records in the symbol file: each field in turn, and then the name.
#include <inttypes.h>
#include <string.h>

#include "isa/symbol_table.h"
#include "support/text.h"

#define X(constant, word) word,
static const char *const type_kinds[] = {TYPE_KINDS(X) NULL};
static const char *const scope_kinds[] = {SCOPE_KINDS(X) NULL};
static const char *const variable_kinds[] = {VARIABLE_KINDS(X) NULL};
static const char *const piece_bases[] = {PIECE_BASES(X) NULL};
#undef X

#define X(table, Record, name) #name,
static const char *const table_names[] = {DEBUG_TABLES(X)};
#undef X

typedef union AnyRecord {
#define X(table, Record, name) Record name;
    DEBUG_TABLES(X)
#undef X
} AnyRecord;

typedef struct Layout {
    unsigned fields;
    unsigned spelled;         // the field that is written as one of
    const char *const *words; // these, if there are any
} Layout;

#define FIELD(Record, field) ((offsetof(Record, field) - sizeof(const char *)) / sizeof(uint32_t))

static const Layout layouts[DEBUG_TABLE_COUNT] = {
    [TABLE_LAYOUT] = {.fields = FIELD(DebugLayout, constants_end) + 1},
    [TABLE_TYPES] = {FIELD(DebugType, member_count) + 1, FIELD(DebugType, kind), type_kinds},
    [TABLE_MEMBERS] = {.fields = FIELD(DebugMember, bits) + 1},
    [TABLE_SCOPES] = {FIELD(DebugScope, variable_count) + 1, FIELD(DebugScope, kind), scope_kinds},
    [TABLE_VARIABLES] = {FIELD(DebugVariable, piece_count) + 1, FIELD(DebugVariable, kind), variable_kinds},
    [TABLE_PIECES] = {FIELD(DebugPiece, loads) + 1, FIELD(DebugPiece, base), piece_bases},
    [TABLE_RANGES] = {.fields = FIELD(DebugRange, scope) + 1},
    [TABLE_POINTERS] = {.fields = FIELD(DebugPointer, value) + 1},
};

static uint32_t *fields_of(void *record) {
    return (uint32_t *)((const char **)record + 1);
}

static void append_record(Buffer *text, DebugTable table, void *record) {
    const Layout *layout = &layouts[table];
    buffer_printf(text, "%s", table_names[table]);
    for (unsigned i = 0; i < layout->fields; i++) {
        uint32_t field = fields_of(record)[i];
        if (layout->words && i == layout->spelled)
            buffer_printf(text, " %s", layout->words[field]);
        else
            buffer_printf(text, " %" PRId32, (int32_t)field);
    }
    const char *name = *(const char **)record;
    buffer_printf(text, "%s%s\n", *name ? " " : "", name);
}

void debug_encode(const Symbols *symbols, Buffer *text) {
    for (DebugTable table = 0; table < DEBUG_TABLE_COUNT; table++)
        for (uint32_t i = 0; i < debug_count(symbols, table); i++)
            append_record(text, table, debug_record(symbols, table, i));
}

DebugTable debug_table_named(const char *kind) {
    DebugTable table = 0;
    while (table < DEBUG_TABLE_COUNT && strcmp(kind, table_names[table]) != 0) table++;
    return table;
}

static bool read_spelled(const char *text, const char *const *words, uint32_t *field) {
    for (*field = 0; words[*field]; ++*field)
        if (strcmp(text, words[*field]) == 0) return true;
    return false;
}

static bool read_signed(const char *text, uint32_t *field) {
    uint64_t magnitude;
    if (!text_to_number(text + (*text == '-'), UINT32_MAX, &magnitude)) return false;
    *field = (uint32_t)(*text == '-' ? -magnitude : magnitude);
    return true;
}

bool debug_decode_record(Symbols *symbols, DebugTable table, char *fields) {
    const Layout *layout = &layouts[table];
    AnyRecord record;
    memset(&record, 0, sizeof record);
    for (unsigned i = 0; i < layout->fields; i++) {
        const char *text = strsep(&fields, " ");
        uint32_t *field = &fields_of(&record)[i];
        bool is_spelled = layout->words && i == layout->spelled;
        if (!text || !(is_spelled ? read_spelled(text, layout->words, field) : read_signed(text, field)))
            return false;
    }
    record.source.name = fields;
    return debug_add(symbols, table, &record) != NO_INDEX;
}
