// DWARF line tables: which source line each piece of code comes from.
#include <stdlib.h>

#include "toolchain/wasm/read/dwarf_file.h"

// Rows of one file share one copy of its name, so the names can be compared as pointers.
typedef struct LineReader {
    WasmModule *module;
    LIST(const char *) files;
} LineReader;

static const char *copy_of_path(LineReader *reader, const char *path) {
    for (uint32_t i = reader->files.count; i-- > 0;)
        if (strcmp(reader->files.at[i], path) == 0) return reader->files.at[i];
    LIST_ADD(reader->module->context, reader->files, context_printf(reader->module->context, "%s", path));
    return LIST_LAST(reader->files);
}

static void add_row(LineReader *reader, Dwarf_Die *unit, Dwarf_Line *line) {
    WasmModule *module = reader->module;
    Dwarf_Addr address = 0;
    int number = 0;
    bool ends_sequence = false, ends_prologue = false;
    dwarf_lineaddr(line, &address);
    dwarf_lineno(line, &number);
    dwarf_lineendsequence(line, &ends_sequence);
    dwarf_lineprologueend(line, &ends_prologue);
    const char *path = dwarf_linesrc(line, NULL, NULL);
    LineRow row = {.offset = dwarf_code_offset(module, address), .order = module->lines.count};
    if (path && !ends_sequence) {
        row.line = (uint32_t)number;
        row.file = copy_of_path(reader, dwarf_typed_path(unit, path));
        row.ends_prologue = ends_prologue;
    }
    if (row.offset) LIST_ADD(module->context, module->lines, row);
}

static void read_unit(Context *context, Dwarf_Die *unit, void *closure) {
    LineReader *reader = closure;
    Dwarf_Lines *lines;
    size_t count;
    if (!dwarf_hasattr(unit, DW_AT_stmt_list)) return;
    if (dwarf_getsrclines(unit, &lines, &count)) dwarf_fail(context, reader->module);
    for (size_t i = 0; i < count; i++) add_row(reader, unit, dwarf_onesrcline(lines, i));
}

static int compare_rows(const void *first, const void *second) {
    const LineRow *a = first, *b = second;
    if (a->offset != b->offset) return a->offset < b->offset ? -1 : 1;
    if (!a->line != !b->line) return a->line ? 1 : -1; // one sequence may begin where another ends
    return a->order < b->order ? -1 : a->order > b->order;
}

void wasm_read_lines(WasmModule *module) {
    dwarf_read_units(module, read_unit, &(LineReader){.module = module});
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
