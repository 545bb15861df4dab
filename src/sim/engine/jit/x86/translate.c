// The trampoline calls the first block, each block jumps to the next, and the last returns with a BlockHalt
// in EAX and the new ip in ECX.
#include "sim/engine/jit/x86/translation.h"

#ifdef __x86_64__
_Static_assert(sizeof(BlockResult) == 16 && offsetof(BlockResult, sp) == 4 &&
                   offsetof(BlockResult, halt) == 12,
               "as the trampoline packs it");
#endif

static const Register callee_saved[] = {RBX, RBP, R12, R13, R14, R15};

static HostFeatures features(void) {
    HostFeatures found = 0;
#ifdef __x86_64__
    if (__builtin_cpu_supports("popcnt")) found |= HAS_POPCNT;
    if (__builtin_cpu_supports("avx2")) found |= HAS_AVX2;
    if (__builtin_cpu_supports("bmi2")) found |= HAS_BMI2;
#endif
    return found;
}

static void write_trampoline(Buffer *code) {
    for (size_t i = 0; i < COUNT_OF(callee_saved); i++) x86_short(code, X86_PUSH, callee_saved[i]);

    x86_instruction(code, WIDE | X86_LOAD, FRAME, in(RDI));
    x86_instruction(code, WIDE | X86_LOAD, DATA, IN_FRAME_AT(data));

    x86_load(code, STACK_SPAN, in(RDX));
    x86_load(code, BUDGET, in(RCX));
    x86_instruction(code, X86_INDIRECT, INDIRECT_CALL, at(RSI, offsetof(Block, host_code)));

    x86_join(code, RDX, RAX, BUDGET); // a BlockResult is returned in RAX and RDX
    x86_join(code, RAX, STACK_SPAN, RCX);

    for (size_t i = COUNT_OF(callee_saved); i--;) x86_short(code, X86_POP, callee_saved[i]);
    x86_short(code, X86_RETURN, RAX);
}

static void halt(Buffer *code, BlockHalt reason) {
    x86_set(code, in(RAX), reason);
    x86_short(code, X86_RETURN, RAX);
}

static void write_missing_block(Buffer *code) {
    halt(code, HALT_NO_BLOCK);
}

// These jump to the block for the ip in ECX.

static void chain_frozen(const X86Translation *translation, Operand target, Label *missing) {
    Buffer *code = translation->code;
    x86_set_wide(code, RAX, (uintptr_t)&translation->entries[is_constant(target) ? target.offset : 0]);
    if (!is_constant(target)) {
        x86_alu_constant(code, ALU_CMP, in(RCX), 4 * translation->ir->guards.code_words);
        x86_jump(code, ON_NOT_BELOW, missing);
    }
    x86_instruction(code, X86_INDIRECT, INDIRECT_JUMP,
                    is_constant(target) ? at(RAX, 0) : at_index(RAX, RCX, 3, 0));
}

static void chain_compared(Buffer *code, Operand target, Label *missing) {
    if (!is_constant(target)) {
        x86_alu_constant(code, ALU_CMP, in(RCX), CODE_POSITIONS);
        x86_jump(code, ON_NOT_BELOW, missing);
    }
    x86_instruction(code, WIDE | X86_LOAD, RAX, IN_FRAME_AT(table));
    x86_instruction(code, WIDE | X86_LOAD, RAX, at_index(RAX, RCX, 3, 0));
    x86_instruction(code, WIDE | X86_TEST, RAX, in(RAX));
    x86_jump(code, ON_EQUAL, missing);
    x86_instruction(code, X86_INDIRECT, INDIRECT_JUMP, at(RAX, offsetof(Block, host_code)));
}

// Operations

static void produce(const X86Translation *translation, const Operation *operation, X86Operand location) {
    Register result = location.in_memory ? RAX : location.base;
    (operation->kind == DO_LOAD ? x86_load_operation : x86_arithmetic)(translation, operation, result);
    x86_store(translation->code, location, result);
}

static void write_operation(X86Translation *translation, Value value) {
    const Operation *operation = &translation->ir->operations[value];
    const Placement *placement = &translation->registers.of[value];
    if (!is_on_trace(operation) ||
        (has_result(operation) && placement->name == NO_REGISTER && placement->copy))
        return;
    translation->at = value;
    Value spilled = translation->registers.spilled_before[value];
    if (spilled) x86_move(translation, x86_frame_value(spilled), (Operand){spilled, 0});
    Label *exit = &translation->exits[operation->exit];
    if (has_result(operation))
        produce(translation, operation, x86_location(translation, value));
    else if (operation->kind == DO_STORE)
        x86_store_operation(translation, operation);
    else if (operation->kind == DO_LOG)
        x86_log(translation, operation->y.offset, operation->z);
    else if (operation->kind == DO_GUARD)
        x86_jump(translation->code, x86_test(translation, operation, opposite(operation->condition)), exit);
    else
        x86_check(translation, operation, exit);
}

// Exits

// Those of the value, or for 0 all that need no sunk operation.
static void store_writes(const X86Translation *translation, const Exit *exit, Value sunk) {
    const Ir *ir = translation->ir;
    for (const Write *write = &ir->writes[exit->first_write], *end = write + exit->write_count; write < end;
         write++)
        if (sunk ? write->word.value == sunk : !ir->operations[write->word.value].sunk)
            x86_move(translation, x86_stack_word(translation, write->slot), write->word);
}

// The order of the stores is free, since nothing that the exit reads from memory is among them.
static void store_deferred(X86Translation *translation, const Exit *exit) {
    ExitWork work;
    find_exit_work(&work, translation->ir, exit);
    assign_exit_registers(&translation->registers, translation->ir, &work, translation->at);
    store_writes(translation, exit, 0);
    for (unsigned i = 0; i < work.count; i++) {
        Value value = work.values[i];
        produce(translation, &translation->ir->operations[value], x86_location(translation, value));
        store_writes(translation, exit, value);
    }
}

static void restore_registers(const X86Translation *translation, const Exit *exit) {
    const EntryGuards *guards = &translation->ir->guards;
    x86_move(translation, in(RCX), exit->target);
    x86_add(translation->code, STACK_SPAN, (Word)(exit->sp - guards->low));
    x86_add(translation->code, BUDGET, guards->length - exit->completed);
}

static void leave(X86Translation *translation, const Exit *exit) {
    if (exit->jump) x86_log(translation, exit->jump, exit->target);
    store_deferred(translation, exit);
    restore_registers(translation, exit);
    if (exit->kind == EXIT_STEP)
        halt(translation->code, HALT_STEP);
    else if (translation->ir->guards.frozen)
        chain_frozen(translation, exit->target, &translation->missing);
    else
        chain_compared(translation->code, exit->target, &translation->missing);
}

// Gives the carried values their words for the next round. One whose word has been overwritten by then is
// loaded from guest memory, which is up to date.
static void carry(X86Translation *translation) {
    const Ir *ir = translation->ir;
    unsigned overwritten = 0; // a bit for each register
    for (Value value = 1; value <= ir->carried; value++) {
        Operand next = ir->next[value];
        X86Operand source = x86_location(translation, next.value);
        Register name = x86_value_registers[translation->registers.of[value].name];
        if (is_in(source, name) && !next.offset) continue;
        if (!source.in_memory && overwritten >> source.base & 1)
            x86_load_operation(translation, &ir->operations[value], name);
        else
            x86_move(translation, in(name), next);
        overwritten |= 1u << name;
    }
}

static void write_trace(X86Translation *translation) {
    const Ir *ir = translation->ir;
    Buffer *code = translation->code;
    bool loops = last_exit(ir)->kind == EXIT_LOOP;
    Value value = 1;
    while (value <= ir->carried) write_operation(translation, value++);
    if (loops) x86_align(code, 16);
    size_t loop_start = code->size;
    while (value < ir->operation_count) write_operation(translation, value++);
    translation->at = value;
    if (!loops) {
        leave(translation, last_exit(ir));
        return;
    }
    store_deferred(translation, last_exit(ir));
    carry(translation);
    x86_alu_constant(code, ALU_SUB, in(BUDGET), ir->guards.length);
    x86_jump_back(code, ON_NOT_BELOW, loop_start);
}

static void translate(const Ir *ir, HostFeatures available, const HostEntry *entries, Buffer *code) {
    X86Translation translation = {.ir = ir, .features = available, .entries = entries, .code = code};
    assign_registers(&translation.registers, ir, VALUE_REGISTERS);
    x86_entry(&translation);
    write_trace(&translation);

    x86_bind(code, &translation.refused); // a loop that is out of budget falls through to here
    restore_registers(&translation, &(Exit){.target = constant(ir->guards.ip)});
    halt(code, HALT_REFUSED);
    for (translation.at = 1; translation.at < ir->operation_count; translation.at++) {
        const Exit *exit = exit_at(ir, translation.at);
        if (!exit) continue;
        x86_bind(code, &translation.exits[exit - ir->exits]);
        leave(&translation, exit);
    }
    x86_bind(code, &translation.missing);
    write_missing_block(code);
    x86_entry_constants(&translation);
}

const Backend x86_backend = {features, write_trampoline, write_missing_block, translate};
