// A variable's pieces, from WebAssembly's terms to the image's.
#include "toolchain/wasm/debug/copies.h"
#include "toolchain/wasm/debug/llvm_text.h"
#include "toolchain/wasm/debug/values.h"
#include "toolchain/wasm/read/dwarf_locations.h"

typedef struct Locator {
    Describer *describer;
    Assembled *function;
    WasmPiece piece;
    const LocalValue *value; // that the piece's local must have; NULL for whichever it has
    bool outlasts_local;     // the variable keeps the value when the local gets another
    unsigned word;           // of a 64-bit value
    DebugPiece open;         // the one that is growing; its start is its end if there is none
} Locator;

static void close_piece(Locator *locator) {
    if (locator->open.start < locator->open.end)
        describer_add(locator->describer, TABLE_PIECES, &locator->open);
    locator->open = (DebugPiece){0};
}

// Adds the addresses to the piece that is growing, if they fit it.
static void cover(Locator *locator, uint32_t start, uint32_t end, PieceBase base, int position,
                  uint64_t addend) {
    const WasmPiece *piece = &locator->piece;
    DebugPiece next = {
        "", start, end, piece->offset, piece->size, base, (uint32_t)position, (uint32_t)addend, piece->loads};
    if (!piece->loads) {
        uint32_t rest = piece->size - 4 * locator->word;
        next.offset += 4 * locator->word;
        next.size = rest < sizeof(Word) ? rest : sizeof(Word);
        next.addend = (uint32_t)(addend >> 32 * locator->word);
    }
    DebugPiece *open = &locator->open;
    if (open->start < open->end && open->end == start && open->base == base &&
        open->position == next.position && open->addend == next.addend) {
        open->end = end;
        return;
    }
    close_piece(locator);
    *open = next;
}

// `progress` is the WebAssembly instruction before which all assignments have been made. While a local holds
// the value there, it comes from its origin's latest run.
static int position_of(const Locator *locator, uint32_t address, const LocalValue *value, uint32_t progress) {
    const Assembled *function = locator->function;
    bool is_current = value->is_parameter;
    EACH(local, value->holders) {
        LocalState state = values_at(function->values, *local, progress);
        if (state.value != value) continue;
        is_current = true;
        int position = copies_position(function->copies, address, subject_local(*local), locator->word);
        if (state.is_followed && position != NO_POSITION) return position;
    }
    return is_current && value->origin
               ? copies_position(function->copies, address, value->origin, locator->word)
               : NO_POSITION;
}

static void cover_value(Locator *locator, uint32_t address, const LocalValue *value, uint32_t progress) {
    int position = value->is_constant ? 0 : position_of(locator, address, value, progress);
    if (position != NO_POSITION)
        cover(locator, address, address + 1, value->is_constant ? BASE_CONSTANT : BASE_STACK, position,
              value->bits + locator->piece.addend);
}

static void cover_token(Locator *locator, const Token *token, uint32_t start, uint32_t end,
                        uint32_t progress) {
    const WasmPiece *piece = &locator->piece;
    const Compiled *compiled = locator->function->compiled;
    if (piece->base == WASM_BASE_FRAME) {
        cover(locator, start, end, BASE_FRAME, (int)(compiled->frame_end - 1 - compiled->parameter_words),
              piece->addend);
    } else if (piece->base == WASM_BASE_CONSTANT && !token->is_shared) {
        cover(locator, start, end, BASE_CONSTANT, 0, piece->addend);
    } else if (!token->is_shared) {
        const LocalValue *held = values_at(locator->function->values, piece->local, token->offset).value;
        const LocalValue *value = locator->value ? locator->value : held;
        for (uint32_t address = start; value && (held == value || locator->outlasts_local) && address < end;
             address++)
            cover_value(locator, address, value, progress);
    }
}

static void cover_code(Locator *locator, uint32_t first_address) {
    const Assembled *function = locator->function;
    const Code *code = &function->compiled->code;
    uint32_t statement = 0, progress = function->compiled->source->code.offset;
    for (uint32_t i = 0; i < code->tokens.count; i++) {
        const Token *token = &code->tokens.at[i];
        if (token->statement && (token->statement != statement || token->kind == TOKEN_LABEL))
            progress = statement = token->statement;
        uint32_t start = function->addresses[i], end = function->addresses[i + 1];
        if (first_address <= start && start < end && locator->piece.start <= token->offset &&
            token->offset < locator->piece.end)
            cover_token(locator, token, start, end, progress);
        if (token->writes && token->writes->offset >= progress) progress = token->writes->offset + 1;
    }
    close_piece(locator);
}

static uint32_t start_of_block(const Describer *describer, Dwarf_Die *block) {
    Dwarf_Addr base, start, end;
    return dwarf_ranges(block, 0, &base, &start, &end) > 0 ? dwarf_code_offset(describer->module, start) : 0;
}

// Clang goes on naming a local after it has been given to another variable. So only the value counts that it
// has where the range begins. Gives the words that the piece has there, or 0.
static unsigned bind_local(Locator *locator, const Declaration *declaration, bool is_frame_pointer) {
    Assembled *function = locator->function;
    const WasmPiece *piece = &locator->piece;
    const char *types = function->compiled->source->locals;
    if (!function->values) {
        function->values = values_find(locator->describer->context, function->compiled);
        function->copies = copies_find(locator->describer, function);
    }
    if (piece->local >= strlen(types) ||
        (type_is_wide(types[piece->local]) && (piece->addend || piece->loads)))
        return 0;
    if (is_frame_pointer) return 1;
    uint32_t start = piece->start
                         ? piece->start
                         : values_first_assigned(function->values, piece->local,
                                                 start_of_block(locator->describer, declaration->block));
    locator->value = values_at(function->values, piece->local, start).value;
    return locator->value ? type_words(types[piece->local]) : 0;
}

// A frame of varying size is found through a local. False if the frame is not in memory.
static bool resolve_frame(Describer *describer, const Declaration *declaration, WasmPiece *piece) {
    const Compiled *compiled = declaration->function->compiled;
    if (!compiled->function->moves_stack) return compiled->function->frame_bytes;
    WasmPieces base =
        dwarf_read_location(describer->context, describer->module, declaration->subprogram, DW_AT_frame_base);
    if (base.count != 1 || base.at->base != WASM_BASE_LOCAL) return false;
    piece->base = WASM_BASE_LOCAL;
    piece->local = base.at->local;
    return true;
}

// Where a value ends that the variable keeps for as long as it exists. A block may lie in a loop that has
// been unrolled, and then each stretch of its code may belong to another round.
static uint32_t end_of_lifetime(const Describer *describer, const Declaration *declaration,
                                const WasmPiece *piece) {
    if (declaration->block->addr == declaration->subprogram->addr) return UINT32_MAX;
    uint32_t limit = piece->next_start ? piece->next_start : UINT32_MAX;
    Dwarf_Addr base, start, end;
    for (ptrdiff_t next = 0; (next = dwarf_ranges(declaration->block, next, &base, &start, &end)) > 0;) {
        uint32_t offset = dwarf_code_offset(describer->module, end);
        if (offset > piece->start) return offset < piece->end ? piece->end : offset < limit ? offset : limit;
    }
    return piece->end;
}

static bool is_unchanging(Dwarf_Die *variable) {
    enum { TAG_LLVM_ANNOTATION = 0x6000 };
    Dwarf_Die declared = *variable;
    die_reference(variable, DW_AT_abstract_origin, &declared);
    EACH_CHILD(child, &declared) {
        const char *name = dwarf_tag(&child) == TAG_LLVM_ANNOTATION ? dwarf_diename(&child) : NULL;
        if (name && strcmp(name, UNCHANGING_ANNOTATION) == 0) return true;
    }
    return false;
}

static void add_piece(Describer *describer, const Declaration *declaration, WasmPiece piece,
                      bool never_changes) {
    Locator locator = {.describer = describer, .function = declaration->function, .piece = piece};
    bool is_static = piece.base == WASM_BASE_CONSTANT && !piece.end, in_frame = piece.base == WASM_BASE_FRAME;
    if (piece.loads > MAX_PIECE_LOADS || (!is_static && !declaration->function)) return;
    if (in_frame && !resolve_frame(describer, declaration, &locator.piece)) return;
    unsigned words = piece.loads || in_frame ? 1 : 2;
    if (locator.piece.base == WASM_BASE_LOCAL) words = bind_local(&locator, declaration, in_frame);
    // Clang ends every range with its basic block. At -O0 a local holds only an address, which never changes.
    bool holds_address = !is_static && declaration->function->compiled->function->is_unoptimised;
    locator.outlasts_local = holds_address || (never_changes && !piece.loads);
    if (!piece.end || holds_address)
        locator.piece.end = UINT32_MAX;
    else if (locator.outlasts_local)
        locator.piece.end = end_of_lifetime(describer, declaration, &piece);
    for (; locator.word < words && 4 * locator.word < piece.size; locator.word++) {
        if (is_static)
            cover(&locator, 0, NO_INDEX, BASE_CONSTANT, 0, piece.addend);
        else // a parameter comes to its place in the frame during the prologue
            cover_code(&locator, in_frame ? declaration->body : 0);
        close_piece(&locator);
    }
}

static bool read_constant(Dwarf_Die *variable, uint64_t *bits) {
    Dwarf_Attribute attribute;
    Dwarf_Block block;
    if (!dwarf_attr(variable, DW_AT_const_value, &attribute)) return false;
    if (!dwarf_formudata(&attribute, bits)) return true;
    if (dwarf_formblock(&attribute, &block) || block.length > sizeof *bits) return false;
    *bits = 0;
    memcpy(bits, block.data, block.length);
    return true;
}

static bool is_misplaced(const Describer *describer, Dwarf_Die *variable) {
    Reader list = wasm_custom_section(describer->module, MISPLACED_SECTION);
    if (!reader_left(&list)) return false;
    const char *name = dwarf_diename(variable);
    const char *entry = context_printf(describer->context, MISPLACED_ENTRY, (int)strlen(name), name,
                                       (int)die_number(variable, DW_AT_decl_line, 0));
    return memmem(list.file + list.offset, reader_left(&list), entry, strlen(entry));
}

void describe_location(Describer *describer, const Declaration *declaration, Dwarf_Die *variable) {
    WasmPiece constant = {.size = WHOLE_VARIABLE, .base = WASM_BASE_CONSTANT};
    if (read_constant(variable, &constant.addend)) add_piece(describer, declaration, constant, true);
    WasmPieces pieces = dwarf_read_location(describer->context, describer->module, variable, DW_AT_location);
    bool never_changes = is_unchanging(variable), trusts_locals = !is_misplaced(describer, variable);
    EACH(piece, pieces)
        if (trusts_locals || piece->base != WASM_BASE_LOCAL)
            add_piece(describer, declaration, *piece, never_changes);
}
