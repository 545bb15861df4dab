// Moves static data to where data_layout.h says, and notes which numbers are addresses, and of what.
#include <stdlib.h>

#include "toolchain/wasm/read/data_layout.h"

enum { RELOCATION_UNSIGNED = 3, RELOCATION_SIGNED = 4, RELOCATION_WORD = 5, PADDED_BYTES = 5 };

// A number in the file that is a symbol's address plus an addend.
typedef struct Relocation {
    uint8_t type;
    uint32_t offset, address; // in the file; of the symbol, as linked
    const LinkSymbol *symbol; // NULL in debugging information
    const Piece *piece;       // NULL for the end of the static data
} Relocation;

typedef struct Relocator {
    WasmModule *module;
    uint8_t *file;
    Linking linking;
    DataLayout layout;
    uint32_t linked_end;
    LIST(Relocation) relocations;
    DataObject **objects; // by symbol
} Relocator;

static uint32_t read_field(const uint8_t *field, uint8_t type) {
    uint32_t value = 0;
    for (unsigned i = 0; i < (type == RELOCATION_WORD ? 4 : PADDED_BYTES); i++)
        value |= type == RELOCATION_WORD ? (uint32_t)field[i] << 8 * i : (field[i] & 127u) << 7 * i;
    return value;
}

static void write_field(uint8_t *field, uint8_t type, uint32_t value) {
    uint64_t wide = type == RELOCATION_SIGNED ? (uint64_t)(int32_t)value : value;
    for (unsigned i = 0; i < (type == RELOCATION_WORD ? 4 : PADDED_BYTES); i++)
        field[i] =
            (uint8_t)(type == RELOCATION_WORD ? wide >> 8 * i
                                              : (wide >> 7 * i & 127) | (i + 1 < PADDED_BYTES ? 128u : 0));
}

static bool has_addend(uint8_t type) {
    enum { TYPES = 1 << 3 | 1 << 4 | 1 << 5 | 1 << 8 | 1 << 9 | 1 << 11 | 15 << 14 | 7 << 21 | 1 << 25 };
    return type < 32 && TYPES >> type & 1;
}

// The end of a section belongs to it, though it is the address of what follows.
static Piece *piece_for(const Relocator *relocator, const LinkSymbol *symbol, uint32_t address) {
    if (symbol && !strcmp(symbol->name, "__heap_base")) return NULL;
    return layout_piece_at(&relocator->layout, address - (symbol && !strncmp(symbol->name, "__stop_", 7)));
}

static void read_relocation(Relocator *relocator, Reader *entries, const WasmSection *section) {
    uint8_t type = reader_byte(entries);
    uint32_t offset = reader_unsigned(entries), index = reader_unsigned(entries);
    uint32_t addend = has_addend(type) ? (uint32_t)reader_signed(entries, 64) : 0;
    if (type < RELOCATION_UNSIGNED || type > RELOCATION_WORD) return;
    Reader field = section->contents;
    reader_take(&field, offset);
    field = reader_take(&field, type == RELOCATION_WORD ? 4 : PADDED_BYTES);
    uint32_t address = read_field(relocator->file + field.offset, type) - addend;
    const LinkSymbol *symbol = NULL;
    if (section->name) { // debugging information, which also speaks of data that the linker has dropped
        if (address < FIRST_STATIC_ADDRESS || address > relocator->linked_end) return;
    } else {
        symbol = index < relocator->linking.symbols.count ? &relocator->linking.symbols.at[index] : NULL;
        if (!symbol || symbol->kind != SYMBOL_DATA) reader_fail(entries, "a relocation names no data");
        if (symbol->flags & SYMBOL_UNDEFINED) return;
    }
    Piece *piece = piece_for(relocator, symbol, address);
    if (piece && type != RELOCATION_WORD) piece->mentions++;
    LIST_ADD(entries->context, relocator->relocations, {type, field.offset, address, symbol, piece});
}

static void read_relocations(Relocator *relocator) {
    const WasmModule *module = relocator->module;
    EACH(section, module->sections) {
        if (!section->name || strncmp(section->name, "reloc.", 6) != 0) continue;
        Reader entries = section->contents;
        uint32_t target = reader_unsigned(&entries);
        if (target >= module->sections.count) reader_fail(&entries, "there is no section %u", target);
        for (uint32_t count = reader_count(&entries); count; count--)
            read_relocation(relocator, &entries, &module->sections.at[target]);
    }
}

static void apply(Relocator *relocator, const Relocation *relocation) {
    WasmModule *module = relocator->module;
    const Piece *piece = relocation->piece;
    uint32_t address = piece ? relocation->address - piece->linked + piece->address : relocator->layout.end;
    uint8_t *field = relocator->file + relocation->offset;
    write_field(field, relocation->type, read_field(field, relocation->type) - relocation->address + address);
    if (!relocation->symbol) return;
    DataObject **object = &relocator->objects[relocation->symbol - relocator->linking.symbols.at];
    if (!*object) {
        *object = NEW(module->context, DataObject, 1);
        **object = (DataObject){.name = relocation->symbol->name,
                                .address = address,
                                .size = relocation->symbol->size,
                                .is_constant = piece && piece->is_constant,
                                .is_in_own_section = piece && piece->is_own_section};
        LIST_ADD(module->context, module->objects, *object);
    }
    LIST_ADD(module->context, module->references, {relocation->offset, *object});
}

static int by_offset(const void *first, const void *second) {
    const DataReference *a = first, *b = second;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

static int by_address(const void *first, const void *second) {
    const DataObject *a = *(DataObject *const *)first, *b = *(DataObject *const *)second;
    return ((int32_t)a->address > (int32_t)b->address) - ((int32_t)a->address < (int32_t)b->address);
}

void wasm_relocate(WasmModule *module, uint8_t *file) {
    const WasmExport *end = wasm_find_export(module, "__heap_base", EXTERNAL_GLOBAL);
    Reader linking = wasm_custom_section(module, "linking");
    if (!end || !reader_left(&linking)) return;
    uint64_t *heap_base = &module->globals.at[end->index].initial;
    Relocator relocator = {
        .module = module, .file = file, .linking = linking_read(linking), .linked_end = (uint32_t)*heap_base};
    relocator.objects = NEW(module->context, DataObject *, relocator.linking.symbols.count);
    relocator.layout = layout_find_pieces(module, &relocator.linking);
    read_relocations(&relocator);
    layout_place(&relocator.layout, module);
    EACH(relocation, relocator.relocations) apply(&relocator, relocation);
    *heap_base = relocator.layout.end;
    module->is_relocated = true;
    if (!module->references.count) return;
    qsort(module->references.at, module->references.count, sizeof(DataReference), by_offset);
    qsort((void *)module->objects.at, module->objects.count, sizeof(DataObject *), by_address);
    for (uint32_t i = 0; i < module->objects.count; i++) module->objects.at[i]->index = i;
}

const DataObject *wasm_object_referenced_at(const WasmModule *module, uint32_t offset) {
    if (!module->references.count) return NULL;
    const DataReference *found = bsearch(&(DataReference){.offset = offset}, module->references.at,
                                         module->references.count, sizeof *found, by_offset);
    return found ? found->object : NULL;
}
