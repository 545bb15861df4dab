#include <string.h>

#include "isa/opcodes.h"
#include "rng.h"
#include "round_trip.h"
#include "toolchain/asm/assembler.h"
#include "toolchain/asm/disassembler.h"
#include "unit.h"

static void assert_shows(const char *source, bool with_symbols, const char *expected) {
    Assembly assembly;
    Error error;
    Buffer text = {0};
    assert_true(assemble_text("t.s", source, strlen(source), NULL, &assembly, &error));
    const Symbols *symbols = with_symbols ? assembly.symbols : NULL;
    assert_true(disassemble(&assembly.image, symbols, &text));
    if (!strstr(buffer_text(&text), expected))
        fail_msg("expected '%s' in:\n%s", expected, buffer_text(&text));
    assert_true(disassembly_round_trips(&assembly.image, symbols));
    buffer_free(&text);
    assembly_free(&assembly);
}

TEST(code_is_legible) {
    assert_shows("0x12345678 1 OUT", false, " 0x12345678 1 OUT ");
    assert_shows("0 5 COMBINE", false, " 0 5 COMBINE ");
    assert_shows("NOP a: @a UJP", false, " @L0001 UJP ");
    assert_shows("f: NOP .a: @.a 3 EVIN", true, " @f.a 3 EVIN ");
    assert_shows("-9 UJP", false, " -9 UJP ");
    assert_shows(".op 0xB8", false, " .op=0xB8 ");
    assert_shows(".start m NOP m: STOP", true, ".start m\n");
    assert_shows(".align", false, ".start 0x0\n");
    assert_shows(".start 77 .header 1, 2, 3, 4, 5", false, ".header 1, 2, 3, 4, 5\n");
}

TEST(data_is_legible) {
    assert_shows(".string \"a\\\"\\n\"", false, " .word \"a\\\"\\n\" ");
    assert_shows(".space 9", false, " .space 9 ");
}

// As `@back` this offset would shrink to -64 and take one opcode.
TEST(an_offset_that_could_be_shorter_stays_a_number) {
    assert_shows("back: .space 15 NOP NOP NOP -66 UJP", true, ", to back\n");
}

TEST(unusable_label_names_are_left_out) {
    Word words[] = {0x9A9A9A9A};
    Image image = {.count = 1, .words = words};
    Symbols *symbols = symbols_create(4);
    assert_true(symbols_add_label(symbols, (Label){"not a name", 1, false}));
    assert_true(disassembly_round_trips(&image, symbols));
    symbols_free(symbols);
}

// Raw bytes would seldom form constants, jumps or data, so most are drawn from those that do.
static Word random_word(Rng *rng) {
    static const uint8_t likely[] = {0,    0,          0,          1,      'a',     0xFF,
                                     0xC0, OP_COMBINE, OP_COMBINE, OP_UJP, OP_CALL, OP_EVIN};
    Word word = 0;
    for (int i = 0; i < 4; i++) {
        Word draw = rng_word(rng);
        word = word << 8 | (draw % 4 ? likely[draw / 4 % COUNT_OF(likely)] : draw >> 24);
    }
    return word;
}

TEST(random_images_round_trip) {
    static Word words[IMAGE_MAX_WORDS];
    Rng rng = {1};
    for (unsigned i = 0; i < 400; i++) {
        Image image = {.count = i ? rng_word(&rng) % 200 : IMAGE_MAX_WORDS, .words = words};
        image.start = i % 2 ? rng_word(&rng) : rng_word(&rng) % (image.count + 1);
        for (size_t k = 0; k < IMAGE_HEADER_WORDS; k++) image.header[k] = rng_word(&rng);
        for (size_t k = 0; k < image.count; k++) words[k] = random_word(&rng);
        if (!disassembly_round_trips(&image, NULL)) fail_msg("image %d", (int)i);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(code_is_legible),
        cmocka_unit_test(data_is_legible),
        cmocka_unit_test(an_offset_that_could_be_shorter_stays_a_number),
        cmocka_unit_test(unusable_label_names_are_left_out),
        cmocka_unit_test(random_images_round_trip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
