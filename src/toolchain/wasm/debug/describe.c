#include "support/assert.h"
#include "toolchain/wasm/debug/describer.h"

uint32_t describer_add(Describer *describer, DebugTable table, const void *record) {
    enum { MAX_RECORDS = 1 << 19 }; // so that the symbol file stays within its limit
    uint32_t index = debug_add(describer->assembly.symbols, table, record);
    if (index == NO_INDEX) context_fail(describer->context, "out of memory");
    if (index == MAX_RECORDS)
        context_fail(describer->context, "%s: too much debug information: the limit is %d records of a kind",
                     describer->module->path, MAX_RECORDS);
    return index;
}

uint64_t die_number(Dwarf_Die *die, unsigned name, uint64_t otherwise) {
    Dwarf_Attribute attribute;
    Dwarf_Word number;
    return dwarf_formudata(dwarf_attr_integrate(die, name, &attribute), &number) ? otherwise : number;
}

bool die_reference(Dwarf_Die *die, unsigned name, Dwarf_Die *target) {
    Dwarf_Attribute attribute;
    return dwarf_formref_die(dwarf_attr_integrate(die, name, &attribute), target);
}

bool die_flag(Dwarf_Die *die, unsigned name) {
    Dwarf_Attribute attribute;
    bool flag;
    return !dwarf_formflag(dwarf_attr_integrate(die, name, &attribute), &flag) && flag;
}

static void read_unit(Context *context, Dwarf_Die *unit, void *closure) {
    Describer *describer = closure;
    describer->context = context;
    describer->unit = unit;
    describe_unit(describer);
    describe_pending_members(describer);
}

// The assembly has a mark before each token, and one after each function.
static void find_functions(Describer *describer) {
    const uint32_t *addresses = describer->assembly.marks.data;
    EACH(function, describer->program->functions) {
        Assembled assembled = {.compiled = *function, .addresses = addresses};
        size_t bytes = reader_left(&(*function)->source->code);
        assembled.scopes =
            memset(NEW(describer->context, uint32_t, bytes), UINT8_MAX, bytes * sizeof(uint32_t));
        addresses += (*function)->code.tokens.count + 1;
        if ((*function)->module == describer->module)
            LIST_ADD(describer->context, describer->functions, assembled);
    }
    ASSERT(addresses == (const uint32_t *)describer->assembly.marks.data +
                            BUFFER_COUNT(&describer->assembly.marks, uint32_t));
}

// An inlined call begins where the code first comes to it.
static void note_entries(Describer *describer, uint32_t scope, uint32_t address) {
    for (DebugScope *record; (record = debug_record(describer->assembly.symbols, TABLE_SCOPES, scope));
         scope = record->parent)
        if (record->kind == SCOPE_INLINED && record->body == NO_INDEX) record->body = address;
}

// Code without a line counts to the line before it, and so to that line's scope.
static void add_ranges(Describer *describer, const Assembled *function) {
    const Code *code = &function->compiled->code;
    const Reader *source = &function->compiled->source->code;
    uint32_t current = NO_SCOPE;
    for (uint32_t i = 0; i < code->tokens.count; i++) {
        uint32_t offset = code->tokens.at[i].offset;
        bool counts = code->tokens.at[i].kind != TOKEN_LABEL && wasm_line_at(describer->module, offset) &&
                      offset - source->offset < reader_left(source);
        uint32_t scope = counts ? function->scopes[offset - source->offset]
                         : i    ? current
                                : function->scopes[0];
        if (scope == current) continue;
        current = scope;
        describer_add(describer, TABLE_RANGES, &(DebugRange){"", function->addresses[i], scope});
        note_entries(describer, scope, function->addresses[i]);
    }
    if (current != NO_SCOPE)
        describer_add(describer, TABLE_RANGES, &(DebugRange){"", assembled_end(function), NO_SCOPE});
}

static void add_layout(Describer *describer) {
    DebugLayout layout = {"", describer->program->index_bias, 0};
    symbols_find_label(describer->assembly.symbols, "$constants_end", &layout.constants_end);
    describer_add(describer, TABLE_LAYOUT, &layout);
    const WasmModule *module = describer->module;
    for (uint32_t i = 0; i < module->table_size; i++)
        if (module->table[i] && module->table[i]->name)
            describer_add(describer, TABLE_POINTERS, &(DebugPointer){module->table[i]->name, i});
}

static void describe(Context *context, void *closure) {
    Describer *describer = closure;
    describer->context = context;
    describer->map = stack_map_create(&describer->assembly.image, describer->assembly.symbols);
    if (!describer->map) context_fail(context, "out of memory");
    describer->types = NEW(context, uint32_t, describer->info_bytes);
    find_functions(describer);
    WasmModule module = *describer->module; // failures are to come here first
    module.context = context;
    dwarf_read_units(&module, read_unit, describer);
    describer->context = context;
    EACH(function, describer->functions) add_ranges(describer, function);
    if (debug_count(describer->assembly.symbols, TABLE_SCOPES)) add_layout(describer);
    if (!debug_is_consistent(describer->assembly.symbols)) dwarf_fail(context, describer->module);
}

// The program is assembled here too, with marks, because only the assembler knows addresses.
Symbols *describe_program(Program *program) {
    Reader info = wasm_custom_section(program->module, ".debug_info");
    if (!reader_left(&info)) return NULL;
    Describer describer = {.program = program, .module = program->module, .info_bytes = reader_left(&info)};
    Buffer text = {0};
    Error error = {"out of memory"};
    program->writes_marks = true;
    write_program(program, &text);
    program->writes_marks = false;
    bool done = !text.failed &&
                assemble_text("the translated program", text.data, text.size,
                              &(AssemblyOptions){.allow_oversize = true}, &describer.assembly, &error) &&
                context_run(describe, &describer, &error);
    Symbols *symbols = done ? describer.assembly.symbols : NULL;
    if (done) describer.assembly.symbols = NULL;
    buffer_free(&text);
    stack_map_free(describer.map);
    assembly_free(&describer.assembly);
    if (!done) context_fail(program->context, "%s", error.message);
    return symbols;
}
