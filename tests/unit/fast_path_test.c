// The guards of the fast paths that only a rare coincidence needs. Each test moves one event through a range
// of ticks, and compares the engines. The other guards are reached by engines_test's random programs.
#include "unit.h"

#include "agreement.h"
#include "toolchain/asm/assembler.h"

#define PRINT " 0x401 9 SETPORT 9 OUT 9 OUTEND "
#define UNLESS_FIRST(label) " 0 PORT 0 10 RIGHT 8 SUB ZERO @" label " FJP "
#define UNLESS_SECOND(label) " 0 PORT 0 10 RIGHT 9 SUB ZERO @" label " FJP "
#define RESTART \
    " 0 %end %relay %end 0x3f00 0xC00 START STOP relay: 0 %end %body %end 0x3e00 0xC00 START STOP body: "

// Runs the program, in which DELAY is defined, on a ring with a latency of 4.
static Agreement check_until(const char *program, uint32_t delay, uint32_t processors, Boot boot,
                             uint64_t ticks) {
    static const RunVariant ways[] = {{ENGINE_JIT_EAGER, 1, 0}, {ENGINE_JIT_EAGER, 1, 100}};
    Buffer text = {0};
    Assembly assembly = {0};
    Error error;
    Agreement agreement = {0};
    buffer_printf(&text, ".equ DELAY %u\n%s\n", delay, program);
    Topology *ring = topology_ring(processors, &error);
    NetworkSetup setup = {
        .topology = ring, .latency = 4, .image = &assembly.image, .boot = boot, .max_ticks = ticks};
    if (!ring || !assemble_text("test.s", text.data, text.size, NULL, &assembly, &error) ||
        !check_agreement(setup, ways, COUNT_OF(ways), &agreement, &error))
        fail_msg("delay %u: %s", delay, error.message);
    assert_false(agreement.raced);
    assert_int_equal(agreement.counters.faults, 0);
    topology_free(ring);
    image_free(&assembly.image);
    symbols_free(assembly.symbols);
    buffer_free(&text);
    return agreement;
}

static Agreement check(const char *program, uint32_t delay, uint32_t processors, Boot boot) {
    return check_until(program, delay, processors, boot, 9000);
}

// All units send in the same tick, so their tokens wait for the switch while one arrives for the same port.
TEST(a_port_asks_before_a_link) {
    static const char program[] = "0 PORT 0x300 AND 0x100 XOR 1 OR 1 SETPORT 0x1401 2 SETPORT "
                                  "0 PORT 0x300 AND ZERO @local FJP 1000 WAITTMO 'L' 2 OUT 2 OUTEND "
                                  "local: 'P' 1 (1002 + DELAY) WAITTMO OUT 1 OUTEND 1 IN" PRINT "STOP";
    for (uint32_t delay = 3; delay < 9; delay++) check(program, delay, 2, BOOT_UNITS);
}

// The middle processor's link 1 is stalled, so what arrives there is left to the switch. Link 3 must not
// overtake it.
TEST(links_ask_in_order) {
    static const char program[] =
        UNLESS_FIRST("other") "0x1401 1 SETPORT 1000 WAITTMO 'W' 1 OUT 1 OUTEND STOP "
                              "other:" UNLESS_SECOND(
                                  "last") "0x1405 1 SETPORT 13 fill: DUP 1 OUT 1 SUB DUP ZERO @fill FJP "
                                          "1 IN" PRINT "STOP "
                                          "last: 0x1c01 1 SETPORT (999 + DELAY) WAITTMO 'E' 1 OUT 1 OUTEND "
                                          "2000 WAITTMO STOP";
    for (uint32_t delay = 0; delay < 3; delay++) check(program, delay, 3, BOOT_PROCESSORS);
}

// Words pass through the second of four processors while it ends the run.
TEST(a_halt_takes_back_words_that_were_passed_on_early) {
    static const char program[] = UNLESS_FIRST(
        "other") "(10 << 10 | 255) 1 SETPORT 990 WAITTMO "
                 "more: 1 1 1 1 1 1 1 1 1 1 1 1 OUT OUT OUT OUT OUT OUT @more UJP "
                 "other:" UNLESS_SECOND(
                     "idle") "0x800 0 SETPORT 4 0 OUT 0 0 OUT (1020 + DELAY) WAITTMO 0 OUTEND idle: STOP";
    for (uint32_t delay = 0; delay < 16; delay++)
        assert_int_equal(check(program, delay, 4, BOOT_PROCESSORS).ending, NETWORK_HALTED);
}

// INMORE leaves a word where it is, so there is always one more to read ahead.
TEST(reading_ahead_comes_to_an_end) {
    static const char program[] = UNLESS_FIRST("other") "1 IN poll: 1 INMORE POP @poll UJP "
                                                        "other: 0x1401 1 SETPORT 1 1 OUT 2 1 OUT 0x800 0 "
                                                        "SETPORT 2000 WAITTMO 4 0 OUT 0 0 OUT 0 OUTEND STOP";
    assert_int_equal(check_until(program, 0, 2, BOOT_PROCESSORS, LAST_TICK).ending, NETWORK_HALTED);
}

TEST(a_thread_that_may_store_to_the_image_gets_its_own) {
    static const char program[] =
        RESTART "1000 WAITTMO 0 %end %child 0 0x3000 1 PORT START 1 IN (%word - 64) LDC" PRINT "STOP "
                "child: 0 PORT 0 10 RIGHT (%word - 64) ST STOP word: .word 1\nend:";
    assert_int_equal(check(program, 0, 2, BOOT_PROCESSORS).shared_units, 0);
}

TEST(an_image_within_data_limits_is_not_shared) {
    static const char program[] =
        "0 %end %body 0 0x3000 0xC00 START STOP "
        "body: 1000 WAITTMO 0 PORT 0 10 RIGHT (%word - 64) ST (%word - 64) LDC" PRINT
        "STOP word: .word 1\nend:";
    assert_int_equal(check(program, 0, 2, BOOT_PROCESSORS).shared_units, 0);
}

// One of the two ways pauses while the ROM is loading.
TEST(only_a_whole_image_is_shared) {
    Buffer program = {0};
    buffer_printf(&program, "%s", RESTART "(%end - 65) LDC" PRINT "STOP\n");
    for (unsigned word = 0; word < 2 * MAX_PATCHES; word++) buffer_printf(&program, ".word %u\n", 'a' + word);
    buffer_printf(&program, "end:");
    assert_int_equal(check(buffer_text(&program), 0, 2, BOOT_PROCESSORS).shared_units, 2);
    assert_int_equal(check_until(buffer_text(&program), 0, 2, BOOT_PROCESSORS, 90).ending, NETWORK_AT_LIMIT);
    buffer_free(&program);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_port_asks_before_a_link),
                                       cmocka_unit_test(links_ask_in_order),
                                       cmocka_unit_test(a_halt_takes_back_words_that_were_passed_on_early),
                                       cmocka_unit_test(reading_ahead_comes_to_an_end),
                                       cmocka_unit_test(a_thread_that_may_store_to_the_image_gets_its_own),
                                       cmocka_unit_test(an_image_within_data_limits_is_not_shared),
                                       cmocka_unit_test(only_a_whole_image_is_shared)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
