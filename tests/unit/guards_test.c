// The guards of each optimisation. A block is made of a short program while its input is harmless. Then that
// block meets every input and every set of limits that might break what the optimisation assumed.
#include <stdio.h>

#include "sim/engine/ir/ir.h"
#include "sim/engine/runner.h"
#include "toolchain/asm/assembler.h"
#include "twins.h"
#include "unit.h"

#ifdef __SANITIZE_ADDRESS__
enum { STRIDE = 5 };
#else
enum { STRIDE = 1 };
#endif

// The data have the indices -64 to 191, and the stack starts below 176.
enum {
    BASE = 1000,
    CODE_WORDS = 96,
    DATA_WORDS = 256,
    SP = 240,
    INPUT = POOL_OFFSET + 40,
    MASK = INPUT - 10
};

// A is the input, which is a C pointer to index A / 4 - 96 in some programs. B and C are other words.
static const char prelude[] =
    ".macro A 40 LD .endm\n"
    ".macro B 41 LD .endm\n"
    ".macro C 42 LD .endm\n"
    ".macro WORD DUP 2 RIGHT 96 SUB .endm\n"
    ".macro PART DUP DUP 0 2 RIGHT 96 SUB LD EXCH 8 MUL RIGHT .endm\n"
    ".macro OLD_PART DUP DUP DUP ZERO 2 RIGHT LD EXCH 8 MUL RIGHT .endm\n"
    ".macro OPEN DUP 0 2 RIGHT 96 SUB EXCH 8 MUL DUP 2 LDX LD 1 LDX RIGHT .endm\n"
    ".macro CLOSE bits\n 3 LDX bits RIGHT 1 LDX bits ADD LEFT EXCH ST POP .endm\n"
    ".macro SIGNED rest\n 0 rest LEFT DUP SIGN rest RIGHT .endm\n"
    ".macro HIGH low middle last\n"
    "    65535 low LDX 1 LDX AND 3 LDX 0 16 RIGHT 3 LDX 3 LDX AND 4 LDX 0 16 RIGHT\n"
    "    3 LDX 2 LDX MUL 0 16 RIGHT 3 LDX 3 LDX MUL ADD\n"
    "    middle LDX 6 LDX AND 5 LDX 3 LDX MUL ADD 0 16 RIGHT\n"
    "    EXCH 0 16 RIGHT ADD EXCH last LDX MUL ADD\n"
    ".endm\n";

enum { INDEX = 60, POINTER = 4 * (96 + INDEX), IN_FRAME = 182, FRAME_POINTER = 4 * (96 + IN_FRAME) };

typedef struct Case {
    const char *program;
    Word harmless;

    // Unless `kind` is 0: how many of these operations the frozen block must do on its trace.
    uint8_t kind, width, count;
} Case;

static const Case parts[] = {
    {"A PART 255 AND", POINTER, DO_LOAD, 1, 1},
    {"A PART SIGNED 24", POINTER + 1, DO_LOAD, 1, 1},
    {"A PART 65535 AND", POINTER, DO_LOAD, 2, 1},
    {"A PART SIGNED 16", FRAME_POINTER, DO_LOAD, 2, 1},
    {"A PART 30 LD AND", POINTER, DO_LOAD, 2, 1},
    {"A OLD_PART 255 AND", 4 * INDEX, DO_LOAD, 1, 1},
    {"A DUP DUP 0 2 RIGHT LD EXCH 8 MUL RIGHT 255 AND", 4 * INDEX, DO_LOAD, 1, 1},
    {"A PART A 1 ADD PART XOR 255 AND", POINTER, DO_LOAD, 1, 2},
    {"A PART 7 60 ST 255 AND", POINTER, DO_LOAD, 1, 0},
    {"A PART 0 8 RIGHT 255 AND", POINTER, DO_LOAD, 1, 0},
    {"A DUP 0 2 RIGHT 96 SUB LD DUP B 8 MUL RIGHT 255 AND", POINTER, DO_LOAD, 1, 0},
    {"A PART B C A 8 MUL 5000 SUB RIGHT", POINTER, DO_RIGHT, 0, 1},
    {"A LD 0 4 RIGHT 255 AND", INDEX, DO_LOAD, 1, 0},
    {"A LD 0 8 RIGHT 65535 AND", INDEX, DO_LOAD, 2, 1},
    {"A LD DUP 24 RIGHT 65535 AND", INDEX, DO_LOAD, 2, 0},
    {"A LD 0 24 RIGHT 65535 AND", INDEX, DO_LOAD, 2, 0},
    {"A PART 255 AND 7 60 ST SIGNED 24", POINTER, DO_EXTEND, 0, 1},
    {"B A OPEN CLOSE 8", POINTER, DO_STORE, 1, 1},
    {"B A OPEN CLOSE 16", POINTER, DO_STORE, 2, 1},
    {"1 2 B A OPEN CLOSE 8 ADD 7 LDX", FRAME_POINTER, DO_STORE, 1, 1},
    {"B A OPEN CLOSE 8 A 1 ADD PART 255 AND 2 UDIV", POINTER, DO_STORE, 1, 1},
    {"B 625 OPEN CLOSE 8 A 626 OPEN CLOSE 8 60 LD", 0, DO_STORE, 1, 2},
    {"B A OPEN C 60 ST CLOSE 8", POINTER, DO_STORE, 1, 0},
    {"B A OPEN 3 LDX 8 RIGHT 1 LDX 16 ADD LEFT EXCH ST POP", POINTER, DO_STORE, 1, 0},
    {"B A OPEN 0 8 RIGHT 3 LDX OR 1 LDX 8 ADD LEFT EXCH ST POP", POINTER, DO_STORE, 1, 0},
    {"B A OPEN 3 LDX 8 RIGHT 1 LDX 8 ADD LEFT EXCH 1 ADD ST POP", POINTER, DO_STORE, 1, 0},
};

static const Case addresses[] = {
    {"A WORD LD", POINTER, DO_ROR, 0, 0},
    {"B A WORD ST 41 LD", POINTER, DO_ROR, 0, 0},
    {"A 3 ADD LD A LD A 2 SUB LD", INDEX, DO_CHECK_BOUND, 0, 1},
    {"A 90 ADD LD A 93 ADD LD", (Word)-20, DO_CHECK_BOUND, 0, 1},
    {"A WORD LD A 8 ADD WORD LD A 5 SUB PART 255 AND", POINTER, DO_CHECK_BOUND, 0, 1},
    {"A 63 AND 100 ADD LD", 3, DO_CHECK_BOUND, 0, 0},
    {"A 63 AND 130 ADD LD", 3, DO_CHECK_BOUND, 0, 1},
    {"B 7 A 63 AND 40 ADD ST B", 20, DO_CHECK_BOUND, 0, 1},
    {"B 7 A ST B", INDEX, 0, 0, 0},
    {"7 A ST 8 A 50 SUB ST NOP NOP NOP NOP NOP", 110, DO_CHECK_BOUND, 0, 1},
    {"1 2 3 A LD A 2 ADD LD", IN_FRAME, DO_CHECK_APART, 0, 1},
    {"A 1 LDX B 2 LDX ST C 2 LDX 1 SUB ST 3 LDX 12 LDX", IN_FRAME, DO_CHECK_APART, 0, 1},
    {"8 LDX POP B A ST 8 LDX", IN_FRAME, 0, 0, 0},
    {"1 2 3 4 A LD 5 A ST ADD ADD ADD", 173, 0, 0, 0},
    {"1 2 A LDINC A DECLD", IN_FRAME, 0, 0, 0},
    {"A LDC", 10, 0, 0, 0},
    {"A LDC", CODE_WORDS + INDEX, 0, 0, 0},
    {"A 15 AND LDC", 0, DO_CHECK_BOUND, 0, 0},
    {"A 63 AND LDC", 0, DO_CHECK_BOUND, 0, 1},
    {"1 EVCLEAR .again: NOP LDC B ADD 41 ST 100 @.again UJP", 0, 0, 0, 0},
    {"7 A ST NOP NOP NOP NOP NOP NOP NOP NOP", (Word)-20, 0, 0, 0},
    {"A JUMP", 3, 0, 0, 0},
    {"A @.end FJP 500 UJP .end:", 0, 0, 0, 0},
    {"A EVCLEAR LDC", 10, 0, 0, 0},
    {"A EVCLEAR LD A EVCLEAR ST", INDEX, 0, 0, 0},
    {"B 50 ST NOP NOP NOP NOP 3 LDC", 0, 0, 0, 0},
};

// What exits work out for themselves, and what the registers leave in memory.
static const Case exits[] = {
    {"B C MUL POP A @.end FJP 1 2 .end:", 1, DO_MUL, 0, 0},
    {"1 60 LD 1 ADD 2 POPN 7 60 ST A @.end FJP .end:", 1, 0, 0, 0},
    {"1 2 3 A LD 4 POPN 7 60 ST", INDEX, 0, 0, 0},
    {"20 LDC 7 20 ST 255 AND", 0, 0, 0, 0},
    {"EXCH 2 POPN A @.end FJP .end:", 1, 0, 0, 0},
    {"1 LDX A 2 STX 3 MUL", 1, 0, 0, 0},
    {"3 LDX 7 A ST 3 MUL", IN_FRAME, 0, 0, 0},
};

static const Case speculations[] = {
    {"A DUP LOG2 LD ADD", 300, DO_SELECT, 0, 0},       {"A DUP LOG2 LD ADD", (Word)-8, DO_LOG2, 0, 0},
    {"A DUP DUP SIGN XOR 2 RIGHT", 8, DO_SAR, 0, 0},   {"A DUP DUP SIGN XOR 2 RIGHT", (Word)-8, DO_SAR, 0, 0},
    {"A DUP DUP ZERO OR 2 RIGHT", 8, DO_SELECT, 0, 0}, {"A 30 ST B 30 LD AND 1 ADD", 255, 0, 0, 0},
};

static const Case arithmetic[] = {
    {"A B HIGH 2 0 3", 1, DO_MUL_HIGH, 0, 1},
    {"A 0x9e3779b9 HIGH 2 0 3", 1, DO_MUL_HIGH, 0, 1},
    {"A 3 MUL 1 ADD A HIGH 2 0 3", 1, DO_MUL_HIGH, 0, 1},
    {"A B HIGH 2 0 4", 1, DO_MUL_HIGH, 0, 0},
    {"C 3 MUL A B HIGH 2 8 3", 1, DO_MUL_HIGH, 0, 0},
    {"C A B HIGH 3 0 3", 1, DO_MUL_HIGH, 0, 0},
    {"C 3 MUL A 3 MUL B HIGH 3 0 3", 1, DO_MUL_HIGH, 0, 0},
    {"A 7 UDIV A 0x7fffffff UDIV A 0 1 RIGHT 10 UDIV", 1, DO_UDIV, 0, 0},
    {"A 7 SDIV A 1000000007 SDIV A 1 SDIV", 1, DO_SDIV, 0, 0},
    {"A -7 SDIV A -7 UDIV", 1, 0, 0, 0},
    {"A 3 ADD 0 24 LEFT 1 ADD 0 24 RIGHT A 256 ADD 511 AND A 1 ADD 2 AND", 1, 0, 0, 0},
    {"A 15 AND 3 MUL 5 ADD 31 AND A 12 AND A 6 AND ADD 15 AND", 1, 0, 0, 0},
    {"A 0 5 RIGHT A 0 27 LEFT OR A 0 5 RIGHT A 0 26 LEFT OR", 1, DO_ROR, 0, 1},
    {"A 9 ULESS 5 AND 2 SUB ZERO B C A 9 SLESS 32 AND LEFT", 1, 0, 0, 0},
};

typedef struct Trial {
    CodeCache *cache;
    Runner *runner;
    Twins *twins;
    const Case *test;
    Image image;
} Trial;

static void run(const Trial *trial, Limits limits, Word input) {
    for (Side *side = trial->twins->sides; side < trial->twins->sides + TWINS; side++) {
        for (Word i = BASE - DATA_WORDS; i < BASE + CODE_WORDS + DATA_WORDS; i++)
            side->memory[i] = (i + input) * 0x9e3779b1;
        side->memory[limits.ld0 + INPUT] = input;
        side->memory[limits.ld0 + MASK] = input % 7 == 3 ? 0x1ffff : 0xffff;
        for (Word i = 0; i < CODE_WORDS && (i < trial->image.count || limits.ld0 == BASE + CODE_WORDS); i++)
            side->memory[BASE + i] = i < trial->image.count ? trial->image.words[i] : ~i * 0x9e3779b1;
    }
    twins_start(trial->twins, 0, limits);
    if (twins_run(trial->runner, trial->twins, 0, 2 * MAX_TRACE) < 0)
        fail_msg("\"%s\" differs for input %d, lc1 %u, ld0 %u, ld1 %u, sp %u", trial->test->program,
                 (int)input, limits.lc1, limits.ld0, limits.ld1, limits.sp);
}

static void check_operations(const Trial *trial) {
    const Case *test = trial->test;
    const Ir *ir = &trial->runner->ir;
    unsigned count = 0;
    for (const Operation *operation = ir->operations; operation < ir->operations + ir->operation_count;
         operation++)
        count += is_on_trace(operation) && operation->kind == test->kind && operation->width == test->width;
    if (test->kind && count != test->count)
        fail_msg("\"%s\" has %u such operations, not %u", test->program, count, test->count);
}

static void try_inputs(const Trial *trial, Limits limits) {
    Word harmless = trial->test->harmless;
    for (int input = -200; input < 4 * (96 + DATA_WORDS - POOL_OFFSET) + 8; input += STRIDE)
        run(trial, limits, (Word)input);
    for (Word high = 1; high < 16; high++) {
        run(trial, limits, harmless + (high << 28));
        run(trial, limits, (high << 28) - 1);
        run(trial, limits, high * 0x9e3779b1);
    }
}

static void try_limits(const Trial *trial, Limits limits) {
    Word harmless = trial->test->harmless;
    for (uint32_t change = 1; change <= DATA_WORDS; change += STRIDE) {
        uint32_t end = limits.ld1 - change, ld0 = BASE - DATA_WORDS + change;
        run(trial, (Limits){limits.lc0, limits.lc1, limits.ld0, limits.ld1, end}, harmless);
        run(trial, (Limits){limits.lc0, limits.lc1, limits.ld0, end, limits.sp < end ? limits.sp : end},
            harmless);
        run(trial, (Limits){limits.lc0, limits.lc1, ld0, ld0 + DATA_WORDS, ld0 + SP}, harmless);
        if (change < CODE_WORDS)
            run(trial, (Limits){limits.lc0, limits.lc1 - change, limits.ld0, limits.ld1, limits.sp},
                harmless);
    }
}

// The code is frozen, or lies at the start of the data, or in the middle of them.
static void try_case(Trial *trial, bool translate) {
    static const uint32_t data_starts[] = {BASE + CODE_WORDS, BASE, BASE - 160};
    for (size_t i = 0; i < COUNT_OF(data_starts); i++) {
        uint32_t ld0 = data_starts[i];
        Limits limits = {BASE, BASE + CODE_WORDS, ld0, ld0 + DATA_WORDS, ld0 + SP};
        trial->cache = code_cache_new((BurstOptions){.translate = translate, .eager = true});
        assert_non_null(trial->cache);
        trial->runner = runner_new(trial->cache);
        assert_non_null(trial->runner);
        run(trial, limits, trial->test->harmless);
        if (!i) check_operations(trial);
        try_inputs(trial, limits);
        try_limits(trial, limits);
        runner_free(trial->runner);
        code_cache_free(trial->cache);
    }
}

static void try_cases(const Case *cases, size_t count) {
    Twins *twins = twins_new(1);
    for (const Case *test = cases; test < cases + count; test++) {
        Buffer source = {0};
        assert_true(buffer_printf(&source, "%sstart: %s STOP\n", prelude, test->program));
        Assembly assembly;
        Error error;
        if (!assemble_text("case", source.data, source.size, NULL, &assembly, &error))
            fail_msg("%s", error.message);
        Trial trial = {.twins = twins, .test = test, .image = assembly.image};
        try_case(&trial, false);
        try_case(&trial, true);
        assembly_free(&assembly);
        buffer_free(&source);
    }
    twins_free(twins, 1);
}

TEST(bytes_and_halves_are_accessed_as_such_only_where_that_is_exact) {
    try_cases(parts, COUNT_OF(parts));
}

TEST(shared_and_omitted_checks_catch_every_address) {
    try_cases(addresses, COUNT_OF(addresses));
}

TEST(exits_leave_every_popped_word) {
    try_cases(exits, COUNT_OF(exits));
}

TEST(a_block_is_left_when_it_has_speculated_wrongly) {
    try_cases(speculations, COUNT_OF(speculations));
}

TEST(folded_arithmetic_holds_for_other_operands) {
    try_cases(arithmetic, COUNT_OF(arithmetic));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bytes_and_halves_are_accessed_as_such_only_where_that_is_exact),
        cmocka_unit_test(shared_and_omitted_checks_catch_every_address),
        cmocka_unit_test(exits_leave_every_popped_word),
        cmocka_unit_test(a_block_is_left_when_it_has_speculated_wrongly),
        cmocka_unit_test(folded_arithmetic_holds_for_other_operands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
