// DWARF's files, functions, inlined calls and blocks, and the variables that they declare.
#include "toolchain/wasm/debug/describer.h"

static void add_contents(Describer *describer, Declaration declaration, uint32_t scope, unsigned depth);

static bool is_variable(Dwarf_Die *die) {
    int tag = dwarf_tag(die);
    return (tag == DW_TAG_variable || tag == DW_TAG_formal_parameter) && dwarf_diename(die) &&
           !dwarf_hasattr(die, DW_AT_declaration);
}

static bool origin_of(Dwarf_Die *die, Dwarf_Die *origin) {
    Dwarf_Attribute attribute;
    return dwarf_formref_die(dwarf_attr(die, DW_AT_abstract_origin, &attribute), origin);
}

static bool has_origin(Dwarf_Die *die, Dwarf_Die *wanted) {
    Dwarf_Die origin;
    return origin_of(die, &origin) && origin.addr == wanted->addr;
}

static StorageKind storage_of(const Describer *describer, Dwarf_Die *die, uint32_t first_piece,
                              bool is_global) {
    const Symbols *symbols = describer->assembly.symbols;
    if (dwarf_tag(die) == DW_TAG_formal_parameter) return STORAGE_PARAMETER;
    if (die_flag(die, DW_AT_artificial)) return STORAGE_ARTIFICIAL;
    if (is_global) return die_flag(die, DW_AT_external) ? STORAGE_EXTERNAL : STORAGE_STATIC;
    const DebugPiece *piece =
        debug_piece(symbols, first_piece < debug_count(symbols, TABLE_PIECES) ? first_piece : NO_INDEX);
    return piece && piece->end == NO_INDEX && piece->loads ? STORAGE_STATIC : STORAGE_AUTOMATIC;
}

static void add_variable(Describer *describer, const Declaration *declaration, Dwarf_Die *die) {
    const Symbols *symbols = describer->assembly.symbols;
    DebugVariable variable = {.name = dwarf_diename(die),
                              .type = describe_type_of(describer, die),
                              .first_piece = debug_count(symbols, TABLE_PIECES)};
    describe_location(describer, declaration, die);
    variable.piece_count = debug_count(symbols, TABLE_PIECES) - variable.first_piece;
    variable.kind = storage_of(describer, die, variable.first_piece, !declaration->subprogram);
    describer_add(describer, TABLE_VARIABLES, &variable);
}

// A copy of an inline function lists only the variables that it has kept. Its origin has all, the statics
// too.
static void add_variables(Describer *describer, const Declaration *declaration) {
    Dwarf_Die origin, other;
    bool is_copy = origin_of(declaration->block, &origin);
    EACH_CHILD(declared, is_copy ? &origin : declaration->block) {
        if (!is_variable(&declared)) continue;
        Dwarf_Die variable = declared;
        if (is_copy) EACH_CHILD(kept, declaration->block)
        if (has_origin(&kept, &declared)) variable = kept;
        add_variable(describer, declaration, &variable);
    }
    if (!is_copy) return;
    EACH_CHILD(own, declaration->block)
    if (is_variable(&own) && !origin_of(&own, &other)) add_variable(describer, declaration, &own);
}

static void mark_code(const Describer *describer, const Declaration *declaration, uint32_t scope) {
    const Reader *code = &declaration->function->compiled->source->code;
    Dwarf_Addr base, start, end;
    for (ptrdiff_t next = 0; (next = dwarf_ranges(declaration->block, next, &base, &start, &end)) > 0;) {
        uint32_t from = dwarf_code_offset(describer->module, start),
                 to = dwarf_code_offset(describer->module, end);
        for (uint32_t offset = from > code->offset ? from : code->offset;
             from && offset < to && offset < code->end; offset++)
            declaration->function->scopes[offset - code->offset] = scope;
    }
}

static Assembled *find_code(const Describer *describer, Dwarf_Die *subprogram) {
    Dwarf_Addr start, end;
    if (dwarf_lowpc(subprogram, &start) || dwarf_highpc(subprogram, &end)) return NULL;
    uint32_t from = dwarf_code_offset(describer->module, start),
             to = dwarf_code_offset(describer->module, end);
    EACH(function, describer->functions) {
        uint32_t offset = function->compiled->source->code.offset;
        if (from && from <= offset && offset < to) return function;
    }
    return NULL;
}

static uint32_t end_of_prologue(const WasmModule *module, const Reader *code) {
    for (uint32_t offset = code->offset; offset < code->end; offset++) {
        const LineRow *row = wasm_line_at(module, offset);
        if (row && row->ends_prologue && row->offset == offset) return offset;
    }
    return code->offset;
}

// Every call must come there just once: so it is no label, and no branch comes before it but the stack's
// check.
static uint32_t find_body(const Describer *describer, const Assembled *function) {
    const Code *code = &function->compiled->code;
    uint32_t first_offset = end_of_prologue(describer->module, &function->compiled->source->code), last = 0;
    for (uint32_t i = 0; i < code->tokens.count && code->tokens.at[i].kind != TOKEN_LABEL; i++) {
        const Token *token = &code->tokens.at[i];
        last = i;
        bool jumps = token->kind == TOKEN_OPCODE &&
                     (token->value == OP_FJP || token->value == OP_UJP || token->value == OP_JUMP);
        if (token->statement >= first_offset || (jumps && token->statement)) break;
    }
    return function->addresses[last];
}

static bool is_in_library(Dwarf_Die *die) {
    const char *path = dwarf_decl_file(die);
    return path && (strstr(path, "share/nopsim/c/include/") || strstr(path, "/lib/clang/"));
}

static uint32_t add_call_file(Describer *describer, Dwarf_Die *call) {
    Dwarf_Files *files;
    const char *path = dwarf_getsrcfiles(describer->unit, &files, NULL)
                           ? NULL
                           : dwarf_filesrc(files, die_number(call, DW_AT_call_file, 0), NULL, NULL);
    if (!path) return NO_INDEX;
    path = dwarf_typed_path(describer->unit, path);
    for (uint32_t i = debug_count(describer->assembly.symbols, TABLE_FILES); i-- > 0;)
        if (strcmp(debug_source(describer->assembly.symbols, i)->name, path) == 0) return i;
    return describer_add(describer, TABLE_FILES, &(DebugFile){path});
}

static DebugScope scope_of(Describer *describer, Dwarf_Die *die, ScopeKind kind, uint32_t parent) {
    DebugScope scope = {
        .kind = kind, .parent = parent, .type = NO_INDEX, .body = NO_INDEX, .call_file = NO_INDEX};
    if (kind == SCOPE_BLOCK) return scope;
    scope.name = dwarf_diename(die);
    if (kind == SCOPE_FILE) return scope;
    Dwarf_Die origin;
    scope.type = describe_type(describer, origin_of(die, &origin) ? &origin : die);
    scope.in_library = is_in_library(die);
    if (kind == SCOPE_INLINED) {
        scope.call_file = add_call_file(describer, die);
        scope.call_line = (uint32_t)die_number(die, DW_AT_call_line, 0);
    }
    return scope;
}

static void add_function(Describer *describer, Dwarf_Die *die) {
    if (dwarf_hasattr(die, DW_AT_declaration) || !dwarf_diename(die)) return;
    Declaration declaration = {find_code(describer, die), die, die, NO_INDEX};
    if (declaration.function) declaration.body = find_body(describer, declaration.function);
    DebugScope scope = scope_of(describer, die, SCOPE_FUNCTION, describer->file_scope);
    scope.body = declaration.body;
    add_contents(describer, declaration, describer_add(describer, TABLE_SCOPES, &scope), 1);
}

static void add_child(Describer *describer, Declaration declaration, uint32_t parent, unsigned depth) {
    int tag = dwarf_tag(declaration.block);
    if (tag == DW_TAG_subprogram && !declaration.subprogram) {
        add_function(describer, declaration.block);
    } else if ((tag == DW_TAG_lexical_block || tag == DW_TAG_inlined_subroutine) && declaration.function) {
        DebugScope scope = scope_of(describer, declaration.block,
                                    tag == DW_TAG_lexical_block ? SCOPE_BLOCK : SCOPE_INLINED, parent);
        add_contents(describer, declaration, describer_add(describer, TABLE_SCOPES, &scope), depth + 1);
    } else if (tag == DW_TAG_typedef || tag == DW_TAG_structure_type || tag == DW_TAG_union_type ||
               tag == DW_TAG_enumeration_type) {
        uint32_t type = describe_type(describer, declaration.block);
        ((DebugType *)debug_record(describer->assembly.symbols, TABLE_TYPES, type))->scope = parent;
    }
}

static void add_contents(Describer *describer, Declaration declaration, uint32_t scope, unsigned depth) {
    const Symbols *symbols = describer->assembly.symbols;
    if (depth > MAX_DWARF_NESTING) return;
    if (declaration.function) mark_code(describer, &declaration, scope);
    uint32_t first = debug_count(symbols, TABLE_VARIABLES);
    add_variables(describer, &declaration);
    DebugScope *record = debug_record(symbols, TABLE_SCOPES, scope);
    record->first_variable = first;
    record->variable_count = debug_count(symbols, TABLE_VARIABLES) - first;
    EACH_CHILD(child, declaration.block) {
        Declaration inner = declaration;
        inner.block = &child;
        add_child(describer, inner, scope, depth);
    }
}

void describe_unit(Describer *describer) {
    DebugScope scope = scope_of(describer, describer->unit, SCOPE_FILE, NO_SCOPE);
    describer->file_scope = describer_add(describer, TABLE_SCOPES, &scope);
    add_contents(describer, (Declaration){.block = describer->unit}, describer->file_scope, 0);
}
