// Text decoding, numbers and the routing table.
#include "unit.h"

#include "rng.h"
#include "sim/machine/switch/router.h"
#include "support/text.h"

#define DECODES(bytes, expected) assert_decodes(bytes, sizeof(bytes) - 1, expected)

static void assert_decodes(const char *bytes, size_t size, const char *expected) {
    Buffer text = {0};
    Error error;
    assert_int_equal(text_decode("x", bytes, size, &text, &error), expected != NULL);
    assert_string_equal(expected ? buffer_text(&text) : error.message,
                        expected ? expected : "x: not a text file");
    buffer_free(&text);
}

TEST(text_is_read_as_people_save_it) {
    DECODES("", "");
    DECODES("a\r\nb\rc", "a\nb\nc\n");
    DECODES("\xEF\xBB\xBFz\xC3\xA4\n\x1A", "zä\n");
    DECODES("\xFF\xFEz\0\xE4\0\r\0\n\0", "zä\n");
    DECODES("\0z\0\xE4", "zä\n");
    DECODES("\xFF\xFE\0\0z\0\0\0", "z\n");
    DECODES("z\xE4 \x80", "zä €\n");
    DECODES("z\xC3\xA4 z\xE4", "zä zä\n");
    DECODES("\xED\xA0\x80", "í\xC2\xA0€\n");
    DECODES("text\0\1\2", NULL);
}

TEST(numbers_have_three_bases_and_a_limit) {
    uint64_t number;
    assert_true(text_to_number("0XfF", 255, &number) && number == 255);
    assert_true(text_to_number("0b101", 9, &number) && number == 5);
    assert_true(text_to_number("010", 10, &number) && number == 10);
    static const char *const refused[] = {"", "0x", "0b2", "-1", "1 ", "18446744073709551616"};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_false(text_to_number(refused[i], UINT64_MAX, &number));
    assert_false(text_to_number("256", 255, &number));
}

TEST(the_routing_table_equals_a_plain_array) {
    enum { IDS = 60 };
    int links[FIRST_ID + IDS + 1];
    for (size_t id = 0; id < COUNT_OF(links); id++) links[id] = NO_ROUTE;
    Arena arena = {0};
    Router router = {0};
    Rng rng = {1};
    for (int round = 0; round < 5000; round++) {
        Route route = {.first = FIRST_ID + rng_below(&rng, IDS - 8)};
        route.last = route.first + rng_below(&rng, 8);
        route.link = (int)rng_below(&rng, 4) - 1;
        assert_int_equal(router_set(&router, &arena, route), ROUTER_CHANGED);
        for (uint32_t id = route.first; id <= route.last; id++) links[id] = route.link;
        uint32_t runs = 0;
        for (uint32_t id = FIRST_ID; id < COUNT_OF(links); id++) {
            assert_int_equal(router_find(&router, id), links[id]);
            runs += links[id] != NO_ROUTE && links[id] != links[id - 1];
        }
        assert_int_equal(router.count, runs);
    }
    arena_free(&arena);
}

TEST(a_full_routing_table_refuses_only_growth) {
    Arena arena = {0};
    Router router = {0};
    for (uint32_t i = 0; i < MAX_ROUTES; i++)
        assert_int_equal(router_set(&router, &arena, (Route){10 + 4 * i, 12 + 4 * i, 0}), ROUTER_CHANGED);
    assert_int_equal(router_set(&router, &arena, (Route){13, 13, 1}), ROUTER_FULL);
    assert_int_equal(router_set(&router, &arena, (Route){11, 11, NO_ROUTE}), ROUTER_FULL);
    assert_int_equal(router_find(&router, 11), 0);
    assert_int_equal(router_set(&router, &arena, (Route){13, 13, 0}), ROUTER_CHANGED);
    assert_int_equal(router.count, MAX_ROUTES - 1);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(text_is_read_as_people_save_it),
                                       cmocka_unit_test(numbers_have_three_bases_and_a_limit),
                                       cmocka_unit_test(the_routing_table_equals_a_plain_array),
                                       cmocka_unit_test(a_full_routing_table_refuses_only_growth)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
