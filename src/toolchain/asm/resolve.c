// What can be settled once all source is read, before any address is known.
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "toolchain/asm/constant.h"
#include "toolchain/asm/parser.h"

// Defines a name that the program uses but does not define. Gives it, or else NO_NAME.
static uint32_t provide(Program *program, const char *text, Definition definition) {
    uint32_t name = intern_find(&program->names, text, strlen(text));
    if (name == NO_NAME || program_definition(program, name)->kind != UNDEFINED) return NO_NAME;
    *program_definition(program, name) = definition;
    return name;
}

static void provide_layout_names(Program *program) {
    Definition by_layout = {.kind = DEFINED_BY_LAYOUT};
    program->words_name = provide(program, "IMAGE_WORDS", by_layout);
    program->variable_words_name = provide(program, "VARIABLE_WORDS", by_layout);
    Definition start = {.kind = DEFINED_CONSTANT, .node = program->start};
    program->start_name = provide(program, "IMAGE_START", program->start == NO_NODE ? by_layout : start);
}

static bool report_undefined(const Program *program, const Node *node) {
    const char *name = intern_text(&program->names, (uint32_t)node->value);
    const char *written = (const char *)program_source(program, node->at.source)->text.data + node->at.offset;
    if (*written == '.')
        return FAIL_AT(program, node->at, "'%.80s' is neither a directive nor a local name in this scope",
                       name + strlen(name) - lex_name_length(written));
    if (intern_find(&program->macro_names, name, strlen(name)) != NO_NAME)
        return FAIL_AT(program, node->at, "'%.80s' is a macro: define it before its use, and not as a value",
                       name);
    for (uint32_t i = 0; i < intern_count(&program->names); i++) {
        const char *other = intern_text(&program->names, i);
        if (program_definition(program, i)->kind != UNDEFINED && strcasecmp(name, other) == 0)
            return FAIL_AT(program, node->at, "'%.80s' is not defined; did you mean '%.80s'?", name, other);
    }
    return FAIL_AT(program, node->at,
                   "'%.80s' is not defined: no instruction, label or constant has that name", name);
}

// The label that the node is, or NULL.
static Definition *label_of(const Program *program, uint32_t index) {
    const Node *node = program_node(program, index);
    Definition *definition =
        node->kind == NODE_NAME ? program_definition(program, (uint32_t)node->value) : NULL;
    return definition && definition->kind == DEFINED_LABEL ? definition : NULL;
}

// Also aligns each label whose word address is taken.
static bool check_names(const Program *program) {
    for (uint32_t i = 0; i < BUFFER_COUNT(&program->nodes, Node); i++) {
        const Node *node = program_node(program, i);
        if (node->kind == NODE_NAME && program_definition(program, (uint32_t)node->value)->kind == UNDEFINED)
            return report_undefined(program, node);
        bool takes_word = node->kind == NODE_UNARY && (node->op == '%' || node->op == '#');
        Definition *label = takes_word ? label_of(program, node->operands[0]) : NULL;
        if (label) label->aligned = true;
    }
    return true;
}

// ".start label" means ".start %label".
static bool resolve_start(Program *program) {
    if (program->start == NO_NODE || !label_of(program, program->start)) return true;
    Node word = {NODE_UNARY, '%', {program->start}, .at = program_node(program, program->start)->at};
    return node_add(program, word, &program->start);
}

// How many items before this one its offset is usually pushed; 0 if it takes none.
static size_t offset_distance(const Item *item) {
    return item->kind == ITEM_OPCODE ? offset_depth((uint8_t)item->operand) : 0;
}

static bool check_push(const Program *program, const Item *item, const Item *jump) {
    Position at = program_node(program, item->operand)->at;
    if (item->relative && !jump)
        return FAIL_AT(program, at, "@ needs a UJP, FJP, CALL, EVIN, EVOUT or EVEND after it");
    if (item->relative && item[1].kind == ITEM_OPCODE && item[1].operand == OP_JUMP)
        return FAIL_AT(program, at, "JUMP takes an address, not an offset: drop the @, or use UJP");
    if (item->bare && jump && jump == item + offset_distance(jump) && label_of(program, item->operand))
        return FAIL_AT(program, at, "%s takes an offset, not an address: write @ before the label",
                       opcode_info((uint8_t)jump->operand).name);
    return true;
}

// Ties each push to the next instruction that takes an offset, and each label to the data right after it.
static bool link_items(const Program *program, const Buffer *section, size_t first_index) {
    Item *items = section->data;
    const Item *jump = NULL;
    bool before_data = false, done = true;
    for (size_t i = BUFFER_COUNT(section, Item); i-- > 0;) {
        Item *item = &items[i];
        if (item->kind > ITEM_LABEL) continue;
        if (offset_distance(item)) jump = item;
        if (jump) item->anchor = (uint32_t)(first_index + (size_t)(jump - items));
        if (item->kind == ITEM_PUSH) done &= check_push(program, item, jump); // the earliest error stays
        if (item->kind != ITEM_LABEL)
            before_data = item->kind == ITEM_WORD || item->kind == ITEM_SPACE;
        else if (before_data)
            program_definition(program, item->operand)->aligned = true;
    }
    return done;
}

static bool may_run_on(const Item *item) {
    if (item->kind != ITEM_OPCODE) return item->kind != ITEM_WORD && item->kind != ITEM_SPACE;
    return item->operand != OP_STOP && item->operand != OP_UJP && item->operand != OP_JUMP &&
           item->operand != OP_WAIT;
}

// A program that lacks its STOP should fault there, not somewhere in the library that follows it.
static bool add_fence(Program *program) {
    static const char note[] = "ran past the end of the program; is STOP missing?";
    size_t count = program_item_count(program);
    bool followed = program->sections[SECTION_LIBRARY].size || program->sections[SECTION_STRINGS].size;
    if (!count || !followed || !may_run_on(program_item(program, count - 1))) return true;
    const Item *last = program_item(program, count - 1);
    Item fence = {ITEM_OPCODE,    FIRST_ILLEGAL,      .size = 1,
                  .at = last->at, .file = last->file, .line = last->line};
    fence.note = intern_add(&program->strings, note, strlen(note));
    return buffer_append(&program->sections[SECTION_MAIN], &fence, sizeof fence) || FAIL_MEMORY(program);
}

static bool join_sections(Program *program) {
    Buffer *all = &program->sections[SECTION_MAIN];
    if (!add_fence(program) || !link_items(program, all, 0)) return false;
    for (Buffer *section = all + 1; section < all + SECTIONS; section++) {
        if (!link_items(program, section, program_item_count(program))) return false;
        if (!buffer_append(all, section->data, section->size)) return FAIL_MEMORY(program);
    }
    return true;
}

static bool evaluate_size(Program *program, uint32_t node, int64_t *words) {
    if (!evaluate(program, node, NULL, words)) return false;
    return (*words >= 0 && *words <= MAX_RESERVED_WORDS) ||
           FAIL_AT(program, program_node(program, node)->at,
                   "cannot reserve %" PRId64 " words: a unit has %d", *words, MEMORY_WORDS);
}

// Variables lie at the bottom of the data region, where an index takes one opcode.
static bool place_variables(Program *program) {
    const uint32_t *variables = program->variables.data;
    for (size_t i = 0; i < BUFFER_COUNT(&program->variables, uint32_t); i++) {
        Definition *variable = program_definition(program, variables[i]);
        int64_t words = 1;
        if (variable->node != NO_NODE && !evaluate_size(program, variable->node, &words)) return false;
        variable->value = program->variable_words - POOL_OFFSET;
        program->variable_words += words;
    }
    return true;
}

static bool size_spaces(Program *program) {
    for (size_t i = 0; i < program_item_count(program); i++) {
        Item *item = program_item(program, i);
        int64_t words;
        if (item->kind != ITEM_SPACE) continue;
        if (!evaluate_size(program, item->operand, &words)) return false;
        item->size = (uint32_t)(4 * words);
    }
    return true;
}

bool program_resolve(Program *program) {
    if (!resolve_start(program)) return false;
    provide_layout_names(program);
    return check_names(program) && join_sections(program) && evaluate_constants(program, true) &&
           place_variables(program) && size_spaces(program);
}
