// Addresses. A push's length depends on its value, which may depend on addresses, so the layout goes in
// rounds: from the shortest lengths, each round places all items and then gives each push what it needs.
#include <inttypes.h>

#include "toolchain/asm/constant.h"
#include "toolchain/asm/program.h"

// Alignment can make a push need less than before, and lengths could then swing for ever. After these
// rounds they only grow, which must end; NOPs fill what a push then has to spare.
enum { SHRINKING_ROUNDS = 12 };

static bool is_aligned(const Program *program, const Item *item) {
    if (item->kind == ITEM_LABEL) return program_definition(program, item->operand)->aligned;
    return item->kind == ITEM_WORD || item->kind == ITEM_SPACE || item->kind == ITEM_ALIGN;
}

static int64_t whole_words(int64_t opcodes) {
    return (opcodes + 3) / 4;
}

static void set_value(const Program *program, uint32_t name, int64_t value) {
    if (name != NO_NAME) program_definition(program, name)->value = value;
}

static void place_items(Program *program) {
    int64_t address = 4 * program->variable_words;
    for (size_t i = 0; i < program_item_count(program); i++) {
        Item *item = program_item(program, i);
        if (is_aligned(program, item)) address = 4 * whole_words(address);
        if (item->kind == ITEM_LABEL) program_definition(program, item->operand)->value = address;
        item->address = address;
        address += item->size;
    }
    program->words = whole_words(address);
    program->steps += program_item_count(program);
}

static void find_values(Program *program) {
    program->round++;
    set_value(program, program->words_name, program->words);
    set_value(program, program->variable_words_name, program->variable_words);
    if (program->start == NO_NODE) set_value(program, program->start_name, program->variable_words);
    evaluate_constants(program, true);
}

static bool resize_pushes(Program *program) {
    bool changed = false;
    for (size_t i = 0; i < program_item_count(program); i++) {
        Item *item = program_item(program, i);
        if (item->kind != ITEM_PUSH) continue;
        if (program->round > 1 && program_node(program, item->operand)->kind == NODE_NUMBER) continue;
        uint32_t size = constant_encode(evaluate_tentatively(program, item->operand, item)).length;
        if (size == item->size || (size < item->size && program->round > SHRINKING_ROUNDS)) continue;
        item->size = size;
        changed = true;
    }
    return changed;
}

// Where the program first passes the limit.
static Position overflow_position(const Program *program) {
    const uint32_t *variables = program->variables.data;
    if (program->variable_words > IMAGE_MAX_WORDS)
        return program_definition(program, variables[BUFFER_COUNT(&program->variables, uint32_t) - 1])->at;
    const Item *item = program_item(program, 0);
    while (item->address + item->size <= 4 * IMAGE_MAX_WORDS) item++;
    return item->at;
}

bool program_lay_out(Program *program) {
    for (bool changed = true; changed;) {
        place_items(program);
        find_values(program);
        changed = resize_pushes(program);
        if (program->steps > MAX_LAYOUT_STEPS)
            return FAIL_AT(program, (Position){.line = 1}, "too intricate: no layout was found in %d steps",
                           MAX_LAYOUT_STEPS);
    }
    if (program->words <= (program->options.allow_oversize ? MAX_RESERVED_WORDS : IMAGE_MAX_WORDS))
        return true;
    return FAIL_AT(program, overflow_position(program),
                   "the program does not fit: it has %" PRId64 " words, %" PRId64
                   " more than the %d of an image",
                   program->words, program->words - IMAGE_MAX_WORDS, IMAGE_MAX_WORDS);
}
