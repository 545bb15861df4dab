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

static void check_limit(const Cursor *cursor, uint64_t count, uint32_t limit, const char *what) {
    if (count > limit) cursor_fail(cursor, "too many %s: the limit is %u", what, limit);
}

static uint32_t read_index(Cursor *cursor, uint32_t count, const char *what) {
    uint32_t index = cursor_unsigned(cursor);
    if (index >= count) cursor_fail(cursor, "there is no %s %u", what, index);
    return index;
}

static WasmFunction *read_function_index(WasmModule *module, Cursor *cursor) {
    return &module->functions.at[read_index(cursor, module->functions.count, "function")];
}

static void read_signature(WasmModule *module, Cursor *cursor) {
    if (cursor_byte(cursor) != 0x60) cursor_fail(cursor, "unsupported feature: types other than functions");
    check_limit(cursor, module->signatures.count + 1, WASM_MAX_FUNCTIONS, "types");
    uint32_t count = cursor_count(cursor);
    check_limit(cursor, count, WASM_MAX_PARAMETERS, "parameters");
    char *parameters = NEW(cursor->job, char, count + 1);
    for (uint32_t i = 0; i < count; i++) parameters[i] = wasm_read_type(cursor);
    Signature *signature = NEW(cursor->job, Signature, 1);
    signature->parameters = parameters;
    uint32_t results = cursor_unsigned(cursor);
    if (results > 1) cursor_fail(cursor, "unsupported feature: multi-value results");
    if (results) signature->result = wasm_read_type(cursor);

    const Signature *first = signature;
    EACH(other, module->signatures)
        if ((*other)->result == signature->result && !strcmp((*other)->parameters, parameters))
            first = *other;
    LIST_ADD(cursor->job, module->signatures, first);
}

static void read_function(WasmModule *module, Cursor *cursor) {
    check_limit(cursor, module->functions.count + 1, WASM_MAX_FUNCTIONS, "functions");
    uint32_t index = read_index(cursor, module->signatures.count, "type");
    LIST_ADD(cursor->job, module->functions, {.signature = module->signatures.at[index]});
}

static void read_import(WasmModule *module, Cursor *cursor) {
    const char *from = cursor_name(cursor), *name = cursor_name(cursor);
    if (cursor_byte(cursor) != EXTERNAL_FUNCTION)
        cursor_fail(cursor, "unsupported import %.100s.%.100s: only functions can be imported", from, name);
    read_function(module, cursor);
    LIST_LAST(module->functions).import_module = from;
    LIST_LAST(module->functions).import_name = name;
}

// Gives the lower limit.
static uint32_t read_limits(Cursor *cursor) {
    uint8_t flags = cursor_byte(cursor);
    if (flags > 1) cursor_fail(cursor, "unsupported feature: %s memory", flags & 4 ? "64-bit" : "shared");
    uint32_t least = cursor_unsigned(cursor);
    if (flags && cursor_unsigned(cursor) < least) cursor_fail(cursor, "the upper limit is below the lower");
    return least;
}

static void read_table(WasmModule *module, Cursor *cursor) {
    if (module->has_table) cursor_fail(cursor, "unsupported feature: multiple tables");
    if (cursor_byte(cursor) != 0x70) cursor_fail(cursor, "unsupported feature: reference types");
    module->has_table = true;
    module->table_size = read_limits(cursor);
    check_limit(cursor, module->table_size, WASM_MAX_TABLE, "table entries");
    module->table = NEW(cursor->job, const WasmFunction *, module->table_size);
}

static void read_memory(WasmModule *module, Cursor *cursor) {
    if (module->has_memory) cursor_fail(cursor, "unsupported feature: multiple memories");
    module->has_memory = true;
    module->memory_pages = read_limits(cursor);
    check_limit(cursor, module->memory_pages, MAX_PAGES, "memory pages");
}

static uint64_t read_constant_expression(Cursor *cursor, char type) {
    Instruction constant = wasm_read_instruction(cursor);
    if (constant.info->operation != W_CONST || wasm_read_instruction(cursor).info->operation != W_END)
        cursor_fail(cursor, "unsupported feature: initial values other than one constant");
    if (constant.info->result != type) cursor_fail(cursor, "an initial value has the wrong type");
    return constant.value;
}

static void read_global(WasmModule *module, Cursor *cursor) {
    char type = wasm_read_type(cursor);
    uint8_t mutability = cursor_byte(cursor);
    if (mutability > 1) cursor_fail(cursor, "a global is neither constant nor mutable");
    LIST_ADD(cursor->job, module->globals, {type, mutability, read_constant_expression(cursor, type), NULL});
}

static void read_export(WasmModule *module, Cursor *cursor) {
    const uint32_t counts[] = {module->functions.count, module->has_table, module->has_memory,
                               module->globals.count};
    const char *name = cursor_name(cursor);
    uint8_t kind = cursor_byte(cursor);
    if (kind >= COUNT_OF(counts)) cursor_fail(cursor, "export %.100s is of an unknown kind", name);
    check_limit(cursor, module->exports.count + 1, WASM_MAX_FUNCTIONS, "exports");
    uint32_t index = read_index(cursor, counts[kind], "exported item");
    LIST_ADD(cursor->job, module->exports, {name, kind, index});
    if (kind == EXTERNAL_FUNCTION && !module->functions.at[index].name)
        module->functions.at[index].name = name;
}

static void read_start(WasmModule *module, Cursor *cursor) {
    module->start = read_function_index(module, cursor);
    if (*module->start->signature->parameters || module->start->signature->result)
        cursor_fail(cursor, "the start function has parameters or a result");
}

// Gives the position of an element or data segment, and in `count` its length.
static uint32_t read_segment_head(Cursor *cursor, uint64_t capacity, uint32_t *count) {
    if (cursor_unsigned(cursor)) cursor_fail(cursor, "unsupported feature: bulk memory (a passive segment)");
    uint64_t position = read_constant_expression(cursor, TYPE_I32);
    *count = cursor_count(cursor);
    if (position + *count > capacity) cursor_fail(cursor, "a segment lies outside its table or memory");
    return (uint32_t)position;
}

static void read_element(WasmModule *module, Cursor *cursor) {
    uint32_t count, first = read_segment_head(cursor, module->table_size, &count);
    for (uint32_t i = 0; i < count; i++) module->table[first + i] = read_function_index(module, cursor);
}

static void read_data(WasmModule *module, Cursor *cursor) {
    uint32_t size, address = read_segment_head(cursor, (uint64_t)module->memory_pages * PAGE_BYTES, &size);
    LIST_ADD(cursor->job, module->segments, {address, cursor_take(cursor, size)});
}

static const char *read_locals(Cursor *body, const char *parameters) {
    LIST(char) types = {0};
    for (; *parameters; parameters++) LIST_ADD(body->job, types, *parameters);
    for (uint32_t groups = cursor_count(body); groups; groups--) {
        uint32_t count = cursor_unsigned(body);
        check_limit(body, (uint64_t)types.count + count, WASM_MAX_LOCALS, "locals");
        for (char type = wasm_read_type(body); count; count--) LIST_ADD(body->job, types, type);
    }
    LIST_ADD(body->job, types, TYPE_NONE);
    return types.at;
}

static void read_code(WasmModule *module, Cursor *cursor) {
    module->code_offset = cursor->offset;
    uint32_t count = cursor_count(cursor);
    EACH(function, module->functions) {
        if (function->import_name) continue;
        if (!count--) cursor_fail(cursor, "there are fewer bodies than functions");
        function->code = cursor_take(cursor, cursor_unsigned(cursor));
        check_limit(cursor, cursor_left(&function->code), WASM_MAX_BODY_BYTES, "bytes in one function");
        function->locals = read_locals(&function->code, function->signature->parameters);
        wasm_validate(module, function);
    }
    if (count) cursor_fail(cursor, "there are more bodies than functions");
}

static void read_names(WasmModule *module, Cursor *cursor) {
    enum { FUNCTION_NAMES = 1, GLOBAL_NAMES = 7 };
    while (cursor_left(cursor)) {
        uint8_t kind = cursor_byte(cursor);
        Cursor names = cursor_take(cursor, cursor_unsigned(cursor));
        if (kind != FUNCTION_NAMES && kind != GLOBAL_NAMES) continue;
        for (uint32_t count = cursor_count(&names); count; count--) {
            const char **name =
                kind == FUNCTION_NAMES
                    ? &read_function_index(module, &names)->name
                    : &module->globals.at[read_index(&names, module->globals.count, "global")].name;
            *name = cursor_name(&names);
        }
    }
}

static void read_custom(WasmModule *module, Cursor *cursor) {
    const char *name = cursor_name(cursor);
    if (!strcmp(name, "name")) read_names(module, cursor);
    if (!strcmp(name, ".debug_line")) module->debug_line = *cursor;
    if (!strcmp(name, ".debug_line_str")) module->debug_line_str = *cursor;
    if (!strcmp(name, ".debug_str")) module->debug_str = *cursor;
    cursor->offset = cursor->end;
}

static void read_section(WasmModule *module, uint8_t id, Cursor *cursor) {
    static void (*const item_readers[SECTION_DATA + 1])(WasmModule *, Cursor *) = {
        [SECTION_TYPE] = read_signature, [SECTION_IMPORT] = read_import,   [SECTION_FUNCTION] = read_function,
        [SECTION_TABLE] = read_table,    [SECTION_MEMORY] = read_memory,   [SECTION_GLOBAL] = read_global,
        [SECTION_EXPORT] = read_export,  [SECTION_ELEMENT] = read_element, [SECTION_DATA] = read_data};
    switch (id) {
    case SECTION_CUSTOM: read_custom(module, cursor); break;
    case SECTION_START: read_start(module, cursor); break;
    case SECTION_CODE: read_code(module, cursor); break;
    case SECTION_DATA_COUNT: cursor_unsigned(cursor); break;
    default:
        for (uint32_t count = cursor_count(cursor); count; count--) item_readers[id](module, cursor);
    }
    if (cursor_left(cursor)) cursor_fail(cursor, "section %u has bytes left over", id);
}

static Cursor read_header(Job *job, const char *path, const uint8_t *bytes, size_t size) {
    if (size > WASM_MAX_FILE_BYTES)
        job_fail(job, "%s: too large: the limit is %d bytes", path, WASM_MAX_FILE_BYTES);
    if (size < 4 || memcmp(bytes, "\0asm", 4) != 0)
        job_fail(job, "%s: not a WebAssembly module%s", path, size ? "" : ": the file is empty");
    Cursor cursor = {job, path, bytes, 4, (uint32_t)size};
    uint64_t version = cursor_fixed(&cursor, 4);
    if (version != 1) job_fail(job, "%s: WebAssembly version %u is not supported", path, (unsigned)version);
    return cursor;
}

// A stripped module's first global is taken for the stack pointer if it points past the linker's usual stack.
static void recognise_stack_pointer(WasmModule *module) {
    WasmGlobal *first = module->globals.count ? module->globals.at : NULL;
    if (first && !first->name && first->initial % 16 == 0 && first->initial > PAGE_BYTES &&
        first->initial <= (uint64_t)module->memory_pages * PAGE_BYTES)
        first->name = "__stack_pointer";
}

WasmModule *wasm_read(Job *job, const char *path, const uint8_t *bytes, size_t size) {
    Cursor cursor = read_header(job, path, bytes, size);
    WasmModule *module = NEW(job, WasmModule, 1);
    module->path = path;
    module->debug_line = module->debug_line_str = module->debug_str = cursor_take(&cursor, 0);
    for (unsigned last_rank = 0; cursor_left(&cursor);) {
        uint8_t id = cursor_byte(&cursor);
        if (id == SECTION_TAG) cursor_fail(&cursor, "unsupported feature: exception handling");
        if (id > SECTION_TAG) cursor_fail(&cursor, "section %u is unknown", id);
        unsigned rank = id == SECTION_DATA_COUNT ? 2 * SECTION_CODE - 1 : 2u * id;
        if (rank && rank <= last_rank) cursor_fail(&cursor, "section %u is out of order", id);
        if (rank) last_rank = rank;
        Cursor section = cursor_take(&cursor, cursor_unsigned(&cursor));
        read_section(module, id, &section);
    }
    EACH(function, module->functions)
        if (!function->import_name && !function->locals) cursor_fail(&cursor, "the code section is missing");
    recognise_stack_pointer(module);
    wasm_read_lines(module);
    return module;
}

bool wasm_find_section(Job *job, const char *path, const uint8_t *bytes, size_t size, const char *name,
                       Cursor *section) {
    for (Cursor cursor = read_header(job, path, bytes, size); cursor_left(&cursor);) {
        uint8_t id = cursor_byte(&cursor);
        *section = cursor_take(&cursor, cursor_unsigned(&cursor));
        if (id == SECTION_CUSTOM && !strcmp(cursor_name(section), name)) return true;
    }
    return false;
}

const WasmExport *wasm_find_export(const WasmModule *module, const char *name, ExternalKind kind) {
    EACH(item, module->exports)
        if (item->kind == kind && !strcmp(item->name, name)) return item;
    return NULL;
}
