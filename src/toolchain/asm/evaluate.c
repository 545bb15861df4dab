// The values of expressions: exact integers, for the addresses of the current round of the layout.
#include <inttypes.h>

#include "toolchain/asm/program.h"

typedef struct Evaluation {
    Program *program;
    const Item *item;
    unsigned depth;
    // The layout tries addresses that are not final, so only the errors of a later evaluation count.
    bool quiet;
} Evaluation;

#define REFUSE(evaluation, node, ...) \
    (!(evaluation)->quiet && FAIL_AT((evaluation)->program, (node)->at, __VA_ARGS__))

static bool value_of(Evaluation *evaluation, uint32_t index, int64_t *value);

static bool constant_value(Evaluation *evaluation, Definition *constant) {
    if (constant->round == evaluation->program->round + 1) return true;
    constant->evaluating = true;
    bool done = value_of(evaluation, constant->node, &constant->value);
    constant->evaluating = false;
    if (done) constant->round = evaluation->program->round + 1;
    return done;
}

static bool name_value(Evaluation *evaluation, const Node *node, int64_t *value) {
    Program *program = evaluation->program;
    Definition *definition = program_definition(program, (uint32_t)node->value);
    const char *name = intern_text(&program->names, (uint32_t)node->value);
    if (definition->evaluating)
        return REFUSE(evaluation, node, "'%.80s' is defined in terms of itself", name);
    if (definition->kind != DEFINED_CONSTANT && program->round == 0)
        return REFUSE(evaluation, node, "a size cannot depend on '%.80s', which depends on the layout", name);
    if (definition->kind == DEFINED_CONSTANT && !constant_value(evaluation, definition)) return false;
    *value = definition->value;
    return true;
}

static bool unary_value(Evaluation *evaluation, const Node *node, int64_t *value) {
    int64_t a;
    if (!value_of(evaluation, node->operands[0], &a)) return false;
    switch (node->op) {
    case '+': *value = a; return true;
    case '-': *value = -a; return true;
    case '!': *value = !a; return true;
    case '~': *value = a > INT32_MAX && a <= UINT32_MAX ? a ^ UINT32_MAX : ~a; return true;
    case '@': *value = a - program_item(evaluation->program, evaluation->item->anchor)->address; return true;
    default:
        *value = a / 4 - (node->op == '#' ? POOL_OFFSET : 0);
        return a % 4 == 0 || REFUSE(evaluation, node, "address %" PRId64 " is not at the start of a word", a);
    }
}

#define MAX_MAGNITUDE (INT64_MAX / 4)

static bool binary_value(Evaluation *evaluation, const Node *node, int64_t *value) {
    Operator which = (Operator)node->op;
    int64_t a, b = 0;
    if (!value_of(evaluation, node->operands[0], &a)) return false;
    if (!operator_is_decided(which, a) && !value_of(evaluation, node->operands[1], &b)) return false;
    if (operator_divides(which) && b == 0) return REFUSE(evaluation, node, "division by zero");
    if (operator_shifts(which) && (b < 0 || b > 60))
        return REFUSE(evaluation, node, "cannot shift by %" PRId64 "; the count must be 0 to 60", b);
    Wide exact = operator_apply(which, a, b, false);
    *value = exact == (int64_t)exact ? (int64_t)exact : INT64_MAX; // which value_of refuses
    return true;
}

static bool node_value(Evaluation *evaluation, const Node *node, int64_t *value) {
    switch (node->kind) {
    case NODE_NAME: return name_value(evaluation, node, value);
    case NODE_UNARY: return unary_value(evaluation, node, value);
    case NODE_BINARY: return binary_value(evaluation, node, value);
    case NODE_CHOICE:
        return value_of(evaluation, node->operands[0], value) &&
               value_of(evaluation, node->operands[*value ? 1 : 2], value);
    default: *value = node->value; return true;
    }
}

static bool value_of(Evaluation *evaluation, uint32_t index, int64_t *value) {
    const Node *node = program_node(evaluation->program, index);
    if (evaluation->quiet && ++evaluation->program->steps > MAX_LAYOUT_STEPS) return false;
    if (evaluation->depth > MAX_EXPRESSION_DEPTH)
        return REFUSE(evaluation, node, "expression nested over %d deep", MAX_EXPRESSION_DEPTH);
    evaluation->depth++;
    bool done = node_value(evaluation, node, value);
    evaluation->depth--;
    return done && ((*value >= -MAX_MAGNITUDE && *value <= MAX_MAGNITUDE) ||
                    REFUSE(evaluation, node, "overflow: the result needs more than 61 bits"));
}

bool evaluate(Program *program, uint32_t node, const Item *item, int64_t *value) {
    return value_of(&(Evaluation){.program = program, .item = item}, node, value);
}

bool evaluate_word(Program *program, uint32_t node, const Item *item, Word *word) {
    int64_t value;
    if (!evaluate(program, node, item, &value)) return false;
    *word = (Word)value;
    return (value >= INT32_MIN && value <= UINT32_MAX) ||
           FAIL_AT(program, program_node(program, node)->at, "%" PRId64 " does not fit in 32 bits", value);
}

Word evaluate_tentatively(Program *program, uint32_t node, const Item *item) {
    int64_t value;
    return value_of(&(Evaluation){.program = program, .item = item, .quiet = true}, node, &value)
               ? (Word)value
               : 0;
}

bool evaluate_constants(Program *program, bool tentatively) {
    const uint32_t *constants = program->constants.data;
    for (size_t i = 0; i < BUFFER_COUNT(&program->constants, uint32_t); i++) {
        Evaluation evaluation = {.program = program, .quiet = tentatively};
        if (!constant_value(&evaluation, program_definition(program, constants[i])) && !tentatively)
            return false;
    }
    return true;
}
