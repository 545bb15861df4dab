// The gate calls the first block, each block jumps to the next, and the last returns with a Halt in EAX and
// the new ip in ECX.
#include "engine/x86/translation.h"

#ifdef __x86_64__
_Static_assert(sizeof(Stop) == 16 && offsetof(Stop, sp) == 4 && offsetof(Stop, halt) == 12,
               "as the gate packs it");
#endif

static const Register callee_saved[] = {RBX, RBP, R12, R13, R14, R15};

static HostFeatures features(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("popcnt")) return HAS_POPCNT;
#endif
    return 0;
}

static void write_gate(Buffer *code) {
    for (size_t i = 0; i < COUNT_OF(callee_saved); i++) x86_short(code, X86_PUSH, callee_saved[i]);
    x86_short(code, X86_PUSH, RAX); // for alignment
    x86_instruction(code, WIDE | X86_LOAD, FRAME, in(RDI));
    x86_instruction(code, WIDE | X86_LOAD, DATA, IN_FRAME_AT(data));
    x86_instruction(code, WIDE | X86_LOAD, CODE, IN_FRAME_AT(code));
    x86_load(code, WINDOW, in(RDX));
    x86_load(code, BUDGET, in(RCX));
    x86_instruction(code, X86_INDIRECT, INDIRECT_CALL, at(RSI, offsetof(Block, host_code)));
    x86_join(code, RDX, RAX, BUDGET); // a Stop is returned in RAX and RDX
    x86_join(code, RAX, WINDOW, RCX);
    x86_short(code, X86_POP, RCX);
    for (size_t i = COUNT_OF(callee_saved); i--;) x86_short(code, X86_POP, callee_saved[i]);
    x86_short(code, X86_RETURN, RAX);
}

static void add_to(Buffer *code, Register name, uint32_t constant) {
    if (constant) x86_alu_constant(code, ALU_ADD, in(name), constant);
}

// The checks of block_fits, and that of the budget.
static void check_limits(Buffer *code, const Needs *needs, Label *refused) {
    add_to(code, WINDOW, (Word)needs->low);
    x86_alu_constant(code, ALU_SUB, in(BUDGET), needs->length);
    x86_jump(code, ON_BELOW, refused);
    if (needs->low || needs->variables) {
        x86_alu_constant(code, ALU_CMP, in(WINDOW), needs->variables);
        x86_jump(code, ON_LESS, refused);
    }
    if (needs->height > (uint32_t)-needs->low) {
        x86_instruction(code, X86_LEA, RAX, at(WINDOW, needs->height));
        x86_alu(code, ALU_CMP, RAX, IN_FRAME_AT(data_words));
        x86_jump(code, ON_ABOVE, refused);
    }
    x86_alu_constant(code, ALU_CMP, IN_FRAME_AT(code_words), needs->code_words);
    x86_jump(code, ON_BELOW, refused);
    x86_jump_if_meets(code, needs->read, WINDOW, 0, needs->height, refused);
    if (needs->stored.count)
        x86_jump_if_meets(code, needs->own, RSP, needs->stored.first, needs->stored.count, refused);
}

static void check_words(Buffer *code, const Draft *draft, Label *refused) {
    for (const CodeWord *word = draft->words, *end = word + draft->word_count; word < end; word++) {
        Place place = at(CODE, word->address * sizeof(Word));
        if (word + 1 < end && word[1].address == word->address + 1) {
            x86_set_wide(code, RAX, (uint64_t)word[1].content << 32 | word->content);
            x86_instruction(code, WIDE | X86_CMP, RAX, place);
            word++;
        } else {
            x86_alu_constant(code, ALU_CMP, place, word->content);
        }
        x86_jump(code, ON_UNEQUAL, refused);
    }
}

static void halt(Buffer *code, Halt reason) {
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

static void pay_writes(const Translation *translation, const Exit *exit) {
    const Write *writes = &translation->draft->writes[exit->first_write];
    for (unsigned i = 0; i < exit->write_count; i++)
        x86_move(translation, x86_stack_word(translation, writes[i].slot), writes[i].word);
}

static void restore_registers(const Translation *translation, const Exit *exit) {
    const Needs *needs = &translation->draft->needs;
    x86_move(translation, in(RCX), exit->target);
    add_to(translation->code, WINDOW, (Word)(exit->sp - needs->low));
    add_to(translation->code, BUDGET, needs->length - exit->completed);
}

static void leave(const Translation *translation, const Exit *exit) {
    pay_writes(translation, exit);
    restore_registers(translation, exit);
    if (exit->kind == EXIT_STEP)
        halt(translation->code, HALT_STEP);
    else
        chain(translation->code, exit->target);
}

static bool share_home(const Translation *translation, Value first, Value second) {
    const uint8_t *homes = translation->homes.of;
    return first == second || (homes[first] != IN_FRAME && homes[first] == homes[second]);
}

// Gives the carried values their words for the next round. One whose word has been overwritten by then is
// loaded from guest memory, which is up to date.
static void carry(Translation *translation) {
    const Draft *draft = translation->draft;
    for (Value value = 1; value <= draft->carried; value++) {
        Operand next = draft->operations[value].z;
        if (same_operand(next, (Operand){value, 0})) continue;
        bool overwritten = false;
        for (Value earlier = 1; earlier < value; earlier++)
            overwritten |= share_home(translation, earlier, next.value);
        if (overwritten)
            x86_operation(translation, value);
        else
            x86_move(translation, x86_home(translation, value), next);
    }
}

static void translate(const Draft *draft, HostFeatures available, Buffer *code) {
    Translation translation = {.draft = draft, .features = available, .code = code};
    assign_registers(&translation.homes, draft, VALUE_REGISTERS);
    bool loops = last_exit(draft)->kind == EXIT_LOOP;
    Label refused = {0};
    check_limits(code, &draft->needs, &refused);
    check_words(code, draft, &refused);

    Value value = 1;
    while (value <= draft->carried) x86_operation(&translation, value++);
    if (loops) x86_align(code, 32);
    size_t loop_start = code->size;
    while (value < draft->operation_count) x86_operation(&translation, value++);
    if (loops) {
        pay_writes(&translation, last_exit(draft));
        carry(&translation);
        x86_alu_constant(code, ALU_SUB, in(BUDGET), draft->needs.length);
        x86_jump_back(code, ON_NOT_BELOW, loop_start);
    } else {
        leave(&translation, last_exit(draft));
    }

    x86_bind(code, &refused); // a loop that is out of budget falls through to here
    restore_registers(&translation, &(Exit){.target = constant(draft->needs.ip)});
    halt(code, HALT_REFUSED);
    for (unsigned i = 0; i + 1 < draft->exit_count; i++) {
        x86_bind(code, &translation.exits[i]);
        leave(&translation, &draft->exits[i]);
    }
}

const Backend x86_backend = {features, write_gate, translate};
