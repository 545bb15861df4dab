#include "toolchain/wasm/read/dwarf_locations.h"

enum { OP_WASM_LOCATION = 0xed, WASM_LOCAL = 0, WASM_RELOCATED_GLOBAL = 3, WASM_INDIRECT_LOCAL = 4 };

typedef struct LocationReader {
    Context *context;
    const WasmModule *module;
    Dwarf_Die unit;
    WasmPieces pieces;
} LocationReader;

// An expression's stack, as far as it can be followed: a base, and on top of it perhaps a constant.
typedef struct Evaluation {
    WasmPiece piece;
    uint64_t constant;
    bool has_constant, is_value, is_lost;
} Evaluation;

static Reader section_at(const LocationReader *reader, const char *name, uint64_t offset) {
    Reader section = wasm_custom_section(reader->module, name);
    section.context = reader->context;
    reader_take(&section, offset);
    return section;
}

static uint64_t unit_offset(LocationReader *reader, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word offset;
    return dwarf_formudata(dwarf_attr(&reader->unit, name, &attribute), &offset) ? 0 : offset;
}

static uint64_t indexed_address(LocationReader *reader, uint64_t index) {
    Reader entry = section_at(reader, ".debug_addr", unit_offset(reader, DW_AT_addr_base) + 4 * index);
    return reader_fixed(&entry, 4);
}

static uint64_t read_unsigned(Reader *code) {
    uint64_t number = 0;
    for (unsigned shift = 0, byte = 128; byte & 128; shift += 7) {
        byte = reader_byte(code);
        if (shift < 64) number |= (uint64_t)(byte & 127) << shift;
    }
    return number;
}

static void push(Evaluation *state, WasmBase base, uint64_t number) {
    if (state->piece.base == WASM_BASE_NONE) {
        state->piece.base = base;
        state->piece.addend = number;
        return;
    }
    state->is_lost |= base != WASM_BASE_CONSTANT || state->has_constant;
    state->has_constant = true;
    state->constant = number;
}

// The linker gives the data that it has dropped the last address.
static void push_address(Evaluation *state, uint64_t address) {
    state->is_lost |= address == UINT32_MAX;
    push(state, WASM_BASE_CONSTANT, address);
}

static void push_wasm_location(Evaluation *state, Reader *code) {
    uint8_t kind = reader_byte(code);
    state->piece.local =
        (uint32_t)(kind == WASM_RELOCATED_GLOBAL ? reader_fixed(code, 4) : read_unsigned(code));
    state->is_lost |= kind != WASM_LOCAL && kind != WASM_INDIRECT_LOCAL;
    push(state, WASM_BASE_LOCAL, 0);
}

static void add(Evaluation *state, uint64_t number) {
    state->is_lost |= state->piece.loads && number;
    state->piece.addend += number;
}

static void add_constant(Evaluation *state, bool subtracts) {
    state->is_lost |= !state->has_constant;
    state->has_constant = false;
    add(state, subtracts ? -state->constant : state->constant);
}

static void push_bytes(Evaluation *state, Reader bytes) {
    state->is_lost |= reader_left(&bytes) > sizeof(uint64_t);
    state->is_value = true;
    if (!state->is_lost) push(state, WASM_BASE_CONSTANT, reader_fixed(&bytes, reader_left(&bytes)));
}

// False for an operation whose operands are unknown, after which nothing more can be read.
static bool run_operation(LocationReader *reader, Evaluation *state, Reader *code, uint8_t operation) {
    switch (operation) {
    case OP_WASM_LOCATION: push_wasm_location(state, code); break;
    case DW_OP_addr: push_address(state, reader_fixed(code, 4)); break;
    case DW_OP_addrx: push_address(state, indexed_address(reader, reader_unsigned(code))); break;
    case DW_OP_fbreg: push(state, WASM_BASE_FRAME, (uint64_t)reader_signed(code, 64)); break;
    case DW_OP_lit0 ... DW_OP_lit31: push(state, WASM_BASE_CONSTANT, operation - DW_OP_lit0); break;
    case DW_OP_constu: push(state, WASM_BASE_CONSTANT, read_unsigned(code)); break;
    case DW_OP_consts: push(state, WASM_BASE_CONSTANT, (uint64_t)reader_signed(code, 64)); break;
    case DW_OP_implicit_value: push_bytes(state, reader_take(code, reader_unsigned(code))); break;
    case DW_OP_plus_uconst: add(state, read_unsigned(code)); break;
    case DW_OP_plus:
    case DW_OP_minus: add_constant(state, operation == DW_OP_minus); break;
    case DW_OP_deref: state->piece.loads++; break;
    case DW_OP_stack_value: state->is_value = true; break;
    case DW_OP_deref_size: reader_byte(code); // fall through
    case DW_OP_dup:
    case DW_OP_drop:
    case DW_OP_swap:
    case DW_OP_and ... DW_OP_div:
    case DW_OP_mod ... DW_OP_or:
    case DW_OP_shl ... DW_OP_xor: state->is_lost = true; break;
    default: return false;
    }
    return true;
}

static void keep_piece(LocationReader *reader, const Evaluation *state, uint32_t size) {
    WasmPiece piece = state->piece;
    piece.size = size;
    piece.loads += !state->is_value;
    if (!state->is_lost && !state->has_constant && piece.base != WASM_BASE_NONE)
        LIST_ADD(reader->context, reader->pieces, piece);
}

static void read_expression(LocationReader *reader, Reader code, WasmPiece range) {
    Evaluation state = {.piece = range};
    while (reader_left(&code)) {
        uint8_t operation = reader_byte(&code);
        if (operation != DW_OP_piece) {
            if (!run_operation(reader, &state, &code, operation)) return;
            continue;
        }
        uint32_t size = reader_unsigned(&code);
        keep_piece(reader, &state, size);
        range.offset += size;
        state = (Evaluation){.piece = range};
    }
    keep_piece(reader, &state, WHOLE_VARIABLE);
}

static void read_entry(LocationReader *reader, Reader code, uint64_t start, uint64_t end) {
    WasmPiece range = {.start = dwarf_code_offset(reader->module, start),
                       .end = dwarf_code_offset(reader->module, end)};
    if (!range.start || range.start >= range.end) return;
    for (uint32_t i = reader->pieces.count; i-- > 0 && !reader->pieces.at[i].next_start;)
        reader->pieces.at[i].next_start = range.start;
    read_expression(reader, code, range);
}

static void read_old_list(LocationReader *reader, Reader list, uint64_t base) {
    for (;;) {
        uint64_t start = reader_fixed(&list, 4), end = reader_fixed(&list, 4);
        if (!start && !end) return;
        if (start == UINT32_MAX)
            base = end;
        else
            read_entry(reader, reader_take(&list, reader_fixed(&list, 2)), base + start, base + end);
    }
}

// From version 5 on. These are the kinds of entry that clang writes.
static void read_list(LocationReader *reader, Reader list, uint64_t base) {
    for (;;) {
        uint8_t kind = reader_byte(&list);
        if (kind == DW_LLE_base_addressx) {
            base = indexed_address(reader, reader_unsigned(&list));
            continue;
        }
        if (kind != DW_LLE_offset_pair && kind != DW_LLE_startx_length) return;
        uint64_t first = reader_unsigned(&list), second = reader_unsigned(&list);
        uint64_t start = kind == DW_LLE_offset_pair ? base + first : indexed_address(reader, first);
        uint64_t end = (kind == DW_LLE_offset_pair ? base : start) + second;
        read_entry(reader, reader_take(&list, reader_unsigned(&list)), start, end);
    }
}

static uint64_t list_offset(LocationReader *reader, uint64_t index) {
    uint64_t table = unit_offset(reader, DW_AT_loclists_base);
    Reader entry = section_at(reader, ".debug_loclists", table + 4 * index);
    return table + reader_fixed(&entry, 4);
}

WasmPieces dwarf_read_location(Context *context, const WasmModule *module, Dwarf_Die *die, unsigned name) {
    LocationReader reader = {.context = context, .module = module};
    Dwarf_Attribute attribute;
    Dwarf_Block block;
    Dwarf_Word offset;
    Dwarf_Half version;
    Dwarf_Addr base;
    if (!dwarf_attr(die, name, &attribute) ||
        !dwarf_cu_die(die->cu, &reader.unit, &version, NULL, NULL, NULL, NULL, NULL))
        return reader.pieces;
    if (dwarf_lowpc(&reader.unit, &base)) base = 0;
    if (!dwarf_formblock(&attribute, &block))
        read_expression(&reader, (Reader){context, module->path, block.data, 0, (uint32_t)block.length},
                        (WasmPiece){0});
    else if (dwarf_formudata(&attribute, &offset))
        dwarf_fail(context, module);
    else if (version < 5)
        read_old_list(&reader, section_at(&reader, ".debug_loc", offset), base);
    else
        read_list(&reader,
                  section_at(&reader, ".debug_loclists",
                             attribute.form == DW_FORM_loclistx ? list_offset(&reader, offset) : offset),
                  base);
    return reader.pieces;
}
