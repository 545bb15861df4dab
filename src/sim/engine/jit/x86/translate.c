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
#endif
    return found;
}

static void write_trampoline(HostFeatures available, Buffer *code) {
    for (size_t i = 0; i < COUNT_OF(callee_saved); i++) x86_short(code, X86_PUSH, callee_saved[i]);
    x86_short(code, X86_PUSH, RAX); // for alignment
    x86_instruction(code, WIDE | X86_LOAD, FRAME, in(RDI));
    x86_instruction(code, WIDE | X86_LOAD, DATA, IN_FRAME_AT(data));
    x86_instruction(code, WIDE | X86_LOAD, CODE, IN_FRAME_AT(code));
    x86_load(code, STACK_SPAN, in(RDX));
    x86_load(code, BUDGET, in(RCX));
    x86_instruction(code, X86_INDIRECT, INDIRECT_CALL, at(RSI, offsetof(Block, host_code)));
    if (available & HAS_AVX2) x86_end_vectors(code);
    x86_join(code, RDX, RAX, BUDGET); // a BlockResult is returned in RAX and RDX
    x86_join(code, RAX, STACK_SPAN, RCX);
    x86_short(code, X86_POP, RCX);
    for (size_t i = COUNT_OF(callee_saved); i--;) x86_short(code, X86_POP, callee_saved[i]);
    x86_short(code, X86_RETURN, RAX);
}

static void halt(Buffer *code, BlockHalt reason) {
    x86_set(code, in(RAX), reason);
    x86_short(code, X86_RETURN, RAX);
}

// Jumps to the block for the ip in ECX.
static void chain(Buffer *code, Operand target) {
    Label missing = {0};
    if (!is_constant(target)) {
        x86_alu_constant(code, ALU_CMP, in(RCX), CODE_POSITIONS);
        x86_jump(code, ON_NOT_BELOW, &missing);
    }
    x86_instruction(code, WIDE | X86_LOAD, RAX, IN_FRAME_AT(table));
    x86_instruction(code, WIDE | X86_LOAD, RAX, at_index(RAX, RCX, 3, 0));
    x86_instruction(code, WIDE | X86_TEST, RAX, in(RAX));
    x86_jump(code, ON_EQUAL, &missing);
    x86_instruction(code, X86_INDIRECT, INDIRECT_JUMP, at(RAX, offsetof(Block, host_code)));
    x86_bind(code, &missing);
    halt(code, HALT_NO_BLOCK);
}

static void store_deferred(const X86Translation *translation, const Exit *exit) {
    const Write *writes = &translation->ir->writes[exit->first_write];
    for (unsigned i = 0; i < exit->write_count; i++)
        x86_move(translation, x86_stack_word(translation, writes[i].slot), writes[i].word);
}

static void restore_registers(const X86Translation *translation, const Exit *exit) {
    const EntryGuards *guards = &translation->ir->guards;
    x86_move(translation, in(RCX), exit->target);
    x86_add(translation->code, STACK_SPAN, (Word)(exit->sp - guards->low));
    x86_add(translation->code, BUDGET, guards->length - exit->completed);
}

static void leave(const X86Translation *translation, const Exit *exit) {
    if (exit->jump) x86_log(translation, exit->jump, exit->target);
    store_deferred(translation, exit);
    restore_registers(translation, exit);
    if (exit->kind == EXIT_STEP)
        halt(translation->code, HALT_STEP);
    else
        chain(translation->code, exit->target);
}

static bool share_location(const X86Translation *translation, Value first, Value second) {
    const uint8_t *registers = translation->registers.of;
    return first == second || (registers[first] != IN_FRAME && registers[first] == registers[second]);
}

// Gives the carried values their words for the next round. One whose word has been overwritten by then is
// loaded from guest memory, which is up to date.
static void carry(X86Translation *translation) {
    const Ir *ir = translation->ir;
    for (Value value = 1; value <= ir->carried; value++) {
        Operand next = ir->operations[value].z;
        if (same_operand(next, (Operand){value, 0})) continue;
        bool overwritten = false;
        for (Value earlier = 1; earlier < value; earlier++)
            overwritten |= share_location(translation, earlier, next.value);
        if (overwritten)
            x86_operation(translation, value);
        else
            x86_move(translation, x86_location(translation, value), next);
    }
}

static void translate(const Ir *ir, HostFeatures available, Buffer *code) {
    X86Translation translation = {.ir = ir, .features = available, .code = code};
    assign_registers(&translation.registers, ir, VALUE_REGISTERS);
    bool loops = last_exit(ir)->kind == EXIT_LOOP;
    x86_entry(&translation);

    Value value = 1;
    while (value <= ir->carried) x86_operation(&translation, value++);
    if (loops) x86_align(code, 32);
    size_t loop_start = code->size;
    while (value < ir->operation_count) x86_operation(&translation, value++);
    if (loops) {
        store_deferred(&translation, last_exit(ir));
        carry(&translation);
        x86_alu_constant(code, ALU_SUB, in(BUDGET), ir->guards.length);
        x86_jump_back(code, ON_NOT_BELOW, loop_start);
    } else {
        leave(&translation, last_exit(ir));
    }

    x86_bind(code, &translation.refused); // a loop that is out of budget falls through to here
    restore_registers(&translation, &(Exit){.target = constant(ir->guards.ip)});
    halt(code, HALT_REFUSED);
    for (unsigned i = 0; i + 1 < ir->exit_count; i++) {
        x86_bind(code, &translation.exits[i]);
        leave(&translation, &ir->exits[i]);
    }
    x86_entry_constants(&translation);
}

const Backend x86_backend = {features, write_trampoline, translate};
