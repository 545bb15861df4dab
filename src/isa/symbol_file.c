// The symbol file, as docs/formats.md describes it.
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "isa/symbol_table.h"
#include "support/os/file.h"
#include "support/text.h"

enum { SYMBOLS_VERSION = 2, MAX_FILE_BYTES = 64 << 20 };

static bool hash_image(const Image *image, uint64_t *hash) {
    Buffer bytes = {0};
    bool done = image_encode(image, &bytes);
    *hash = hash_bytes(bytes.data, bytes.size);
    buffer_free(&bytes);
    return done;
}

static void append_rows(Buffer *out, const char *kind, const Symbols *symbols, const Buffer *rows) {
    for (size_t i = 0; i < BUFFER_COUNT(rows, SymbolRow); i++) {
        bool local = rows == &symbols->labels && symbols_label(symbols, i).local;
        buffer_printf(out, "%s %" PRIu32 " %s\n", local ? "local" : kind, symbol_row(rows, i)->address,
                      intern_text(&symbols->strings, symbol_row(rows, i)->text));
    }
}

static void append_lines(Buffer *out, const Symbols *symbols) {
    uint32_t file = NO_NAME;
    for (size_t i = 0; i < BUFFER_COUNT(&symbols->lines, SymbolRow); i++) {
        const SymbolRow *row = symbol_row(&symbols->lines, i);
        if (row->detail && row->text != file) {
            file = row->text;
            buffer_printf(out, "file %s\n", intern_text(&symbols->strings, file));
        }
        buffer_printf(out, "line %" PRIu32 " %" PRIu32 "\n", row->address, row->detail);
    }
}

static void append_calls_and_jumps(Buffer *out, const Symbols *symbols) {
    for (size_t i = 0; i < BUFFER_COUNT(&symbols->calls, SymbolRow); i++) {
        const SymbolRow *row = symbol_row(&symbols->calls, i);
        buffer_printf(out, "call %" PRIu32 " %" PRIu32 " %" PRIu32 "\n", row->address, row->text,
                      row->detail);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&symbols->jumps, SymbolRow); i++) {
        const SymbolRow *row = symbol_row(&symbols->jumps, i);
        buffer_printf(out, "jump %" PRIu32 " %" PRIu32 "\n", row->address, row->detail);
    }
}

bool symbols_encode(const Symbols *symbols, const Image *image, Buffer *text) {
    uint64_t hash;
    if (!hash_image(image, &hash)) return false;
    buffer_printf(text, "nopsym %d\nimage 0x%016" PRIx64 "\n", SYMBOLS_VERSION, hash);
    if (symbols_directory(symbols)) buffer_printf(text, "directory %s\n", symbols_directory(symbols));
    append_rows(text, "label", symbols, &symbols->labels);
    append_rows(text, "variable", symbols, &symbols->variables);
    append_rows(text, "note", symbols, &symbols->notes);
    append_lines(text, symbols);
    append_calls_and_jumps(text, symbols);
    debug_encode(symbols, text);
    buffer_printf(text, "end\n");
    return !text->failed;
}

typedef struct Reader {
    const char *name;
    char *rest;         // the lines not yet read
    char *fields;       // what is left of the current line
    const char *source; // from the last "file" record
    unsigned line;
} Reader;

static const char *next_field(Reader *reader) {
    return reader->fields ? strsep(&reader->fields, " ") : "";
}

// Moves to the next line and gives its first field, or NULL at the end. Blanks that end a line do not count.
static const char *next_record(Reader *reader) {
    if (!reader->rest || !*reader->rest) return NULL;
    reader->fields = strsep(&reader->rest, "\n");
    reader->line++;
    for (char *end = strchr(reader->fields, '\0'); end > reader->fields && strchr(" \t", end[-1]);)
        *--end = '\0';
    return next_field(reader);
}

static bool read_numbered(Reader *reader, const char *kind, uint64_t *number) {
    const char *found = next_record(reader);
    return found && strcmp(found, kind) == 0 && text_to_number(next_field(reader), UINT64_MAX, number);
}

static bool read_heading(Reader *reader, const Image *image, Error *error) {
    uint64_t version, hash, expected;
    if (!read_numbered(reader, "nopsym", &version) || version == 0)
        return FAIL(error, "%s: not a symbol file", reader->name);
    if (version > SYMBOLS_VERSION)
        return FAIL(error, "%s: symbol file of version %" PRIu64 ", but this release reads up to version %d",
                    reader->name, version, SYMBOLS_VERSION);
    if (!read_numbered(reader, "image", &hash)) return FAIL(error, "%s:2: damaged symbol file", reader->name);
    if (!hash_image(image, &expected)) return FAIL(error, "%s: out of memory", reader->name);
    return hash == expected ||
           FAIL(error, "%s: stale symbol file: it belongs to another image", reader->name);
}

static bool read_word(Reader *reader, uint32_t *word) {
    uint64_t number = 0;
    bool done = text_to_number(next_field(reader), UINT32_MAX, &number);
    *word = (uint32_t)number;
    return done;
}

// A record that goes on with numbers after its address.
static bool read_numbers(Reader *reader, const char *kind, uint32_t address, Symbols *symbols) {
    uint32_t first, second;
    if (!read_word(reader, &first)) return false;
    if (strcmp(kind, "call") == 0)
        return read_word(reader, &second) && !reader->fields &&
               symbols_add_call(symbols, address, (CallEffect){first, second});
    if (reader->fields) return false;
    if (strcmp(kind, "jump") == 0) return symbols_add_jump(symbols, address, first);
    return strcmp(kind, "line") == 0 && (reader->source || !first) &&
           symbols_add_line(symbols, address, reader->source, first);
}

static const char *final_text(const Reader *reader) {
    return reader->fields ? reader->fields : "";
}

static bool read_record(Reader *reader, const char *kind, Symbols *symbols) {
    if (strcmp(kind, "directory") == 0) return symbols_set_directory(symbols, final_text(reader));
    if (strcmp(kind, "file") == 0) {
        reader->source = final_text(reader);
        return true;
    }
    DebugTable table = debug_table_named(kind);
    if (table < DEBUG_TABLE_COUNT) return debug_decode_record(symbols, table, reader->fields);
    uint32_t address;
    if (!read_word(reader, &address)) return false;
    const char *text = final_text(reader);
    if (!*text && strcmp(kind, "note") != 0) return false;
    if (strcmp(kind, "label") == 0) return symbols_add_label(symbols, (Label){text, address, false});
    if (strcmp(kind, "local") == 0) return symbols_add_label(symbols, (Label){text, address, true});
    if (strcmp(kind, "variable") == 0) return symbols_add_variable(symbols, text, address);
    if (strcmp(kind, "note") == 0) return symbols_add_note(symbols, address, text);
    return read_numbers(reader, kind, address, symbols);
}

static bool read_records(Reader *reader, Symbols *symbols, Error *error) {
    for (const char *kind; (kind = next_record(reader));) {
        if (strcmp(kind, "end") == 0)
            return debug_is_consistent(symbols) ||
                   FAIL(error, "%s: damaged symbol file: its records do not fit together", reader->name);
        if (!read_record(reader, kind, symbols))
            return FAIL(error, "%s:%u: damaged symbol file", reader->name, reader->line);
    }
    return FAIL(error, "%s: truncated symbol file", reader->name);
}

bool symbols_decode(const char *name, const void *bytes, size_t size, const Image *image, Symbols **symbols,
                    Error *error) {
    Buffer text = {0};
    *symbols = symbols_create(4 * image->count);
    bool done =
        *symbols ? text_decode(name, bytes, size, &text, error) : FAIL(error, "%s: out of memory", name);
    Reader reader = {.name = name, .rest = *buffer_text(&text) ? text.data : NULL};
    done = done && read_heading(&reader, image, error) && read_records(&reader, *symbols, error);
    buffer_free(&text);
    if (done) return true;
    symbols_free(*symbols);
    *symbols = NULL;
    return false;
}

bool symbols_path_beside(const char *image_path, Buffer *path) {
    size_t stem = strlen(image_path) - (file_has_suffix(image_path, ".nop") ? strlen(".nop") : 0);
    return buffer_append(path, image_path, stem) && buffer_printf(path, ".sym");
}

bool symbols_read_beside(const char *image_path, const Image *image, Symbols **symbols, Error *error) {
    Buffer path = {0}, bytes = {0};
    *symbols = NULL;
    bool done = symbols_path_beside(image_path, &path) || FAIL(error, "%s: out of memory", image_path);
    const char *name = buffer_text(&path);
    if (done && access(name, F_OK) == 0)
        done = file_read(name, MAX_FILE_BYTES, &bytes, error) &&
               symbols_decode(name, bytes.data, bytes.size, image, symbols, error);
    buffer_free(&path);
    buffer_free(&bytes);
    return done;
}
