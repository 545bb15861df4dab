// The sections of a module.
#include "toolchain/wasm/read/module.h"

enum {
    // clang-format off
    SECTION_CUSTOM, SECTION_TYPE, SECTION_IMPORT, SECTION_FUNCTION, SECTION_TABLE, SECTION_MEMORY,
    SECTION_GLOBAL, SECTION_EXPORT, SECTION_START, SECTION_ELEMENT, SECTION_CODE, SECTION_DATA,
    SECTION_DATA_COUNT, SECTION_TAG,
    // clang-format on
    PAGE_BYTES = 65536,
    MAX_PAGES = 65536,
};

static void check_limit(const Reader *reader, uint64_t count, uint32_t limit, const char *what) {
    if (count > limit) reader_fail(reader, "too many %s: the limit is %u", what, limit);
}

static uint32_t read_index(Reader *reader, uint32_t count, const char *what) {
    uint32_t index = reader_unsigned(reader);
    if (index >= count) reader_fail(reader, "there is no %s %u", what, index);
    return index;
}

static WasmFunction *read_function_index(WasmModule *module, Reader *reader) {
    return &module->functions.at[read_index(reader, module->functions.count, "function")];
}

static void read_signature(WasmModule *module, Reader *reader) {
    if (reader_byte(reader) != 0x60) reader_fail(reader, "unsupported feature: types other than functions");
    check_limit(reader, module->signatures.count + 1, WASM_MAX_FUNCTIONS, "types");
    uint32_t count = reader_count(reader);
    check_limit(reader, count, WASM_MAX_PARAMETERS, "parameters");
    char *parameters = NEW(reader->context, char, count + 1);
    for (uint32_t i = 0; i < count; i++) parameters[i] = wasm_read_type(reader);
    Signature *signature = NEW(reader->context, Signature, 1);
    signature->parameters = parameters;
    uint32_t results = reader_unsigned(reader);
    if (results > 1) reader_fail(reader, "unsupported feature: multi-value results");
    if (results) signature->result = wasm_read_type(reader);

    const Signature *first = signature;
    EACH(other, module->signatures)
        if ((*other)->result == signature->result && !strcmp((*other)->parameters, parameters))
            first = *other;
    LIST_ADD(reader->context, module->signatures, first);
}

static void read_function(WasmModule *module, Reader *reader) {
    check_limit(reader, module->functions.count + 1, WASM_MAX_FUNCTIONS, "functions");
    uint32_t index = read_index(reader, module->signatures.count, "type");
    LIST_ADD(reader->context, module->functions, {.signature = module->signatures.at[index]});
}

static void read_import(WasmModule *module, Reader *reader) {
    const char *from = reader_name(reader), *name = reader_name(reader);
    if (reader_byte(reader) != EXTERNAL_FUNCTION)
        reader_fail(reader, "unsupported import %.100s.%.100s: only functions can be imported", from, name);
    read_function(module, reader);
    LIST_LAST(module->functions).import_module = from;
    LIST_LAST(module->functions).import_name = name;
}

// Gives the lower limit.
static uint32_t read_limits(Reader *reader) {
    uint8_t flags = reader_byte(reader);
    if (flags > 1) reader_fail(reader, "unsupported feature: %s memory", flags & 4 ? "64-bit" : "shared");
    uint32_t least = reader_unsigned(reader);
    if (flags && reader_unsigned(reader) < least) reader_fail(reader, "the upper limit is below the lower");
    return least;
}

static void read_table(WasmModule *module, Reader *reader) {
    if (module->has_table) reader_fail(reader, "unsupported feature: multiple tables");
    if (reader_byte(reader) != 0x70) reader_fail(reader, "unsupported feature: reference types");
    module->has_table = true;
    module->table_size = read_limits(reader);
    check_limit(reader, module->table_size, WASM_MAX_TABLE, "table entries");
    module->table = NEW(reader->context, const WasmFunction *, module->table_size);
}

static void read_memory(WasmModule *module, Reader *reader) {
    if (module->has_memory) reader_fail(reader, "unsupported feature: multiple memories");
    module->has_memory = true;
    module->memory_pages = read_limits(reader);
    check_limit(reader, module->memory_pages, MAX_PAGES, "memory pages");
}

static uint64_t read_constant_expression(Reader *reader, char type) {
    Instruction constant = wasm_read_instruction(reader);
    if (constant.info->operation != W_CONST || wasm_read_instruction(reader).info->operation != W_END)
        reader_fail(reader, "unsupported feature: initial values other than one constant");
    if (constant.info->result != type) reader_fail(reader, "an initial value has the wrong type");
    return constant.value;
}

static void read_global(WasmModule *module, Reader *reader) {
    char type = wasm_read_type(reader);
    uint8_t mutability = reader_byte(reader);
    if (mutability > 1) reader_fail(reader, "a global is neither constant nor mutable");
    LIST_ADD(reader->context, module->globals,
             {type, mutability, read_constant_expression(reader, type), NULL});
}

static void read_export(WasmModule *module, Reader *reader) {
    const uint32_t counts[] = {module->functions.count, module->has_table, module->has_memory,
                               module->globals.count};
    const char *name = reader_name(reader);
    uint8_t kind = reader_byte(reader);
    if (kind >= COUNT_OF(counts)) reader_fail(reader, "export %.100s is of an unknown kind", name);
    check_limit(reader, module->exports.count + 1, WASM_MAX_FUNCTIONS, "exports");
    uint32_t index = read_index(reader, counts[kind], "exported item");
    LIST_ADD(reader->context, module->exports, {name, kind, index});
    if (kind == EXTERNAL_FUNCTION && !module->functions.at[index].name)
        module->functions.at[index].name = name;
}

static void read_start(WasmModule *module, Reader *reader) {
    module->start = read_function_index(module, reader);
    if (*module->start->signature->parameters || module->start->signature->result)
        reader_fail(reader, "the start function has parameters or a result");
}

// Gives the position of an element or data segment, and in `count` its length.
static uint32_t read_segment_head(Reader *reader, uint64_t capacity, uint32_t *count) {
    if (reader_unsigned(reader)) reader_fail(reader, "unsupported feature: bulk memory (a passive segment)");
    uint64_t position = read_constant_expression(reader, TYPE_I32);
    *count = reader_count(reader);
    if (position + *count > capacity) reader_fail(reader, "a segment lies outside its table or memory");
    return (uint32_t)position;
}

static void read_element(WasmModule *module, Reader *reader) {
    uint32_t count, first = read_segment_head(reader, module->table_size, &count);
    for (uint32_t i = 0; i < count; i++) module->table[first + i] = read_function_index(module, reader);
}

static void read_data(WasmModule *module, Reader *reader) {
    uint32_t size, address = read_segment_head(reader, (uint64_t)module->memory_pages * PAGE_BYTES, &size);
    LIST_ADD(reader->context, module->segments, {address, reader_take(reader, size)});
}

static const char *read_locals(Reader *body, const char *parameters) {
    LIST(char) types = {0};
    for (; *parameters; parameters++) LIST_ADD(body->context, types, *parameters);
    for (uint32_t groups = reader_count(body); groups; groups--) {
        uint32_t count = reader_unsigned(body);
        check_limit(body, (uint64_t)types.count + count, WASM_MAX_LOCALS, "locals");
        for (char type = wasm_read_type(body); count; count--) LIST_ADD(body->context, types, type);
    }
    LIST_ADD(body->context, types, TYPE_NONE);
    return types.at;
}

static void read_code(WasmModule *module, Reader *reader) {
    module->code_offset = reader->offset;
    uint32_t count = reader_count(reader);
    EACH(function, module->functions) {
        if (function->import_name) continue;
        if (!count--) reader_fail(reader, "there are fewer bodies than functions");
        function->code = reader_take(reader, reader_unsigned(reader));
        check_limit(reader, reader_left(&function->code), WASM_MAX_BODY_BYTES, "bytes in one function");
        function->locals = read_locals(&function->code, function->signature->parameters);
    }
    if (count) reader_fail(reader, "there are more bodies than functions");
}

static void read_names(WasmModule *module, Reader *reader) {
    enum { FUNCTION_NAMES = 1, GLOBAL_NAMES = 7 };
    while (reader_left(reader)) {
        uint8_t kind = reader_byte(reader);
        Reader names = reader_take(reader, reader_unsigned(reader));
        if (kind != FUNCTION_NAMES && kind != GLOBAL_NAMES) continue;
        for (uint32_t count = reader_count(&names); count; count--) {
            const char **name =
                kind == FUNCTION_NAMES
                    ? &read_function_index(module, &names)->name
                    : &module->globals.at[read_index(&names, module->globals.count, "global")].name;
            *name = reader_name(&names);
        }
    }
}

static void read_custom(WasmModule *module, Reader *reader) {
    const char *name = reader_name(reader);
    LIST_LAST(module->sections) = (WasmSection){name, *reader};
    if (!strcmp(name, "name")) read_names(module, reader);
    reader->offset = reader->end;
}

static void read_section(WasmModule *module, uint8_t id, Reader *reader) {
    static void (*const item_readers[SECTION_DATA + 1])(WasmModule *, Reader *) = {
        [SECTION_TYPE] = read_signature, [SECTION_IMPORT] = read_import,   [SECTION_FUNCTION] = read_function,
        [SECTION_TABLE] = read_table,    [SECTION_MEMORY] = read_memory,   [SECTION_GLOBAL] = read_global,
        [SECTION_EXPORT] = read_export,  [SECTION_ELEMENT] = read_element, [SECTION_DATA] = read_data};
    switch (id) {
    case SECTION_CUSTOM: read_custom(module, reader); break;
    case SECTION_START: read_start(module, reader); break;
    case SECTION_CODE: read_code(module, reader); break;
    case SECTION_DATA_COUNT: reader_unsigned(reader); break;
    default:
        for (uint32_t count = reader_count(reader); count; count--) item_readers[id](module, reader);
    }
    if (reader_left(reader)) reader_fail(reader, "section %u has bytes left over", id);
}

static Reader read_header(Context *context, const char *path, const uint8_t *bytes, size_t size) {
    if (size > WASM_MAX_FILE_BYTES)
        context_fail(context, "%s: too large: the limit is %d bytes", path, WASM_MAX_FILE_BYTES);
    if (size < 4 || memcmp(bytes, "\0asm", 4) != 0)
        context_fail(context, "%s: not a WebAssembly module%s", path, size ? "" : ": the file is empty");
    Reader reader = {context, path, bytes, 4, (uint32_t)size};
    uint64_t version = reader_fixed(&reader, 4);
    if (version != 1)
        context_fail(context, "%s: WebAssembly version %u is not supported", path, (unsigned)version);
    return reader;
}

// A stripped module's first global is taken for the stack pointer if it has room for the linker's usual
// stack.
static void recognise_stack_pointer(WasmModule *module) {
    WasmGlobal *first = module->globals.count ? module->globals.at : NULL;
    if (first && !first->name && first->initial % 16 == 0 && first->initial >= PAGE_BYTES &&
        first->initial <= (uint64_t)module->memory_pages * PAGE_BYTES)
        first->name = "__stack_pointer";
}

WasmModule *wasm_read(Context *context, const char *path, const uint8_t *bytes, size_t size) {
    Reader reader = read_header(context, path, bytes, size);
    uint8_t *file = memcpy(NEW(context, uint8_t, size), bytes, size); // to be relocated
    reader.file = file;
    WasmModule *module = NEW(context, WasmModule, 1);
    module->context = context;
    module->path = path;
    for (unsigned last_rank = 0; reader_left(&reader);) {
        uint8_t id = reader_byte(&reader);
        if (id == SECTION_TAG) reader_fail(&reader, "unsupported feature: exception handling");
        if (id > SECTION_TAG) reader_fail(&reader, "section %u is unknown", id);
        unsigned rank = id == SECTION_DATA_COUNT ? 2 * SECTION_CODE - 1 : 2u * id;
        if (rank && rank <= last_rank) reader_fail(&reader, "section %u is out of order", id);
        if (rank) last_rank = rank;
        Reader section = reader_take(&reader, reader_unsigned(&reader));
        LIST_ADD(context, module->sections, {NULL, section});
        read_section(module, id, &section);
    }
    wasm_relocate(module, file);
    EACH(function, module->functions) {
        if (function->import_name) continue;
        if (!function->locals) reader_fail(&reader, "the code section is missing");
        wasm_validate(module, function);
    }
    recognise_stack_pointer(module);
    wasm_read_lines(module);
    return module;
}

Reader wasm_custom_section(const WasmModule *module, const char *name) {
    EACH(section, module->sections)
        if (section->name && !strcmp(section->name, name)) return section->contents;
    return (Reader){.context = module->context, .path = module->path};
}

bool wasm_find_section(Context *context, const char *path, const uint8_t *bytes, size_t size,
                       const char *name, Reader *section) {
    for (Reader reader = read_header(context, path, bytes, size); reader_left(&reader);) {
        uint8_t id = reader_byte(&reader);
        *section = reader_take(&reader, reader_unsigned(&reader));
        if (id == SECTION_CUSTOM && !strcmp(reader_name(section), name)) return true;
    }
    return false;
}

const WasmExport *wasm_find_export(const WasmModule *module, const char *name, ExternalKind kind) {
    EACH(item, module->exports)
        if (item->kind == kind && !strcmp(item->name, name)) return item;
    return NULL;
}
