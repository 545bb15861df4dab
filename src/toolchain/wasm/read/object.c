#include "toolchain/wasm/read/object.h"

#include "support/file.h"
#include "toolchain/wasm/read/module.h"

enum {
    SUBSECTION_SYMBOLS = 8,
    SYMBOL_DATA = 1,
    SYMBOL_SECTION = 3,
    FLAG_WEAK = 0x01,
    FLAG_LOCAL = 0x02,
    FLAG_UNDEFINED = 0x10,
    FLAG_NAMED = 0x40,
    MAGIC_BYTES = 8,
    HEADER_BYTES = 60,
};

static Reader linking_section(Context *context, const char *path, const Buffer *file) {
    Reader section;
    if (!wasm_find_section(context, path, file->data, file->size, "linking", &section))
        context_fail(context, "%s: not an object file", path);
    return section;
}

static void check_object(Context *context, void *file) {
    linking_section(context, "", file);
}

bool wasm_is_object(const Buffer *file) {
    Error ignored; // whoever goes on to read the file reports it
    return context_run(check_object, (void *)file, &ignored);
}

typedef struct Definition {
    const char *name;
    size_t member_offset; // from the first member
} Definition;

typedef struct Packer {
    Member *members;
    size_t count;
    Buffer *archive;
    LIST(Definition) definitions;
} Packer;

// Gives the symbol's name if other files can use it, else NULL.
static const char *weaken_symbol(Reader *table, uint8_t *file) {
    uint8_t kind = reader_byte(table), *low_flags = file + table->offset;
    uint32_t flags = reader_unsigned(table);
    bool is_defined = !(flags & FLAG_UNDEFINED);
    if (kind != SYMBOL_DATA) reader_unsigned(table); // an index
    if (kind == SYMBOL_SECTION || (kind != SYMBOL_DATA && !is_defined && !(flags & FLAG_NAMED))) return NULL;
    const char *name = reader_name(table);
    for (int field = 0; kind == SYMBOL_DATA && is_defined && field < 3; field++) reader_unsigned(table);
    if (!is_defined || flags & FLAG_LOCAL) return NULL;
    if (strncmp(name, "__", 2) != 0) *low_flags |= FLAG_WEAK;
    return name;
}

static void gather_definitions(Context *context, Packer *packer, Member *member, size_t member_offset) {
    Reader section = linking_section(context, member->path, &member->contents);
    reader_unsigned(&section); // the version
    while (reader_left(&section)) {
        uint8_t kind = reader_byte(&section);
        Reader table = reader_take(&section, reader_unsigned(&section));
        for (uint32_t count = kind == SUBSECTION_SYMBOLS ? reader_count(&table) : 0; count; count--) {
            const char *name = weaken_symbol(&table, member->contents.data);
            if (name) LIST_ADD(context, packer->definitions, {name, member_offset});
        }
    }
}

static size_t padded(size_t size) {
    return HEADER_BYTES + size + size % 2;
}

static void begin_member(Context *context, Buffer *archive, const char *name, size_t size) {
    if (archive->size % 2) buffer_printf(archive, "\n");
    buffer_printf(archive, "%-16s%-12d%-6d%-6d%-8d%-10zu`\n", context_printf(context, "%.15s/", name), 0, 0,
                  0, 644, size);
}

static void add_big_endian(Buffer *archive, size_t number) {
    for (int shift = 24; shift >= 0; shift -= 8)
        buffer_append(archive, &(uint8_t){(uint8_t)(number >> shift)}, 1);
}

static void pack(Context *context, void *closure) {
    Packer *packer = closure;
    Buffer *archive = packer->archive;
    size_t offset = 0, index_size = 4;
    for (Member *member = packer->members; member < packer->members + packer->count; member++) {
        gather_definitions(context, packer, member, offset);
        offset += padded(member->contents.size);
    }
    EACH(definition, packer->definitions) index_size += 4 + strlen(definition->name) + 1;

    buffer_printf(archive, "!<arch>\n");
    begin_member(context, archive, "", index_size);
    add_big_endian(archive, packer->definitions.count);
    EACH(definition, packer->definitions)
        add_big_endian(archive, MAGIC_BYTES + padded(index_size) + definition->member_offset);
    EACH(definition, packer->definitions)
        buffer_append(archive, definition->name, strlen(definition->name) + 1);
    for (const Member *member = packer->members; member < packer->members + packer->count; member++) {
        begin_member(context, archive, file_base_name(member->path), member->contents.size);
        buffer_append(archive, member->contents.data, member->contents.size);
    }
    if (archive->size % 2) buffer_printf(archive, "\n");
    if (archive->failed) context_fail(context, "out of memory");
}

bool wasm_pack_library(Member *members, size_t count, Buffer *archive, Error *error) {
    return context_run(pack, &(Packer){.members = members, .count = count, .archive = archive}, error);
}
