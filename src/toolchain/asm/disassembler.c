#include "toolchain/asm/disassembler.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "toolchain/asm/assembler.h"
#include "toolchain/asm/constant.h"

enum { INDENT = 8, COMMENT_COLUMN = 48, LINE_PUSHES = 4, LINE_WORDS = 32 };

typedef struct Disassembly {
    const Image *image;
    uint32_t size; // in opcodes
    const Symbols *symbols;
    bool by_name;  // writes offsets as @label
    bool *labeled; // for each address, and the end
    size_t next_label;
    Buffer *out;
} Disassembly;

// A constant's push, or any other single opcode.
typedef struct Piece {
    uint32_t address, length; // the length is 0 beyond the code
    uint8_t opcode;
    Word value;
} Piece;

static bool is_push(Piece piece) {
    return piece.length && opcode_is_immediate(piece.opcode);
}

// Code hardly ever pushes three zeros at the end of a word, but text and variables look just like that.
static bool is_data(const Disassembly *state, uint32_t address) {
    if (address % 4 || address >= state->size || state->image->words[address / 4] > UINT8_MAX) return false;
    return !state->labeled[address + 1] && !state->labeled[address + 2] && !state->labeled[address + 3];
}

// Whether a line may go on over this address.
static bool continues(const Disassembly *state, uint32_t address) {
    return address < state->size && !state->labeled[address] && !is_data(state, address);
}

// Takes in as many digits as leave the constant in the form that the assembler would choose.
static Piece piece_at(const Disassembly *state, uint32_t address) {
    const Word *words = state->image->words;
    uint8_t opcodes[MAX_CONSTANT_OPCODES] = {opcode_at(words, address)};
    Piece piece = {address, 1, opcodes[0], immediate_value(opcodes[0])};
    for (uint32_t n = 1; is_push(piece) && n < MAX_CONSTANT_OPCODES; n += 2) {
        if (!continues(state, address + n) || !continues(state, address + n + 1)) break;
        opcodes[n] = opcode_at(words, address + n);
        opcodes[n + 1] = opcode_at(words, address + n + 1);
        Word value = piece.value * COMBINE_BASE + immediate_value(opcodes[n]);
        Constant shortest = constant_encode(value);
        if (shortest.length != n + 2 || memcmp(shortest.opcodes, opcodes, n + 2) != 0) break;
        piece.length = n + 2;
        piece.value = value;
    }
    return piece;
}

static Piece piece_after(const Disassembly *state, Piece piece) {
    uint32_t address = piece.address + piece.length;
    return continues(state, address) ? piece_at(state, address) : (Piece){.address = address};
}

// Whether the piece is the offset of a jump, call or event that leads into the image.
static bool find_target(const Disassembly *state, Piece piece, uint32_t *target) {
    Word offset = piece.value;
    size_t depth = 0;
    for (; depth < 2 && is_push(piece); depth++) piece = piece_after(state, piece);
    *target = piece.address + offset;
    return depth && piece.length && offset_depth(piece.opcode) == depth && *target <= state->size;
}

static void mark_labels(Disassembly *state) {
    memset(state->labeled, 0, state->size + 1);
    for (size_t i = 0; i < symbols_label_count(state->symbols); i++) {
        uint32_t address = symbols_label(state->symbols, i).address;
        if (address <= state->size) state->labeled[address] = true;
    }
    if (state->image->start && state->image->start <= state->image->count)
        state->labeled[4 * state->image->start] = true;
    for (uint32_t address = 0, target; address < state->size;) {
        Piece piece = is_data(state, address) ? (Piece){address, 4, OP_NOP, 0} : piece_at(state, address);
        if (find_target(state, piece, &target)) state->labeled[target] = true;
        address += piece.length;
    }
}

static void append_name(const Disassembly *state, uint32_t address) {
    Place place = symbols_place(state->symbols, address);
    if (place.label && place.label_address == address)
        buffer_printf(state->out, "%s", place.label);
    else
        buffer_printf(state->out, "L%04x", address);
}

static void append_labels(Disassembly *state, uint32_t address) {
    if (!state->labeled[address]) return;
    bool named = false;
    for (; state->next_label < symbols_label_count(state->symbols); state->next_label++) {
        Label label = symbols_label(state->symbols, state->next_label);
        if (label.address > address) break;
        buffer_printf(state->out, "%s%s:\n", label.local ? "" : "\n", label.name);
        named = address < state->size; // symbols_place knows nothing of the end
    }
    if (!named) buffer_printf(state->out, "L%04x:\n", address);
}

static void append_value(Buffer *out, Word value) {
    bool small = (int32_t)value > -1024 && (int32_t)value < 1024;
    buffer_printf(out, small || value % 100 == 0 ? " %" PRId32 : " 0x%" PRIx32, value);
}

// An instruction with the pushes before it. Gives the address after them, and any jump's target.
static uint32_t append_code(const Disassembly *state, uint32_t address, uint32_t *unnamed_target) {
    Piece piece = piece_at(state, address);
    for (size_t count = 0; is_push(piece); piece = piece_after(state, piece)) {
        uint32_t target;
        bool is_offset = find_target(state, piece, &target) && state->labeled[target];
        if (count++ >= LINE_PUSHES && (is_offset || is_push(piece_after(state, piece)))) return piece.address;
        if (is_offset && state->by_name) {
            buffer_printf(state->out, " @");
            append_name(state, target);
        } else {
            append_value(state->out, piece.value);
            if (is_offset) *unnamed_target = target;
        }
    }
    const char *name = opcode_info(piece.opcode).name;
    if (piece.length && name) buffer_printf(state->out, " %s", name);
    if (piece.length && !name) buffer_printf(state->out, " .op=0x%02X", piece.opcode);
    return piece.address + piece.length;
}

static bool is_character(Word word) {
    return (word >= ' ' && word <= '~') || word == '\n';
}

static void append_string(Buffer *out, const Word *words, uint32_t count) {
    buffer_printf(out, " .word \"");
    for (uint32_t i = 0; i < count; i++) {
        const char *escape = strchr("\n\"\\", (int)words[i]) ? "\\" : "";
        buffer_printf(out, "%s%c", escape, words[i] == '\n' ? 'n' : (int)words[i]);
    }
    buffer_printf(out, "\"");
}

// A run of zeros, a run of characters, or one other word. Gives the address after it.
static uint32_t append_data(const Disassembly *state, uint32_t address) {
    const Word *words = &state->image->words[address / 4];
    uint32_t count = 1;
    for (uint32_t next = address + 4; is_data(state, next) && !state->labeled[next]; next += 4, count++) {
        bool same = words[0] ? is_character(words[0]) && is_character(words[count]) && count < LINE_WORDS
                             : words[count] == 0;
        if (!same) break;
    }
    if (count == 1)
        buffer_printf(state->out, " .word %" PRIu32, words[0]);
    else if (words[0] == 0)
        buffer_printf(state->out, " .space %" PRIu32, count);
    else
        append_string(state->out, words, count);
    return address + 4 * count;
}

static uint32_t append_line(const Disassembly *state, uint32_t address) {
    size_t start = state->out->size;
    uint32_t target = UINT32_MAX;
    buffer_printf(state->out, "%*s", INDENT - 1, "");
    uint32_t next =
        is_data(state, address) ? append_data(state, address) : append_code(state, address, &target);
    int blanks = COMMENT_COLUMN - (int)(state->out->size - start);
    buffer_printf(state->out, "%*s; %04x", blanks > 0 ? blanks : 1, "", address);
    if (target != UINT32_MAX) {
        buffer_printf(state->out, ", to ");
        append_name(state, target);
    }
    buffer_printf(state->out, "\n");
    return next;
}

static void append_heading(const Disassembly *state) {
    const Image *image = state->image;
    static const Word usual[IMAGE_HEADER_WORDS] = {IMAGE_MAGIC, IMAGE_VERSION};
    buffer_printf(state->out,
                  "; %" PRIu32 " words. The comments give addresses in opcodes, in hexadecimal.\n",
                  image->count);
    if (memcmp(image->header, usual, sizeof usual) != 0) {
        buffer_printf(state->out, "%*s.header", INDENT, "");
        for (size_t i = 0; i < IMAGE_HEADER_WORDS; i++) {
            append_value(state->out, image->header[i]);
            buffer_printf(state->out, i + 1 < IMAGE_HEADER_WORDS ? "," : "\n");
        }
    }
    if (!image->start && image->count) return; // nopas refuses a source that says nothing
    buffer_printf(state->out, "%*s.start ", INDENT, "");
    if (image->start && image->start <= image->count)
        append_name(state, 4 * image->start);
    else
        buffer_printf(state->out, "0x%" PRIx32, image->start);
    buffer_printf(state->out, "\n");
}

static void append_image(Disassembly state) {
    mark_labels(&state);
    append_heading(&state);
    for (uint32_t address = 0; address < state.size; address = append_line(&state, address))
        append_labels(&state, address);
    append_labels(&state, state.size);
}

static bool assembles_to(const char *text, size_t size, const Image *image) {
    Assembly assembly;
    Error ignored;
    if (!assemble_text("", text, size, &(AssemblyOptions){.plain_includes = true}, &assembly, &ignored))
        return false;
    const Image *made = &assembly.image;
    bool same = memcmp(made->header, image->header, sizeof made->header) == 0 &&
                made->start == image->start && made->count == image->count &&
                (!made->count || memcmp(made->words, image->words, made->count * sizeof(Word)) == 0);
    assembly_free(&assembly);
    return same;
}

// With @label the assembler may find a shorter layout than the image has, and a symbol file may hold names
// that it refuses. So each form is tried, from the most legible to one that leaves the assembler no choice.
bool disassemble(const Image *image, const Symbols *symbols, Buffer *source) {
    const struct {
        const Symbols *symbols;
        bool by_name;
    } forms[] = {{symbols, true}, {symbols, false}, {NULL, false}};
    uint32_t size = 4 * image->count;
    bool *labeled = malloc(size + 1);
    if (!labeled) return false;
    for (size_t i = 0, start = source->size; i < COUNT_OF(forms); i++) {
        source->size = start;
        append_image((Disassembly){image, size, forms[i].symbols, forms[i].by_name, labeled, .out = source});
        if (source->failed || i + 1 == COUNT_OF(forms)) break;
        if (assembles_to(buffer_text(source) + start, source->size - start, image)) break;
    }
    free(labeled);
    return !source->failed;
}
