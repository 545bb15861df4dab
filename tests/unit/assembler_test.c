#include <stdio.h>
#include <string.h>

#include "round_trip.h"
#include "toolchain/asm/assembler.h"
#include "toolchain/asm/constant.h"
#include "unit.h"

static Assembly assemble(const char *source) {
    Assembly assembly;
    Error error;
    if (!assemble_text("t.s", source, strlen(source), NULL, &assembly, &error)) fail_msg("%s", error.message);
    return assembly;
}

static void assert_same_words(const char *source, const char *plain) {
    Assembly a = assemble(source), b = assemble(plain);
    if (a.image.count != b.image.count ||
        memcmp(a.image.words, b.image.words, a.image.count * sizeof(Word)) != 0)
        fail_msg("'%s' does not assemble like '%s'", source, plain);
    assembly_free(&a);
    assembly_free(&b);
}

static void assert_error(const char *source, const char *expected) {
    Assembly assembly;
    Error error;
    if (assemble_text("t.s", source, strlen(source), NULL, &assembly, &error))
        fail_msg("'%.200s' assembled", source);
    if (!strstr(error.message, expected)) fail_msg("expected '%s' in: %s", expected, error.message);
}

static void repeat(Buffer *source, const char *text, size_t count) {
    while (count--) buffer_append(source, text, strlen(text));
}

// Runs NOPs, immediates and COMBINE from `*address` up to any other opcode, and gives the one value left.
static Word run_push(const Word *words, uint32_t *address) {
    Word stack[2] = {0};
    size_t depth = 0;
    for (;; ++*address) {
        uint8_t opcode = opcode_at(words, *address);
        if (opcode_is_immediate(opcode) && depth < 2) {
            stack[depth++] = immediate_value(opcode);
        } else if (opcode == OP_COMBINE && depth == 2) {
            stack[0] = stack[0] * COMBINE_BASE + stack[1];
            depth = 1;
        } else if (opcode != OP_NOP) {
            assert_int_equal(depth, 1);
            return stack[0];
        }
    }
}

static uint32_t address_of(const Assembly *assembly, const char *label) {
    uint32_t address = 0;
    assert_true(symbols_find_label(assembly->symbols, label, &address));
    return address;
}

// Checks where the jump at label `from` leads, and gives the length of its offset.
static uint32_t check_jump(const Assembly *assembly, const char *from, const char *to) {
    uint32_t start = address_of(assembly, from), jump = start;
    Word offset = run_push(assembly->image.words, &jump);
    assert_int_equal(jump + offset, address_of(assembly, to));
    return jump - start;
}

TEST(rom_listing_gives_the_rom) {
    Assembly rom = assemble("0 IN -64 0 INMORE 10 FJP DUP 0 IN EXCH ST 1 ADD -12 UJP POP 4 MUL JUMP");
    assert_int_equal(4 * rom.image.count, ROM_OPCODES);
    for (uint32_t i = 0; i < ROM_OPCODES; i++)
        assert_int_equal(opcode_at(rom.image.words, i), rom_opcodes[i]);
    assert_int_equal(rom.image.header[0], IMAGE_MAGIC);
    assert_int_equal(rom.image.header[1], IMAGE_VERSION);
    assembly_free(&rom);
}

static void check_constant(Word value, uint32_t length) {
    char source[32];
    snprintf(source, sizeof source, "%u STOP", value);
    Assembly assembly = assemble(source);
    uint32_t end = 0;
    assert_int_equal(run_push(assembly.image.words, &end), value);
    if (length) assert_int_equal(end, length);
    assembly_free(&assembly);
}

TEST(constants_take_the_shortest_form) {
    int64_t lowest = MIN_IMMEDIATE, highest = MAX_IMMEDIATE;
    for (uint32_t length = 1; length < MAX_CONSTANT_OPCODES; length += 2) {
        check_constant((Word)lowest, length);
        check_constant((Word)highest, length);
        check_constant((Word)(lowest - 1), length + 2);
        check_constant((Word)(highest + 1), length + 2);
        lowest = lowest * COMBINE_BASE + MIN_IMMEDIATE;
        highest = highest * COMBINE_BASE + MAX_IMMEDIATE;
    }
    check_constant(0x7FFFFFFF, 9);
    check_constant(0x80000000, 9);
    for (Word i = 0; i < 2000; i++) check_constant(i * 2654435761u >> i % 32, 0);
}

TEST(notation_means_what_its_plain_form_means) {
    static const char *const pairs[][2] = {
        {"add Add ADD ; SUB", ".op 0x81, 0x81, 0x81"},
        {"0x10 0B11 010 -0x40 +5", "16 3 10 -64 5"},
        {"'A' ';' '\\n' '\\'' '\\xff' '\"' '\\e' '\\0'", "65 59 10 39 255 34 27 0"},
        {"1\xC2\xA0"
         "2\t3\r\n4",
         "1 2 3 4"},
        {"(1 + 2 * 3) ((1 + 2) * 3) (1 << 2 + 1) (1 | 2 ^ 3 & 5) (10 - 3 - 2) (5 -3)", "7 9 8 3 5 2"},
        {"(-7 / 2) (-7 % 2) (-8 >> 1) (0x80000000 >> 31) (1 << 40 >> 38)", "-3 -1 -4 1 4"},
        {"(1 < 2) (2 <= 1) (2 > 1) (1 >= 2) (3 == 3) (3 != 3) (!5) (~5) (~0x80000000)",
         "1 0 1 0 1 0 0 -6 0x7fffffff"},
        {"(0 && 1 / 0) (2 || 1 / 0) (2 && 3) (0 ? 1 / 0 : 1 ? 4 : 5)", "0 1 1 4"},
        {"B .equ B A * 2\n.EQU A, 4 .equ C = 1 -3 C", "8 -3 1"},
        {"NOP a: a (a + 1) @a UJP", "NOP 1 2 -3 UJP"},
        {"@h 3 EVIN WAIT h: STOP", "2 3 EVIN WAIT STOP"},
        {"@(f + 1) CALL f: (@f - 1) UJP", "2 CALL -2 UJP"},
        {"%t #t t: STOP", "1 -63 NOP NOP STOP"},
        {"1 .align 2 .align .align", "1 NOP NOP NOP 2"},
        {"t t: .word 7", "4 NOP NOP NOP 7 0 0 0"},
        {".word=1 -2 .op=0xB8 3", "1 0 0 0 -2 .op 184, 3"},
        {".word \"a\xC3\xA9\",\n 5 .string \"b;\" .space 2", ".word 97, 0xC3, 0xA9, 5, 98, 59, 0, 0, 0"},
        {".op \"ab\", -1", "97 98 -1"},
        {"\"a\" \"\" STOP", "-63 -61 STOP .word 97, 0, 0"},
        {"add: ADD: @add CALL @ADD CALL add", "-1 CALL -3 CALL ADD"},
        {"a: .x: @.x UJP b: NOP .x: @.x UJP @a.x UJP", "-1 UJP NOP -1 UJP -6 UJP"},
        {".word: @.word UJP $a.b_1: $a.b_1", "-1 UJP 2"},
        {".var a, b[N], c .equ N 2\na b c VARIABLE_WORDS", ".space 4\n-64 -63 -61 4"},
        {"IMAGE_WORDS IMAGE_START .start s s: STOP", "2 1 NOP NOP STOP"},
        {"IMAGE_WORDS .equ IMAGE_WORDS 9", "9"},
        {".macro OVER 1 LDX .endm OVER OVER", "1 LDX 1 LDX"},
        {".macro m a, b\n(a * 2) b\n.endm m (1 + 2), ADD m -1 'a' 5", "6 ADD -2 97 5"},
        {".macro spin\n.x: @.x UJP\n.endm spin spin", "-1 UJP -1 UJP"},
        {".macro go to\n.x: @to UJP\n.endm f: .x: NOP go .x", "NOP -2 UJP"},
        {".macro a x\nx x\n.endm .macro b y\na y a 0\n.endm b 7", "7 7 0 0"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) assert_same_words(pairs[i][0], pairs[i][1]);
}

TEST(start_position_and_header) {
    static const struct {
        const char *source;
        Word start;
    } cases[] = {
        {"STOP", 0}, {".var a[3] STOP", 3}, {".start m NOP m: STOP", 1}, {".start 0xFFFFFFFF", UINT32_MAX}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Assembly assembly = assemble(cases[i].source);
        assert_int_equal(assembly.image.start, cases[i].start);
        assembly_free(&assembly);
    }
    Assembly assembly = assemble(".header 1, 2, 3, 4, -1");
    assert_memory_equal(assembly.image.header, ((Word[]){1, 2, 3, 4, UINT32_MAX}),
                        sizeof assembly.image.header);
    assembly_free(&assembly);
}

// A forward and a backward jump, each across the other, at every distance around a length's limit.
static void check_distances_around(size_t limit) {
    for (size_t gap = limit - 14; gap <= limit + 2; gap++) {
        Buffer source = {0};
        buffer_printf(&source, "top: @bottom UJP ");
        repeat(&source, "NOP ", gap);
        buffer_printf(&source, "back: @top UJP bottom:");
        Assembly assembly = assemble(buffer_text(&source));
        uint32_t forward = check_jump(&assembly, "top", "bottom"),
                 backward = check_jump(&assembly, "back", "top");
        assert_int_equal(forward, constant_encode(address_of(&assembly, "bottom") - forward).length);
        assert_int_equal(backward, constant_encode(1 - address_of(&assembly, "bottom")).length);
        assembly_free(&assembly);
        buffer_free(&source);
    }
}

TEST(offsets_are_shortest_at_every_length_boundary) {
    check_distances_around(64);
    check_distances_around(127);
    check_distances_around(64 * 193);
    check_distances_around(127 * 193);
}

// The value is 128, which needs three opcodes, just when it has one, and 126 when it has three.
TEST(a_swinging_length_settles_with_padding) {
    assert_same_words("(129 - after) after: STOP", "NOP NOP 126 STOP");
}

TEST(many_tangled_jumps_all_arrive) {
    enum { JUMPS = 6000 };
    Buffer source = {0};
    char from[16], to[16];
    for (unsigned i = 0; i < JUMPS; i++)
        buffer_printf(&source, "j%u: @j%u FJP 1 2 ADD POP %s\n", i,
                      (i + i * i % 61 * (i % 7 ? 1 : 99)) % JUMPS, i % 5 ? "" : ".align");
    Assembly assembly = assemble(buffer_text(&source));
    for (unsigned i = 0; i < JUMPS; i++) {
        snprintf(from, sizeof from, "j%u", i);
        snprintf(to, sizeof to, "j%u", (i + i * i % 61 * (i % 7 ? 1 : 99)) % JUMPS);
        check_jump(&assembly, from, to);
    }
    assert_true(disassembly_round_trips(&assembly.image, assembly.symbols));
    assembly_free(&assembly);
    buffer_free(&source);
}

TEST(errors_name_place_and_cause) {
    static const char *const cases[][2] = {
        {"NOP\n\t1 (1/0) ADD", "t.s:2:6: division by zero\n    \t1 (1/0) ADD\n    \t    ^"},
        {"\"\xC3\xA9\" ADDD", "t.s:1:5: 'ADDD' is not defined"},
        {"Loop: @loop UJP", "1:8: 'loop' is not defined; did you mean 'Loop'?"},
        {"f: .wrod 1", "1:4: '.wrod' is neither a directive nor a local name"},
        {"a: .x: b: @.x UJP", "1:12: '.x' is neither"},
        {"", "t.s:1:1: nothing to assemble"},
        {"; only this\n\n", "nothing to assemble"},
        {"a:\na:", "2:1: 'a' is already defined, at t.s:1"},
        {".equ count 1", "1:6: 'count' is an instruction"},
        {".equ A B .equ B A", "is defined in terms of itself"},
        {".equ UNUSED 1 % 0", "1:15: division by zero"},
        {"4294967296", "not a decimal, 0x or 0b number of 32 bits"},
        {"12ab", "'12ab' is not a decimal"},
        {"(0xFFFFFFFF + 1)", "4294967296 does not fit in 32 bits"},
        {"-2147483649", "does not fit in 32 bits"},
        {"(1 << 40 << 40)", "overflow"},
        {"(1 << -1)", "cannot shift by -1"},
        {".op 256", "256 does not fit in a byte"},
        {"(1 + ", "expected a value before the end of the line"},
        {"(1 2)", "expected ')', not '2'"},
        {"1+2", "1:2: unexpected '+'"},
        {"1 + 2", "expressions need parentheses"},
        {"# note", "comments begin with ';'"},
        {"// note", "comments begin with ';'"},
        {"1 {", "stray '{'"},
        {"\"abc", "the closing \" is missing"},
        {"\"a\\q\"", "1:3: unknown escape"},
        {"\"\\033\"", "unknown escape"},
        {"'ab'", "a character is one byte"},
        {".word 1 2", "expected ',', not '2'"},
        {"a: @a", "@ needs a UJP"},
        {"a: @a JUMP 0 UJP", "JUMP takes an address"},
        {"a: a CALL", "1:4: CALL takes an offset"},
        {"a: a 1 EVIN", "EVIN takes an offset"},
        {"a: .word @a", "@ is for pushed values"},
        {"a: %(a + 1)", "address 1 is not at the start of a word"},
        {"a: .space a", "a size cannot depend on 'a'"},
        {".space -1", "cannot reserve -1 words"},
        {".start 1 .start 2", "only one .start"},
        {".header 1, 2", "five header words"},
        {".loc 5", "expected a file name"},
        {".space 16316\nNOP .space 9",
         "2:1: the program does not fit: it has 16326 words, 10 more than the 16316"},
        {".var big[20000]", "1:6: the program does not fit"},
        {".include \"no such file\"", "1:10: cannot find the file \"no such file\""},
        {".macro m\n1", "1:8: this macro has no .endm"},
        {".endm", ".endm without .macro"},
        {".macro m .endm .macro m .endm", "macro 'm' is already defined"},
        {".macro m a, a\n.endm", "two parameters are named 'a'"},
        {".macro m a\n.endm m", "needs an operand here for its parameter 'a'"},
        {".macro m a\n.endm m 1, 2", "too many operands"},
        {"m .macro m .endm", "define it before its use"},
        {".macro m x\n(1 / x)\n.endm\nm 0", "t.s:4:1: in this use of macro 'm'"},
        {".macro m m .endm m", "runaway expansion"},
        {".macro m x\nm (x + x)\n.endm m 1", "runaway expansion"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) assert_error(cases[i][0], cases[i][1]);
}

TEST(deep_expressions_are_refused) {
    static const char *const parts[] = {"(", "-", "1 + ", "1 ? 1 : "};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        Buffer source = {0};
        buffer_printf(&source, "(");
        repeat(&source, parts[i], 50000);
        buffer_printf(&source, "1)");
        assert_error(buffer_text(&source), "expression nested over 256 deep");
        buffer_free(&source);
    }
}

TEST(a_long_chain_of_constants_is_not_deep) {
    Buffer source = {0};
    buffer_printf(&source, "C2000 .equ C0 0\n");
    for (unsigned i = 0; i < 2000; i++)
        buffer_printf(&source, ".equ C%u C%u + C%u - C%u + 1\n", i + 1, i, i, i);
    assert_same_words(buffer_text(&source), "2000");
    buffer_free(&source);
}

TEST(a_compiler_can_measure_an_oversize_program) {
    const char source[] = "big: .space 20000 small: STOP";
    Assembly assembly;
    Error error;
    assert_true(assemble_text("t.s", source, strlen(source), &(AssemblyOptions){.allow_oversize = true},
                              &assembly, &error));
    assert_int_equal(assembly.image.count, 20001);
    assert_int_equal(address_of(&assembly, "small"), 80000);
    assembly_free(&assembly);
}

TEST(symbols_tell_labels_lines_and_notes) {
    Assembly assembly = assemble(".macro two 1 2 .endm\n"
                                 "f: NOP\n"
                                 ".x: two\n"
                                 ".loc \"a.c\" 70 .note \"bad\" g: UDIV POP\n"
                                 ".loc none STOP");
    Place place = symbols_place(assembly.symbols, 2);
    assert_string_equal(place.function, "f");
    assert_string_equal(place.label, "f.x");
    assert_string_equal(place.file, "t.s");
    assert_int_equal(place.line, 3);
    place = symbols_place(assembly.symbols, 3);
    assert_string_equal(place.file, "a.c");
    assert_int_equal(place.line, 70);
    assert_string_equal(place.note, "bad");
    assert_null(symbols_place(assembly.symbols, 4).note);
    assert_null(symbols_place(assembly.symbols, 5).file);
    assert_true(symbols_round_trip(&assembly.image, assembly.symbols));
    assembly_free(&assembly);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rom_listing_gives_the_rom),
        cmocka_unit_test(constants_take_the_shortest_form),
        cmocka_unit_test(notation_means_what_its_plain_form_means),
        cmocka_unit_test(start_position_and_header),
        cmocka_unit_test(offsets_are_shortest_at_every_length_boundary),
        cmocka_unit_test(a_swinging_length_settles_with_padding),
        cmocka_unit_test(many_tangled_jumps_all_arrive),
        cmocka_unit_test(errors_name_place_and_cause),
        cmocka_unit_test(deep_expressions_are_refused),
        cmocka_unit_test(a_long_chain_of_constants_is_not_deep),
        cmocka_unit_test(a_compiler_can_measure_an_oversize_program),
        cmocka_unit_test(symbols_tell_labels_lines_and_notes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
