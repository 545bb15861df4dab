// The laid-out program to an image and its symbols.
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "toolchain/asm/constant.h"
#include "toolchain/asm/program.h"

static void put_opcode(Image *image, int64_t address, uint8_t opcode) {
    Word *word = &image->words[address / 4];
    unsigned shift = (unsigned)(address % 4 * 8);
    *word = (*word & ~((Word)0xFF << shift)) | (Word)opcode << shift;
}

static bool emit_push(Program *program, const Item *item, Image *image) {
    Word value;
    if (!evaluate_word(program, item->operand, item, &value)) return false;
    Constant constant = constant_encode(value);
    if (constant.length > item->size) // the layout had to guess, which is for want of depth
        return FAIL_AT(program, item->at, "expression nested over %d deep", MAX_EXPRESSION_DEPTH);
    int64_t address = item->address + item->size - constant.length;
    for (uint8_t i = 0; i < constant.length; i++) put_opcode(image, address + i, constant.opcodes[i]);
    return true;
}

static bool emit_byte(Program *program, const Item *item, Image *image) {
    int64_t value;
    if (!evaluate(program, item->operand, item, &value)) return false;
    put_opcode(image, item->address, (uint8_t)value);
    return (value >= INT8_MIN && value <= UINT8_MAX) ||
           FAIL_AT(program, program_node(program, item->operand)->at, "%" PRId64 " does not fit in a byte",
                   value);
}

static bool emit_item(Program *program, const Item *item, Image *image) {
    switch (item->kind) {
    case ITEM_OPCODE: put_opcode(image, item->address, (uint8_t)item->operand); return true;
    case ITEM_PUSH: return emit_push(program, item, image);
    case ITEM_BYTE: return emit_byte(program, item, image);
    case ITEM_WORD: return evaluate_word(program, item->operand, item, &image->words[item->address / 4]);
    case ITEM_SPACE:
        for (uint32_t i = 0; i < item->size / 4; i++) image->words[item->address / 4 + i] = 0;
        return true;
    default: return true;
    }
}

static bool emit_image(Program *program, Image *image) {
    *image =
        (Image){{IMAGE_MAGIC, IMAGE_VERSION}, (Word)program->variable_words, (uint32_t)program->words, NULL};
    image->words = calloc(image->count + 1, sizeof(Word));
    if (!image->words) return FAIL_MEMORY(program);
    for (int64_t i = program->variable_words; i < program->words; i++) image->words[i] = OP_NOP * 0x01010101u;
    for (size_t i = 0; i < program_item_count(program); i++)
        if (!emit_item(program, program_item(program, i), image)) return false;
    for (size_t i = 0; program->header[0] != NO_NODE && i < IMAGE_HEADER_WORDS; i++)
        if (!evaluate_word(program, program->header[i], NULL, &image->header[i])) return false;
    return program->start == NO_NODE || evaluate_word(program, program->start, NULL, &image->start);
}

static bool describe_item(const Program *program, const Item *item, Symbols *symbols) {
    uint32_t address = (uint32_t)item->address;
    if (item->kind == ITEM_LABEL) {
        bool local = program_definition(program, item->operand)->local;
        return symbols_add_label(symbols,
                                 (Label){intern_text(&program->names, item->operand), address, local});
    }
    if (item->note != NO_NAME &&
        !symbols_add_note(symbols, address, intern_text(&program->strings, item->note)))
        return false;
    return !item->size ||
           symbols_add_line(symbols, address, intern_text(&program->strings, item->file), item->line);
}

static bool describe_flow(Program *program, const Item *item, Assembly *assembly) {
    uint32_t address = (uint32_t)item->address;
    bool added = true;
    if (item->kind == ITEM_JUMP_TARGET) {
        Word target;
        if (!evaluate_word(program, item->operand, item, &target)) return false;
        added = symbols_add_jump(assembly->symbols, address, target);
    } else if (item->kind == ITEM_CALL_EFFECT) {
        added = symbols_add_call(assembly->symbols, address, (CallEffect){item->operand, item->results});
    } else if (item->kind == ITEM_MARK) {
        added = buffer_append(&assembly->marks, &address, sizeof address);
    }
    return added || FAIL_MEMORY(program);
}

static bool describe(const Program *program, Symbols *symbols) {
    char directory[PATH_MAX];
    if (getcwd(directory, sizeof directory) && !symbols_set_directory(symbols, directory)) return false;
    const uint32_t *variables = program->variables.data;
    for (size_t i = 0; i < BUFFER_COUNT(&program->variables, uint32_t); i++) {
        Word index = (Word)program_definition(program, variables[i])->value;
        if (!symbols_add_variable(symbols, intern_text(&program->names, variables[i]), index)) return false;
    }
    for (size_t i = 0; i < program_item_count(program); i++)
        if (!describe_item(program, program_item(program, i), symbols)) return false;
    return true;
}

bool program_emit(Program *program, Assembly *assembly) {
    if (!evaluate_constants(program, false) || !emit_image(program, &assembly->image)) return false;
    assembly->symbols = symbols_create(4 * assembly->image.count);
    if (!assembly->symbols || !describe(program, assembly->symbols)) return FAIL_MEMORY(program);
    for (size_t i = 0; i < program_item_count(program); i++)
        if (!describe_flow(program, program_item(program, i), assembly)) return false;
    return true;
}
