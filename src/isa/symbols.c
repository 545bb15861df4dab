#include <stdlib.h>
#include <string.h>

#include "isa/symbol_table.h"
#include "support/text.h"

static const char *row_text(const Symbols *symbols, const SymbolRow *row) {
    return intern_text(&symbols->strings, row->text);
}

// How many rows lie below the address.
static size_t rows_below(const Buffer *rows, uint64_t address) {
    size_t low = 0, high = BUFFER_COUNT(rows, SymbolRow);
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (symbol_row(rows, middle)->address < address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// The last row at or before the address, or NULL.
static const SymbolRow *row_covering(const Buffer *rows, uint32_t address) {
    size_t count = rows_below(rows, (uint64_t)address + 1);
    return count ? symbol_row(rows, count - 1) : NULL;
}

// The `number`th row at exactly this address, or NULL.
static const SymbolRow *row_at(const Buffer *rows, uint32_t address, uint32_t number) {
    size_t index = rows_below(rows, address) + number;
    bool found = index < BUFFER_COUNT(rows, SymbolRow) && symbol_row(rows, index)->address == address;
    return found ? symbol_row(rows, index) : NULL;
}

Place symbols_place(const Symbols *symbols, uint32_t address) {
    Place place = {0};
    if (!symbols || address >= symbols->size) return place;
    const SymbolRow *label = row_covering(&symbols->labels, address);
    if (label) {
        place.label = row_text(symbols, label);
        place.label_address = label->address;
    }
    if (label && label->detail != NO_NAME) {
        const SymbolRow *function = symbol_row(&symbols->labels, label->detail);
        place.function = row_text(symbols, function);
        place.function_address = function->address;
    }
    const SymbolRow *line = row_covering(&symbols->lines, address);
    if (line && line->detail) {
        place.file = row_text(symbols, line);
        place.line = line->detail;
    }
    const SymbolRow *note = row_covering(&symbols->notes, address);
    if (note && note->address == address) place.note = row_text(symbols, note);
    return place;
}

static bool find_named(const Symbols *symbols, const Buffer *rows, const char *name, uint32_t *address) {
    uint32_t text = intern_find(&symbols->strings, name, strlen(name));
    for (size_t i = 0; text != NO_NAME && i < BUFFER_COUNT(rows, SymbolRow); i++) {
        if (symbol_row(rows, i)->text != text) continue;
        *address = symbol_row(rows, i)->address;
        return true;
    }
    return false;
}

bool symbols_find_label(const Symbols *symbols, const char *name, uint32_t *address) {
    return symbols && find_named(symbols, &symbols->labels, name, address);
}

bool symbols_find_variable(const Symbols *symbols, const char *name, Word *index) {
    return symbols && find_named(symbols, &symbols->variables, name, index);
}

bool path_ends_with(const char *path, const char *tail) {
    size_t length = strlen(path), tail_length = strlen(tail);
    if (tail_length > length || strcmp(path + length - tail_length, tail) != 0) return false;
    return tail_length == length || path[length - tail_length - 1] == '/';
}

bool symbols_find_line(const Symbols *symbols, const char *file, uint32_t *line, uint32_t *address) {
    const SymbolRow *best = NULL;
    for (size_t i = 0; symbols && i < BUFFER_COUNT(&symbols->lines, SymbolRow); i++) {
        const SymbolRow *row = symbol_row(&symbols->lines, i);
        if (!row->detail) continue;
        const char *path = row_text(symbols, row);
        if (!file) file = path;
        if (row->detail < *line || (best && row->detail >= best->detail)) continue;
        if (path_ends_with(path, file) || path_ends_with(file, path)) best = row;
    }
    if (!best) return false;
    *line = best->detail;
    *address = best->address;
    return true;
}

size_t symbols_label_count(const Symbols *symbols) {
    return symbols ? BUFFER_COUNT(&symbols->labels, SymbolRow) : 0;
}

Label symbols_label(const Symbols *symbols, size_t index) {
    const SymbolRow *row = symbol_row(&symbols->labels, index);
    return (Label){row_text(symbols, row), row->address, row->detail != index};
}

size_t symbols_variable_count(const Symbols *symbols) {
    return symbols ? BUFFER_COUNT(&symbols->variables, SymbolRow) : 0;
}

AssemblyVariable symbols_variable(const Symbols *symbols, size_t index) {
    const SymbolRow *row = symbol_row(&symbols->variables, index);
    return (AssemblyVariable){row_text(symbols, row), row->address};
}

bool symbols_call_effect(const Symbols *symbols, uint32_t address, CallEffect *effect) {
    const SymbolRow *row = symbols ? row_at(&symbols->calls, address, 0) : NULL;
    if (row) *effect = (CallEffect){row->text, row->detail};
    return row;
}

bool symbols_jump_target(const Symbols *symbols, uint32_t address, uint32_t number, uint32_t *target) {
    const SymbolRow *row = symbols ? row_at(&symbols->jumps, address, number) : NULL;
    if (row) *target = row->detail;
    return row;
}

const char *symbols_directory(const Symbols *symbols) {
    return symbols ? intern_text(&symbols->strings, symbols->directory) : NULL;
}

Symbols *symbols_create(uint32_t size) {
    Symbols *symbols = malloc(sizeof *symbols);
    if (symbols) *symbols = (Symbols){.size = size, .directory = NO_NAME};
    return symbols;
}

uint32_t symbols_intern(Symbols *symbols, const char *text) {
    size_t length = strlen(text), plain = 0;
    while (text[plain] >= ' ' && text[plain] <= '~') plain++;
    if (plain == length) return intern_add(&symbols->strings, text, length);
    Buffer clean = {0};
    for (size_t i = 0, size; i < length; i += size ? size : 1) {
        size = text_utf8_length(text + i, length - i);
        bool is_control = size && text_is_control(text + i, size);
        buffer_append(&clean, is_control ? "?" : text + i, is_control || !size ? 1 : size);
    }
    uint32_t number = clean.failed ? NO_NAME : intern_add(&symbols->strings, clean.data, clean.size);
    buffer_free(&clean);
    return number;
}

bool symbols_set_directory(Symbols *symbols, const char *directory) {
    symbols->directory = symbols_intern(symbols, directory);
    return symbols->directory != NO_NAME;
}

static const SymbolRow *last_row(const Buffer *rows) {
    return rows->size ? symbol_row(rows, BUFFER_COUNT(rows, SymbolRow) - 1) : NULL;
}

static bool add_row(Symbols *symbols, Buffer *rows, uint32_t address, const char *text, uint32_t detail) {
    SymbolRow row = {address, symbols_intern(symbols, text), detail};
    return row.text != NO_NAME && buffer_append(rows, &row, sizeof row);
}

static bool is_in_order(const Buffer *rows, uint32_t address) {
    return !rows->size || last_row(rows)->address <= address;
}

bool symbols_add_label(Symbols *symbols, Label label) {
    Buffer *rows = &symbols->labels;
    uint32_t function = (uint32_t)symbols_label_count(symbols);
    if (label.local) function = rows->size ? last_row(rows)->detail : NO_NAME;
    return is_in_order(rows, label.address) && add_row(symbols, rows, label.address, label.name, function);
}

bool symbols_add_variable(Symbols *symbols, const char *name, Word index) {
    return add_row(symbols, &symbols->variables, index, name, 0);
}

bool symbols_add_note(Symbols *symbols, uint32_t address, const char *text) {
    return is_in_order(&symbols->notes, address) && add_row(symbols, &symbols->notes, address, text, 0);
}

static bool add_numbers(Buffer *rows, SymbolRow row) {
    return is_in_order(rows, row.address) && buffer_append(rows, &row, sizeof row);
}

bool symbols_add_call(Symbols *symbols, uint32_t address, CallEffect effect) {
    return effect.arguments <= MAX_CALL_WORDS && effect.results <= MAX_CALL_WORDS &&
           add_numbers(&symbols->calls, (SymbolRow){address, effect.arguments, effect.results});
}

bool symbols_add_jump(Symbols *symbols, uint32_t address, uint32_t target) {
    return add_numbers(&symbols->jumps, (SymbolRow){address, 0, target});
}

bool symbols_add_line(Symbols *symbols, uint32_t address, const char *file, uint32_t line) {
    if (!line) file = "";
    if (!is_in_order(&symbols->lines, address)) return false;
    const SymbolRow *last = last_row(&symbols->lines);
    if (last && last->detail == line && strcmp(row_text(symbols, last), file) == 0) return true;
    return add_row(symbols, &symbols->lines, address, file, line);
}

void symbols_free(Symbols *symbols) {
    if (!symbols) return;
    intern_free(&symbols->strings);
    Buffer *rows[] = {&symbols->labels,    &symbols->lines, &symbols->notes,
                      &symbols->variables, &symbols->calls, &symbols->jumps};
    for (size_t i = 0; i < COUNT_OF(rows); i++) buffer_free(rows[i]);
    for (size_t i = 0; i < DEBUG_TABLE_COUNT; i++) buffer_free(&symbols->debug[i]);
    free(symbols);
}
