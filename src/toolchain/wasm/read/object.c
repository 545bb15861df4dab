#include "toolchain/wasm/read/object.h"

#include "support/os/file.h"
#include "toolchain/wasm/read/linking.h"
#include "toolchain/wasm/read/module.h"

enum { MAGIC_BYTES = 8, HEADER_BYTES = 60 };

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

static void append_unsigned(Buffer *file, size_t number) {
    for (; number > 127; number >>= 7) buffer_append(file, &(uint8_t){(uint8_t)(number | 128)}, 1);
    buffer_append(file, &(uint8_t){(uint8_t)number}, 1);
}

static void append_name(Buffer *file, const char *name) {
    append_unsigned(file, strlen(name));
    buffer_append(file, name, strlen(name));
}

static void mark_unoptimised(Context *context, void *object) {
    Linking linking = linking_read(linking_section(context, "clang's output", object));
    Buffer section = {0};
    append_name(&section, UNOPTIMISED_SECTION);
    EACH(symbol, linking.symbols)
        if (symbol->kind == SYMBOL_FUNCTION && !(symbol->flags & SYMBOL_UNDEFINED))
            append_name(&section, symbol->name);
    append_unsigned(object, 0); // a custom section
    append_unsigned(object, section.size);
    bool done = !section.failed && buffer_append(object, section.data, section.size);
    buffer_free(&section);
    if (!done) context_fail(context, "out of memory");
}

bool wasm_mark_unoptimised(Buffer *object, Error *error) {
    return context_run(mark_unoptimised, object, error);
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

static void gather_definitions(Context *context, Packer *packer, Member *member, size_t member_offset) {
    Linking linking = linking_read(linking_section(context, member->path, &member->contents));
    uint8_t *file = member->contents.data;
    EACH(symbol, linking.symbols) {
        if (!symbol->name || symbol->flags & (SYMBOL_UNDEFINED | SYMBOL_LOCAL)) continue;
        if (strncmp(symbol->name, "__", 2) != 0) file[symbol->flags_offset] |= SYMBOL_WEAK;
        LIST_ADD(context, packer->definitions, {symbol->name, member_offset});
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
