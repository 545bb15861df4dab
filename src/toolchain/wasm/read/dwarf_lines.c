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
    Context *context;
    Paths directories, files;
    uint8_t address_step, line_range, opcode_base;
    int line_base;
    Reader operand_counts;
    uint64_t address;
    uint32_t file, line;
} LineTable;

// Directory 0 is where the compiler ran: such names stay as the user typed them.
static void add_path(LineTable *table, Paths *paths, const char *name, uint32_t directory) {
    if (directory && directory < table->directories.count && name[0] != '/')
        name = context_printf(table->context, "%.1000s/%.1000s", table->directories.at[directory], name);
    while (!strncmp(name, "./", 2)) name += 2;
    LIST_ADD(table->context, *paths, name);
}

static void read_old_paths(LineTable *table, Reader *header) {
    LIST_ADD(table->context, table->directories, "");
    LIST_ADD(table->context, table->files, "");
    for (const char *name; *(name = reader_string(header));)
        LIST_ADD(table->context, table->directories, name);
    for (const char *name; *(name = reader_string(header));) {
        add_path(table, &table->files, name, reader_unsigned(header));
        reader_signed(header, 64); // time
        reader_signed(header, 64); // size
    }
}

static const char *string_in(Reader section, Reader *header) {
    reader_take(&section, reader_fixed(header, 4));
    return reader_string(&section);
}

// Gives a number, or sets `text`.
static uint64_t read_form(const LineTable *table, Reader *header, uint32_t form, const char **text) {
    switch (form) {
    case FORM_DATA1: return reader_fixed(header, 1);
    case FORM_DATA2: return reader_fixed(header, 2);
    case FORM_DATA4: return reader_fixed(header, 4);
    case FORM_DATA8: return reader_fixed(header, 8);
    case FORM_UDATA: return reader_unsigned(header);
    case FORM_DATA16: reader_take(header, 16); return 0;
    case FORM_BLOCK: reader_take(header, reader_unsigned(header)); return 0;
    case FORM_STRING: *text = reader_string(header); return 0;
    case FORM_STRP: *text = string_in(table->module->debug_str, header); return 0;
    case FORM_LINE_STRP: *text = string_in(table->module->debug_line_str, header); return 0;
    default: reader_fail(header, "a line table has the unknown form 0x%x", form);
    }
}

// From version 5 on, a list begins by describing its entries.
static void read_described_paths(LineTable *table, Reader *header, Paths *paths) {
    uint8_t fields = reader_byte(header);
    const Reader description = *header;
    for (unsigned i = 0; i < 2u * fields; i++) reader_unsigned(header);
    for (uint32_t count = reader_count(header); count; count--) {
        Reader field = description;
        const char *name = "";
        uint32_t directory = 0;
        for (unsigned i = 0; i < fields; i++) {
            const char *text = "";
            uint32_t content = reader_unsigned(&field);
            uint64_t number = read_form(table, header, reader_unsigned(&field), &text);
            if (content == CONTENT_PATH) name = text;
            if (content == CONTENT_DIRECTORY) directory = (uint32_t)number;
        }
        add_path(table, paths, name, directory);
    }
}

static void read_table_header(LineTable *table, Reader *unit) {
    uint64_t version = reader_fixed(unit, 2);
    if (version < 2 || version > 5) reader_fail(unit, "DWARF version %u is not supported", (unsigned)version);
    if (version == 5) reader_take(unit, 2); // sizes of an address and a segment selector
    Reader header = reader_take(unit, reader_fixed(unit, 4));
    table->address_step = reader_byte(&header);
    reader_take(&header, version >= 4 ? 2 : 1); // operations per instruction, default_is_stmt
    table->line_base = (reader_byte(&header) ^ 128) - 128;
    table->line_range = reader_byte(&header);
    table->opcode_base = reader_byte(&header);
    if (!table->line_range || !table->opcode_base) reader_fail(&header, "a line table's header is damaged");
    table->operand_counts = reader_take(&header, table->opcode_base - 1u);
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
    LIST_ADD(table->context, module->lines, {offset, file ? line : 0, file, .order = module->lines.count});
}

static void begin_sequence(LineTable *table) {
    table->address = 0;
    table->file = table->line = 1;
}

static void run_extended(LineTable *table, Reader operands) {
    uint8_t opcode = reader_byte(&operands);
    if (opcode == EXTENDED_SET_ADDRESS) table->address = reader_fixed(&operands, 4);
    if (opcode != EXTENDED_END_SEQUENCE) return;
    add_row(table, 0);
    begin_sequence(table);
}

static void advance(LineTable *table, uint64_t steps) {
    table->address += steps * table->address_step;
}

static void run_standard(LineTable *table, Reader *program, uint8_t opcode) {
    switch (opcode) {
    case LINE_EXTENDED: run_extended(table, reader_take(program, reader_unsigned(program))); break;
    case LINE_COPY: add_row(table, table->line); break;
    case LINE_ADVANCE_PC: advance(table, reader_unsigned(program)); break;
    case LINE_ADVANCE_LINE: table->line += (uint32_t)reader_signed(program, 64); break;
    case LINE_SET_FILE: table->file = reader_unsigned(program); break;
    case LINE_CONST_ADD_PC: advance(table, (255u - table->opcode_base) / table->line_range); break;
    case LINE_FIXED_ADVANCE_PC: table->address += reader_fixed(program, 2); break;
    default:
        for (uint8_t count = program->file[table->operand_counts.offset + opcode - 1]; count; count--)
            reader_unsigned(program);
    }
}

static void read_unit(WasmModule *module, Reader unit) {
    LineTable table = {.module = module, .context = unit.context};
    read_table_header(&table, &unit);
    begin_sequence(&table);
    while (reader_left(&unit)) {
        uint8_t opcode = reader_byte(&unit);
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
    for (Reader section = module->debug_line; reader_left(&section);)
        read_unit(module, reader_take(&section, reader_fixed(&section, 4)));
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
