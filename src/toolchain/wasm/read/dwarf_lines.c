// DWARF line tables: which source line each piece of code comes from.
#include <stdlib.h>

#include "toolchain/wasm/read/module.h"

enum {
    // clang-format off
    LINE_EXTENDED, LINE_COPY, LINE_ADVANCE_PC, LINE_ADVANCE_LINE, LINE_SET_FILE,
    LINE_CONST_ADD_PC = 8, LINE_FIXED_ADVANCE_PC,
    EXTENDED_END_SEQUENCE = 1, EXTENDED_SET_ADDRESS,
    CONTENT_PATH = 1, CONTENT_DIRECTORY,
    FORM_DATA2 = 0x05, FORM_DATA4, FORM_DATA8, FORM_STRING, FORM_BLOCK, FORM_DATA1 = 0x0b,
    FORM_STRP = 0x0e, FORM_UDATA, FORM_DATA16 = 0x1e, FORM_LINE_STRP,
    // clang-format on
};

typedef LIST(const char *) Paths;

// One compilation unit's table, and the state of its line program.
typedef struct LineTable {
    WasmModule *module;
    Job *job;
    Paths directories, files;
    uint8_t address_step, line_range, opcode_base;
    int line_base;
    Cursor operand_counts;
    uint64_t address;
    uint32_t file, line;
} LineTable;

// Directory 0 is where the compiler ran: such names stay as the user typed them.
static void add_path(LineTable *table, Paths *paths, const char *name, uint32_t directory) {
    if (directory && directory < table->directories.count && name[0] != '/')
        name = job_printf(table->job, "%.1000s/%.1000s", table->directories.at[directory], name);
    while (!strncmp(name, "./", 2)) name += 2;
    LIST_ADD(table->job, *paths, name);
}

static void read_old_paths(LineTable *table, Cursor *header) {
    LIST_ADD(table->job, table->directories, "");
    LIST_ADD(table->job, table->files, "");
    for (const char *name; *(name = cursor_string(header));) LIST_ADD(table->job, table->directories, name);
    for (const char *name; *(name = cursor_string(header));) {
        add_path(table, &table->files, name, cursor_unsigned(header));
        cursor_signed(header, 64); // time
        cursor_signed(header, 64); // size
    }
}

static const char *string_in(Cursor section, Cursor *header) {
    cursor_take(&section, cursor_fixed(header, 4));
    return cursor_string(&section);
}

// Gives a number, or sets `text`.
static uint64_t read_form(const LineTable *table, Cursor *header, uint32_t form, const char **text) {
    switch (form) {
    case FORM_DATA1: return cursor_fixed(header, 1);
    case FORM_DATA2: return cursor_fixed(header, 2);
    case FORM_DATA4: return cursor_fixed(header, 4);
    case FORM_DATA8: return cursor_fixed(header, 8);
    case FORM_UDATA: return cursor_unsigned(header);
    case FORM_DATA16: cursor_take(header, 16); return 0;
    case FORM_BLOCK: cursor_take(header, cursor_unsigned(header)); return 0;
    case FORM_STRING: *text = cursor_string(header); return 0;
    case FORM_STRP: *text = string_in(table->module->debug_str, header); return 0;
    case FORM_LINE_STRP: *text = string_in(table->module->debug_line_str, header); return 0;
    default: cursor_fail(header, "a line table has the unknown form 0x%x", form);
    }
}

// From version 5 on, a list begins by describing its entries.
static void read_described_paths(LineTable *table, Cursor *header, Paths *paths) {
    uint8_t fields = cursor_byte(header);
    const Cursor description = *header;
    for (unsigned i = 0; i < 2u * fields; i++) cursor_unsigned(header);
    for (uint32_t count = cursor_count(header); count; count--) {
        Cursor field = description;
        const char *name = "";
        uint32_t directory = 0;
        for (unsigned i = 0; i < fields; i++) {
            const char *text = "";
            uint32_t content = cursor_unsigned(&field);
            uint64_t number = read_form(table, header, cursor_unsigned(&field), &text);
            if (content == CONTENT_PATH) name = text;
            if (content == CONTENT_DIRECTORY) directory = (uint32_t)number;
        }
        add_path(table, paths, name, directory);
    }
}

static void read_table_header(LineTable *table, Cursor *unit) {
    uint64_t version = cursor_fixed(unit, 2);
    if (version < 2 || version > 5) cursor_fail(unit, "DWARF version %u is not supported", (unsigned)version);
    if (version == 5) cursor_take(unit, 2); // sizes of an address and a segment selector
    Cursor header = cursor_take(unit, cursor_fixed(unit, 4));
    table->address_step = cursor_byte(&header);
    cursor_take(&header, version >= 4 ? 2 : 1); // operations per instruction, default_is_stmt
    table->line_base = (cursor_byte(&header) ^ 128) - 128;
    table->line_range = cursor_byte(&header);
    table->opcode_base = cursor_byte(&header);
    if (!table->line_range || !table->opcode_base) cursor_fail(&header, "a line table's header is damaged");
    table->operand_counts = cursor_take(&header, table->opcode_base - 1u);
    if (version < 5) {
        read_old_paths(table, &header);
        return;
    }
    read_described_paths(table, &header, &table->directories);
    read_described_paths(table, &header, &table->files);
}

// The linker gives the code that it dropped an address near 2^32.
static void add_row(LineTable *table, uint32_t line) {
    WasmModule *module = table->module;
    if (table->address > WASM_MAX_FILE_BYTES) return;
    const char *file = table->file < table->files.count ? table->files.at[table->file] : NULL;
    uint32_t offset = module->code_offset + (uint32_t)table->address;
    LIST_ADD(table->job, module->lines, {offset, file ? line : 0, file, module->lines.count});
}

static void begin_sequence(LineTable *table) {
    table->address = 0;
    table->file = table->line = 1;
}

static void run_extended(LineTable *table, Cursor operands) {
    uint8_t opcode = cursor_byte(&operands);
    if (opcode == EXTENDED_SET_ADDRESS) table->address = cursor_fixed(&operands, 4);
    if (opcode != EXTENDED_END_SEQUENCE) return;
    add_row(table, 0);
    begin_sequence(table);
}

static void advance(LineTable *table, uint64_t steps) {
    table->address += steps * table->address_step;
}

static void run_standard(LineTable *table, Cursor *program, uint8_t opcode) {
    switch (opcode) {
    case LINE_EXTENDED: run_extended(table, cursor_take(program, cursor_unsigned(program))); break;
    case LINE_COPY: add_row(table, table->line); break;
    case LINE_ADVANCE_PC: advance(table, cursor_unsigned(program)); break;
    case LINE_ADVANCE_LINE: table->line += (uint32_t)cursor_signed(program, 64); break;
    case LINE_SET_FILE: table->file = cursor_unsigned(program); break;
    case LINE_CONST_ADD_PC: advance(table, (255u - table->opcode_base) / table->line_range); break;
    case LINE_FIXED_ADVANCE_PC: table->address += cursor_fixed(program, 2); break;
    default:
        for (uint8_t count = program->file[table->operand_counts.offset + opcode - 1]; count; count--)
            cursor_unsigned(program);
    }
}

static void read_unit(WasmModule *module, Cursor unit) {
    LineTable table = {.module = module, .job = unit.job};
    read_table_header(&table, &unit);
    begin_sequence(&table);
    while (cursor_left(&unit)) {
        uint8_t opcode = cursor_byte(&unit);
        if (opcode < table.opcode_base) {
            run_standard(&table, &unit, opcode);
            continue;
        }
        int special = opcode - table.opcode_base;
        advance(&table, (uint64_t)(special / table.line_range));
        table.line += (uint32_t)(table.line_base + special % table.line_range);
        add_row(&table, table.line);
    }
}

static int compare_rows(const void *first, const void *second) {
    const LineRow *a = first, *b = second;
    if (a->offset != b->offset) return a->offset < b->offset ? -1 : 1;
    if (!a->line != !b->line) return a->line ? 1 : -1; // one sequence may begin where another ends
    return a->order < b->order ? -1 : a->order > b->order;
}

void wasm_read_lines(WasmModule *module) {
    for (Cursor section = module->debug_line; cursor_left(&section);)
        read_unit(module, cursor_take(&section, cursor_fixed(&section, 4)));
    if (module->lines.count) qsort(module->lines.at, module->lines.count, sizeof(LineRow), compare_rows);
}

const LineRow *wasm_line_at(const WasmModule *module, uint32_t offset) {
    uint32_t low = 0, high = module->lines.count; // the rows before `low` begin at or before the offset
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (module->lines.at[middle].offset <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low && module->lines.at[low - 1].line ? &module->lines.at[low - 1] : NULL;
}
