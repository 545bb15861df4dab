// C frames. Clang keeps arrays, and variables whose address is taken, on a stack in linear memory. A frame of
// fixed size moves to the NOP stack, and one whose address goes nowhere dissolves into variables.
#include "toolchain/wasm/ir/function.h"

typedef struct Survey {
    Word size;
    bool sets_stack, sets_unknown, computes_from_bottom;
} Survey;

static void survey_node(const Node *node, void *closure) {
    Survey *survey = closure;
    bool from_frame = node->count && node->operand[0]->kind == NODE_FRAME;
    if (node->kind == NODE_SET_STACK) {
        survey->sets_stack = true;
        survey->sets_unknown |=
            !from_frame || (node->operand[0]->value && -node->operand[0]->value != survey->size);
    }
    if ((node->kind == OP_SUB || node->kind == OP_AND) && from_frame &&
        -node->operand[0]->value == survey->size)
        survey->computes_from_bottom = true;
}

// A function that calls nothing may allocate without ever setting the stack pointer.
bool frame_is_fixed(const Function *function) {
    Survey survey = {.size = function->frame_bytes};
    visit_function(function, survey_node, &survey);
    return survey.sets_stack ? !survey.sets_unknown : !survey.computes_from_bottom;
}

// What is known of the frame's bytes.
typedef struct Slots {
    Word size;
    Word *shapes;        // for each byte: 8 * the position + the size of the accesses that cover it, or 0
    uint32_t *variables; // for each position
    uint32_t addresses, accesses;
    bool overlap;
} Slots;

static const Node *frame_address(const Node *node) {
    if (node->kind != NODE_LOAD && node->kind != NODE_STORE) return NULL;
    const Node *address = node->operand[node->count - 1];
    return address->kind == NODE_FRAME ? address : NULL;
}

static void note_access(const Node *node, void *closure) {
    Slots *slots = closure;
    slots->addresses += node->kind == NODE_FRAME;
    if (!frame_address(node)) return;
    Word position = slots->size + frame_address(node)->value, bytes = node->value & ACCESS_BYTES;
    if (position >= slots->size || position + bytes > slots->size) return;
    slots->accesses++;
    for (Word *shape = slots->shapes + position; shape < slots->shapes + position + bytes; shape++) {
        slots->overlap |= *shape && *shape != 8 * position + bytes;
        *shape = 8 * position + bytes;
    }
}

static const Node *loaded_from_slot(Function *function, const Node *node, void *closure) {
    const Slots *slots = closure;
    if (node->kind != NODE_LOAD || !frame_address(node)) return node;
    return node_leaf(&function->builder, NODE_VARIABLE,
                     slots->variables[slots->size + frame_address(node)->value]);
}

static void dissolve(Function *function, Slots *slots) {
    Statements clearing = {0};
    for (Word position = 0; position < slots->size; position++) {
        if (!slots->shapes[position] || slots->shapes[position] / 8 != position) continue;
        slots->variables[position] = function_add_variable(function);
        function_add_statement(function, &clearing, slots->variables[position],
                               node_constant(&function->builder, 0));
    }
    rewrite_function(function, loaded_from_slot, slots);
    EACH(block, function->blocks)
        EACH(statement, (*block)->statements) {
            if (statement->tree->kind != NODE_STORE || !frame_address(statement->tree)) continue;
            statement->target = slots->variables[slots->size + frame_address(statement->tree)->value];
            statement->tree = statement->tree->operand[0];
        }
    function_prepend(function, clearing);
    function->frame_bytes = 0;
}

void settle_frame(Function *function) {
    enum { MAX_DISSOLVED_BYTES = 4096 };
    if (function->moves_stack) return;
    EACH(block, function->blocks) {
        uint32_t kept = 0;
        EACH(statement, (*block)->statements)
            if (statement->tree->kind != NODE_SET_STACK) (*block)->statements.at[kept++] = *statement;
        (*block)->statements.count = kept;
    }
    if (!function->frame_bytes || function->frame_bytes > MAX_DISSOLVED_BYTES) return;
    if (function->is_unoptimised || function->calls_setjmp) return; // volatile variables must survive longjmp
    Context *context = function->builder.context;
    Slots slots = {.size = function->frame_bytes};
    slots.shapes = NEW(context, Word, slots.size);
    slots.variables = NEW(context, uint32_t, slots.size);
    visit_function(function, note_access, &slots);
    if (slots.overlap || slots.accesses != slots.addresses) return;
    dissolve(function, &slots);
    optimise(function);
}
