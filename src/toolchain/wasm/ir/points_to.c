// Which loads may read a constant. Constants lie in the image, which only LDC reaches, and a load that has to
// tell the two kinds of pointer apart is slower.
//
// This is Andersen's analysis of the whole program, blind to the order of statements and to the fields of an
// object. Any word may be a pointer or part of one, so all arithmetic passes on what its operands point to.
#include "toolchain/wasm/program.h"

// Objects share these numbers when there are more of them, which only costs precision.
enum {
    SET_WORDS = 4,
    OBJECTS = 64 * SET_WORDS,
    PLAIN_CONSTANT = 0, // any that holds no pointers; the other constants fill a set's first word
    HEAP = 64,          // with the second stack
    OWN_SECTIONS,
    FIRST_VARIABLE,
};

typedef struct Targets {
    uint64_t set[SET_WORDS];
} Targets;

struct PointerFacts {
    Targets *variables, result;
    uint32_t frame; // its number as an object
};

typedef struct Analysis {
    Program *program;
    uint32_t *numbers; // by the index of a DataObject
    Targets contents[OBJECTS];
    Targets passed; // through channels, the translator's variables or longjmp
    Function *function;
    bool changed;
} Analysis;

static Targets only(uint32_t object) {
    Targets targets = {{0}};
    set_add(targets.set, object);
    return targets;
}

static Targets either(Targets a, Targets b) {
    for (int i = 0; i < SET_WORDS; i++) a.set[i] |= b.set[i];
    return a;
}

static Targets without_constants(Targets targets) {
    targets.set[0] = 0;
    return targets;
}

static bool has_variables(Targets targets) {
    return set_next(targets.set, SET_WORDS, HEAP) != NO_VARIABLE;
}

static void flow(Analysis *analysis, Targets *to, Targets from) {
    Targets both = either(*to, from);
    analysis->changed |= memcmp(to, &both, sizeof both) != 0;
    *to = both;
}

static Targets loaded(const Analysis *analysis, Targets address) {
    Targets targets = {{0}};
    EACH_MEMBER(object, address.set, SET_WORDS) targets = either(targets, analysis->contents[object]);
    return targets;
}

static void store(Analysis *analysis, Targets address, Targets word) {
    address = without_constants(address); // storing to a constant faults
    EACH_MEMBER(object, address.set, SET_WORDS) flow(analysis, &analysis->contents[object], word);
}

static Targets evaluate(Analysis *analysis, const Node *node);

static Targets evaluate_operands(Analysis *analysis, const Node *node) {
    Targets targets = {{0}};
    for (unsigned i = 0; i < node->count; i++)
        targets = either(targets, evaluate(analysis, node->operand[i]));
    return targets;
}

static bool is_subscript(const Node *node) {
    return node_has_constant(node, OP_MUL) || node->bits < 1 << 16;
}

// A pointer plus a subscript stays within its object, wherever the subscript has come from.
static Targets evaluate_sum(Analysis *analysis, const Node *sum) {
    for (int i = 0; i < 2; i++) {
        const Node *base = sum->operand[i];
        bool is_base = base->kind == NODE_ADDRESS || (base->kind != NODE_CONSTANT && !is_subscript(base));
        if (is_base && is_subscript(sum->operand[1 - i])) return evaluate(analysis, base);
    }
    return evaluate_operands(analysis, sum);
}

static Targets evaluate_call(Analysis *analysis, const Node *call, const WasmFunction *source) {
    const Function *callee = program_compiled(analysis->program, source)->function;
    if (callee->module != analysis->program->module) return evaluate_operands(analysis, call); // arithmetic
    for (uint32_t i = 0; i < callee->parameter_count; i++)
        flow(analysis, &callee->facts->variables[i], evaluate(analysis, call->operand[i]));
    return callee->facts->result;
}

static Targets evaluate_indirect_call(Analysis *analysis, const Node *call) {
    const WasmModule *module = analysis->program->module;
    Targets targets = {{0}};
    for (uint32_t i = 0; i < module->table_size; i++)
        if (module->table[i] && module->table[i]->signature == call->signature)
            targets = either(targets, evaluate_call(analysis, call, module->table[i]));
    return targets;
}

static Targets evaluate_routine(Analysis *analysis, const Node *call) {
    if (call->value == ROUTINE_HEAP_GROW) return only(HEAP);
    if (call->value == ROUTINE_LONGJMP)
        flow(analysis, &analysis->passed, evaluate(analysis, call->operand[1]));
    return call->value == ROUTINE_SETJMP ? analysis->passed : (Targets){{0}};
}

// Gives what the tree's result may point to, and notes what it stores and passes on.
static Targets evaluate(Analysis *analysis, const Node *node) {
    PointerFacts *facts = analysis->function->facts;
    Targets none = {{0}};
    switch (node->kind) {
    case NODE_VARIABLE: return facts->variables[node->value];
    case NODE_ADDRESS: return only(analysis->numbers[node->object->index]);
    case NODE_FRAME: return only(facts->frame);
    case NODE_CALL: return evaluate_call(analysis, node, node->callee);
    case NODE_CALL_INDIRECT: return evaluate_indirect_call(analysis, node);
    case NODE_ROUTINE: return evaluate_routine(analysis, node);
    case OP_ADD: return evaluate_sum(analysis, node);
    case NODE_NO_CONSTANT: return without_constants(evaluate(analysis, node->operand[0]));
    case OP_IN: return analysis->passed;
    case OP_OUT: flow(analysis, &analysis->passed, evaluate(analysis, node->operand[0])); return none;
    case NODE_RETURN: flow(analysis, &facts->result, evaluate_operands(analysis, node)); return none;
    case OP_LD:
        if (node->operand[0]->kind == NODE_CONSTANT) return either(analysis->passed, only(HEAP));
        return loaded(analysis, evaluate(analysis, node->operand[0]));
    case OP_LDC:
    case NODE_LOAD: return loaded(analysis, evaluate(analysis, node->operand[0]));
    case OP_ST:
    case NODE_STORE:
        if (node->operand[1]->kind == NODE_CONSTANT)
            flow(analysis, &analysis->passed, evaluate(analysis, node->operand[0]));
        store(analysis, evaluate(analysis, node->operand[1]), evaluate(analysis, node->operand[0]));
        return none;
    case OP_ZERO:
    case OP_SIGN:
    case OP_ULESS:
    case OP_SLESS:
    case NODE_BRANCH: return none;
    default: return node->bits < 4 ? none : evaluate_operands(analysis, node); // as when testing alignment
    }
}

// The last object that begins at or below the address, or NULL.
static const DataObject *object_around(const WasmModule *module, Word address) {
    uint32_t low = 0, high = module->objects.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if ((int32_t)module->objects.at[middle]->address <= (int32_t)address)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? module->objects.at[low - 1] : NULL;
}

// The object whose initial value holds the reference, or NULL if that lies in code.
static const DataObject *holder_of(const WasmModule *module, const DataReference *reference) {
    EACH(segment, module->segments)
        if (reference->offset >= segment->bytes.offset && reference->offset < segment->bytes.end)
            return object_around(module, segment->address + (reference->offset - segment->bytes.offset));
    return NULL;
}

static uint32_t variable_number(uint32_t serial) {
    return FIRST_VARIABLE + serial % (OBJECTS - FIRST_VARIABLE);
}

// Objects at one address are one object. Gives how many variables there are.
static uint32_t number_objects(Analysis *analysis) {
    const WasmModule *module = analysis->program->module;
    uint32_t *numbers = analysis->numbers, constants = 0, variables = 0;
    EACH(reference, module->references) {
        const DataObject *holder = holder_of(module, reference);
        if (holder && holder->is_constant && numbers[holder->index] == PLAIN_CONSTANT)
            numbers[holder->index] = 1 + constants++ % (HEAP - 1);
    }
    for (uint32_t i = module->objects.count; i-- > 0;) {
        const DataObject *object = module->objects.at[i];
        if (i + 1 < module->objects.count && module->objects.at[i + 1]->address == object->address)
            numbers[i] = numbers[i + 1];
        else if (!object->is_constant)
            numbers[i] = object->is_in_own_section ? OWN_SECTIONS : variable_number(variables++);
    }
    return variables;
}

static void begin(Analysis *analysis) {
    const Program *program = analysis->program;
    uint32_t serial = number_objects(analysis);
    EACH(reference, program->module->references) {
        const DataObject *holder = holder_of(program->module, reference);
        if (holder)
            set_add(analysis->contents[analysis->numbers[holder->index]].set,
                    analysis->numbers[reference->object->index]);
    }
    EACH(lifted, program->lifted) {
        Function *function = (*lifted)->function;
        function->facts = NEW(program->context, PointerFacts, 1);
        function->facts->variables = NEW(program->context, Targets, function->variables.count);
        function->facts->frame = function->frame_bytes ? variable_number(serial++) : HEAP;
        if ((*lifted)->has_unknown_callers)
            memset(function->facts->variables, 255, function->parameter_count * sizeof(Targets));
    }
}

static void analyse_function(Analysis *analysis, Function *function) {
    analysis->function = function;
    if (function->source == (analysis->program->child ? analysis->program->child->source : NULL))
        flow(analysis, &function->facts->variables[0], analysis->passed);
    EACH(block, function->blocks)
        EACH(statement, (*block)->statements) {
            Targets targets = evaluate(analysis, statement->tree);
            if (statement->target != NO_VARIABLE)
                flow(analysis, &function->facts->variables[statement->target], targets);
        }
}

static const Node *classified(Function *function, const Node *node, void *analysis) {
    if (node->kind != NODE_LOAD && node->kind != NODE_INDEX) return node;
    Targets targets = evaluate(analysis, node->operand[0]);
    if (!targets.set[0]) return node;
    Node model = node_model(node);
    model.value |=
        has_variables(targets) ? ACCESS_MAY_BE_CONSTANT : ACCESS_MAY_BE_CONSTANT | ACCESS_IS_CONSTANT;
    return node_new(&function->builder, model, node->operand);
}

static const Node *without_promise(Function *function, const Node *node, void *unused) {
    (void)function, (void)unused;
    return node->kind == NODE_NO_CONSTANT ? node->operand[0] : node;
}

void find_constant_loads(Program *program) {
    Analysis *analysis = NEW(program->context, Analysis, 1);
    analysis->program = program;
    analysis->numbers = NEW(program->context, uint32_t, program->module->objects.count);
    begin(analysis);
    do {
        analysis->changed = false;
        EACH(lifted, program->lifted)
            if ((*lifted)->module == program->module) analyse_function(analysis, (*lifted)->function);
    } while (analysis->changed);
    EACH(lifted, program->lifted) {
        analysis->function = (*lifted)->function;
        rewrite_function(analysis->function, classified, analysis);
        rewrite_function(analysis->function, without_promise, NULL);
    }
}
