// The linker lays out constants, then variables, from FIRST_STATIC_ADDRESS up. This moves the constants below
// address 0, and the variables down to fill the gap. It also notes which numbers are addresses, and of what.
#include <stdlib.h>

#include "toolchain/wasm/read/linking.h"
#include "toolchain/wasm/read/module.h"

enum { RELOCATION_UNSIGNED = 3, RELOCATION_SIGNED = 4, RELOCATION_WORD = 5, PADDED_BYTES = 5 };

typedef struct Relocator {
    WasmModule *module;
    uint8_t *file;
    Linking linking;
    uint32_t constants_end, static_end; // as linked
    uint32_t constant_shift, variable_shift;
    DataObject **objects; // by symbol
} Relocator;

static uint32_t alignment_of(const LinkSegment *segment) {
    enum { MAX_LOGARITHM = 16 };
    return 1u << (segment->alignment < MAX_LOGARITHM ? segment->alignment : MAX_LOGARITHM);
}

static void plan_shifts(Relocator *relocator) {
    WasmModule *module = relocator->module;
    const LinkSegment *first = relocator->linking.segments.at;
    if (!first || strcmp(first->name, ".rodata") != 0 || !module->segments.count) return;
    module->constants = module->segments.at;
    uint32_t end = module->constants->address + reader_left(&module->constants->bytes), alignment = 4;
    for (uint32_t i = 1; i < relocator->linking.segments.count; i++)
        if (alignment_of(first + i) > alignment) alignment = alignment_of(first + i);
    relocator->constants_end = end;
    relocator->variable_shift = (end - FIRST_STATIC_ADDRESS) / alignment * alignment;
    alignment = alignment_of(first) > 4 ? alignment_of(first) : 4;
    // A pointer just past the last constant must not be null.
    relocator->constant_shift = (end + alignment) / alignment * alignment;
}

static uint32_t shift_of(const Relocator *relocator, uint32_t address) {
    return address < relocator->constants_end ? relocator->constant_shift : relocator->variable_shift;
}

// A program may walk through a section of its own from one variable to the next.
static bool is_in_own_section(const Relocator *relocator, const LinkSymbol *symbol) {
    if (!strncmp(symbol->name, "__start_", 8) || !strncmp(symbol->name, "__stop_", 7)) return true;
    if (symbol->segment >= relocator->linking.segments.count) return false;
    const char *name = relocator->linking.segments.at[symbol->segment].name;
    return strcmp(name, ".rodata") != 0 && strcmp(name, ".data") != 0 && strcmp(name, ".bss") != 0;
}

static DataObject *object_of(Relocator *relocator, uint32_t index, uint32_t address) {
    if (relocator->objects[index]) return relocator->objects[index];
    Context *context = relocator->module->context;
    const LinkSymbol *symbol = &relocator->linking.symbols.at[index];
    DataObject *object = relocator->objects[index] = NEW(context, DataObject, 1);
    *object = (DataObject){.name = symbol->name,
                           .address = address - shift_of(relocator, address),
                           .size = symbol->size,
                           .is_constant = address < relocator->constants_end,
                           .is_in_own_section = is_in_own_section(relocator, symbol)};
    LIST_ADD(context, relocator->module->objects, object);
    return object;
}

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

static void apply(Relocator *relocator, Reader *entries, const WasmSection *section) {
    uint8_t type = reader_byte(entries);
    uint32_t offset = reader_unsigned(entries), index = reader_unsigned(entries);
    uint32_t addend = has_addend(type) ? (uint32_t)reader_signed(entries, 64) : 0;
    if (type < RELOCATION_UNSIGNED || type > RELOCATION_WORD) return;
    Reader field = section->contents;
    reader_take(&field, offset);
    field = reader_take(&field, type == RELOCATION_WORD ? 4 : PADDED_BYTES);
    uint32_t value = read_field(relocator->file + field.offset, type), address = value - addend;
    // Debugging information also speaks of data that the linker has dropped.
    if (section->name && (address < FIRST_STATIC_ADDRESS || address > relocator->static_end)) return;
    if (!section->name) {
        const LinkSymbol *symbol =
            index < relocator->linking.symbols.count ? &relocator->linking.symbols.at[index] : NULL;
        if (!symbol || symbol->kind != SYMBOL_DATA) reader_fail(entries, "a relocation names no data");
        if (symbol->flags & SYMBOL_UNDEFINED) return;
        LIST_ADD(entries->context, relocator->module->references,
                 {field.offset, object_of(relocator, index, address)});
    }
    write_field(relocator->file + field.offset, type, value - shift_of(relocator, address));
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
    Relocator relocator = {module, file, linking_read(linking), .static_end = (uint32_t)*heap_base};
    relocator.objects = NEW(module->context, DataObject *, relocator.linking.symbols.count);
    plan_shifts(&relocator);
    EACH(section, module->sections) {
        if (!section->name || strncmp(section->name, "reloc.", 6) != 0) continue;
        Reader entries = section->contents;
        uint32_t target = reader_unsigned(&entries);
        if (target >= module->sections.count) reader_fail(&entries, "there is no section %u", target);
        for (uint32_t count = reader_count(&entries); count; count--)
            apply(&relocator, &entries, &module->sections.at[target]);
    }
    EACH(segment, module->segments) segment->address -= shift_of(&relocator, segment->address);
    *heap_base -= relocator.variable_shift;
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
