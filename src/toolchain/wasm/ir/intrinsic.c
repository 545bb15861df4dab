// The imports from module "nop", which runtime/include/nop/intrinsics.h declares.
#include "toolchain/wasm/ir/lift.h"

typedef enum Form {
    FORM_OPCODE,  // the instruction of the same name
    FORM_ROUTINE, // value
    FORM_INDEX,   // value: ACCESS_BY_LDC or 0
    FORM_NO_CONSTANT,
    FORM_COMPACT,
    FORM_MAIN,
    FORM_THREAD,   // text
    FORM_VARIABLE, // value
    FORM_NAME,     // text
    FORM_HALT,     // value: the Cause; text
} Form;

typedef struct Intrinsic {
    const char *name;
    uint8_t parameters;
    bool has_result;
    Form form;
    int value;
    const char *text;
} Intrinsic;

static const Intrinsic special_intrinsics[] = {
    {"evin", 1, false, FORM_OPCODE, OP_EVIN, NULL},
    {"evend", 1, false, FORM_OPCODE, OP_EVEND, NULL},
    {"evout", 1, false, FORM_OPCODE, OP_EVOUT, NULL},
    {"wait", 0, true, FORM_OPCODE, OP_WAIT, NULL},
    {"waittmo", 1, true, FORM_OPCODE, OP_WAITTMO, NULL},
    {"stop", 0, false, FORM_HALT, CAUSE_STOP, NULL},
    {"abort", 0, false, FORM_HALT, CAUSE_ILLEGAL_OPCODE, "abort() was called"},
    {"fail", 1, false, FORM_HALT, CAUSE_ILLEGAL_OPCODE, "the program gave up"},
    {"image_words", 0, true, FORM_NAME, 0, "%$end"},
    {"data_words", 0, true, FORM_NAME, 0, "$DATA_WORDS"},
    {"main_entry", 0, true, FORM_NAME, 0, "%$start"},
    {"child_entry", 0, true, FORM_NAME, 0, "$CHILD_ENTRY"},
    {"entry_of", 1, true, FORM_THREAD, 0, "%$thread_start"},
    {"image_offset", 0, true, FORM_VARIABLE, VARIABLE_IMAGE_OFFSET, NULL},
    {"booted", 0, true, FORM_VARIABLE, VARIABLE_BOOTED, NULL},
    {"heap_room", 0, true, FORM_ROUTINE, ROUTINE_HEAP_ROOM, NULL},
    {"heap_grow", 1, true, FORM_ROUTINE, ROUTINE_HEAP_GROW, NULL},
    {"multiply_high", 2, true, FORM_ROUTINE, ROUTINE_MULTIPLY_HIGH, NULL},
    {"setjmp", 1, true, FORM_ROUTINE, ROUTINE_SETJMP, NULL},
    {"longjmp", 2, false, FORM_ROUTINE, ROUTINE_LONGJMP, NULL},
    {"index", 1, true, FORM_INDEX, 0, NULL},
    {"read_index", 1, true, FORM_INDEX, ACCESS_BY_LDC, NULL},
    {"call_main", 3, true, FORM_MAIN, 0, NULL},
    {"variable", 1, true, FORM_NO_CONSTANT, 0, NULL},
    {"compact", 0, true, FORM_COMPACT, 0, NULL},
};

// These take and give just what the instruction does.
static const Opcode plain_intrinsics[] = {
    OP_OUT,  OP_OUTEND,  OP_OUTPAUSE, OP_IN,     OP_INMORE, OP_SETPORT, OP_GETPORT, OP_PORT,  OP_EVCLEAR,
    OP_NOW,  OP_THREADS, OP_THRCYC,   OP_CYCLES, OP_START,  OP_BREAK,   OP_LD,      OP_ST,    OP_LDC,
    OP_LDAX, OP_LEFT,    OP_RIGHT,    OP_LOG2,   OP_SWAP,   OP_SIGN,    OP_ZERO,    OP_ULESS, OP_SLESS,
};

static Intrinsic find_intrinsic(const char *name) {
    for (size_t i = 0; i < COUNT_OF(special_intrinsics); i++)
        if (!strcmp(special_intrinsics[i].name, name)) return special_intrinsics[i];
    int opcode = opcode_named(name, strlen(name));
    for (size_t i = 0; i < COUNT_OF(plain_intrinsics); i++) {
        OpcodeInfo info = opcode_info((uint8_t)plain_intrinsics[i]);
        if (opcode == (int)plain_intrinsics[i])
            return (Intrinsic){name, info.pops, info.pushes, FORM_OPCODE, opcode, NULL};
    }
    return (Intrinsic){0};
}

static Intrinsic checked_intrinsic(Context *context, const WasmModule *module, const WasmFunction *import) {
    Intrinsic intrinsic =
        strcmp(import->import_module, "nop") ? (Intrinsic){0} : find_intrinsic(import->import_name);
    if (!intrinsic.name)
        context_fail(
            context,
            "%s: unsupported import %.100s.%.100s: only the functions of <nop/intrinsics.h> can be imported",
            module->path, import->import_module, import->import_name);
    const Signature *signature = import->signature;
    if (strspn(signature->parameters, "i") != intrinsic.parameters ||
        signature->parameters[intrinsic.parameters] ||
        signature->result != (intrinsic.has_result ? TYPE_I32 : TYPE_NONE))
        context_fail(context, "%s: import nop.%s has the wrong type", module->path, intrinsic.name);
    return intrinsic;
}

void check_imports(Context *context, const WasmModule *module) {
    EACH(function, module->functions)
        if (function->import_name) checked_intrinsic(context, module, function);
}

static Value lift_opcode(Lifter *lifter, Node model, const Node *const *operands, char result) {
    bool loads = model.kind == OP_LD || model.kind == OP_LDC;
    if (!loads && opcode_info(model.kind).class != CLASS_ALU)
        return lifter_perform(lifter, model, operands, result);
    model.effects = loads ? READS_MEMORY : 0;
    return (Value){node_simplified(lifter->builder, model, operands), NULL};
}

static Value lift_routine(Lifter *lifter, Routine routine, Node model, const Node **operands, char result) {
    if (routine == ROUTINE_SETJMP || routine == ROUTINE_LONGJMP)
        operands[0] = node_new(lifter->builder, (Node){.kind = NODE_INDEX, .count = 1}, operands);
    if (routine == ROUTINE_SETJMP) lifter_begin_resumed_block(lifter);
    model.kind = NODE_ROUTINE;
    model.value = routine;
    if (routine == ROUTINE_MULTIPLY_HIGH) model.effects = 0;
    return lifter_perform(lifter, model, operands, result);
}

// With clang's name for the standard form, if it is that.
static const WasmFunction *find_main(Context *context, const WasmModule *module) {
    const WasmExport *found = wasm_find_export(module, "__main_argc_argv", EXTERNAL_FUNCTION);
    if (!found) found = wasm_find_export(module, "main", EXTERNAL_FUNCTION);
    if (!found)
        context_fail(context, "the program has no function 'int main(void)' or 'int main(int, char **)'");
    return &module->functions.at[found->index];
}

static void note_thread(Program *program, const Node *pointer) {
    const WasmModule *module = program->module;
    bool is_listed = pointer->kind == NODE_CONSTANT && pointer->value < module->table_size;
    const WasmFunction *function = is_listed ? module->table[pointer->value] : NULL;
    if (!function || *function->signature->parameters ||
        (program->thread && program->thread->source != function))
        context_fail(program->context, "%s: __nop_entry_of takes one function without parameters, by name",
                     module->path);
    program->thread = program_compiled(program, function);
}

void lift_import(Lifter *lifter, const WasmFunction *import) {
    enum { MAX_PARAMETERS = 6 };
    Builder *builder = lifter->builder;
    Intrinsic intrinsic = checked_intrinsic(builder->context, lifter->function->module, import);
    if (intrinsic.form == FORM_MAIN) {
        lifter_call_as(lifter, find_main(builder->context, lifter->function->module), import->signature);
        return;
    }
    const Node *operands[MAX_PARAMETERS] = {0};
    for (unsigned i = intrinsic.parameters; i-- > 0;) operands[i] = lifter_pop(lifter).low;
    Node model = {.kind = (uint8_t)intrinsic.value, .count = intrinsic.parameters, .effects = WRITES_MEMORY};
    Word value = (Word)intrinsic.value;
    char type = import->signature->result;
    Value result = {NULL, NULL};
    switch (intrinsic.form) {
    case FORM_HALT:
        lifter_leave(lifter, (Node){.kind = NODE_HALT, .value = value, .name = intrinsic.text}, operands[0]);
        break;
    case FORM_THREAD:
        note_thread(lifter->function->program, operands[0]);
        // fall through
    case FORM_NAME:
        result.low = node_new(builder, (Node){.kind = NODE_NAME, .name = intrinsic.text}, NULL);
        break;
    case FORM_VARIABLE:
        result.low = lifter_load_word(lifter, lifter_variable_index(lifter, intrinsic.value));
        break;
    case FORM_ROUTINE: result = lift_routine(lifter, value, model, operands, type); break;
    case FORM_OPCODE: result = lift_opcode(lifter, model, operands, type); break;
    case FORM_NO_CONSTANT: result.low = node_unary(builder, NODE_NO_CONSTANT, operands[0]); break;
    case FORM_COMPACT:
        result.low = node_constant(builder, program_is_compact(lifter->function->program));
        break;
    default: result.low = node_new(builder, (Node){.kind = NODE_INDEX, .count = 1, .value = value}, operands);
    }
    lifter_push(lifter, result);
}
