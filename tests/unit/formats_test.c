// Image and symbol files.
#include <string.h>

#include "isa/debug_info.h"
#include "isa/symbols.h"
#include "round_trip.h"
#include "unit.h"

static const char fixture[] = "tests/fixtures/version1.nop";

static void assert_image_refused(const void *bytes, size_t size, const char *reason) {
    Image image;
    Error error;
    assert_false(image_decode("x.nop", bytes, size, &image, &error));
    if (!strstr(error.message, reason)) fail_msg("expected '%s' in: %s", reason, error.message);
}

TEST(unusable_images_are_refused_with_the_reason) {
    static const uint8_t zeros[4 * (IMAGE_MAX_WORDS + 7)];
    static const char wide[] = "1\0 \0"
                               "2\0 \0A\0D\0D\0 \0S\0T\0O\0P\0";
    assert_image_refused(zeros, 0, "empty");
    assert_image_refused(zeros, 20, "truncated");
    assert_image_refused(zeros, 25, "within a word");
    assert_image_refused(zeros, sizeof zeros, "too large");
    assert_image_refused("0x401 1 SETPORT 65 1 OUT\nSTOP\n\n\n", 32, "text file");
    assert_image_refused("STOP ; caf\xE9 au lait, Latin-1", 28, "text file");
    assert_image_refused(wide, sizeof wide - 1, "text file");
}

TEST(any_header_and_every_size_up_to_the_limit_is_kept) {
    static uint8_t bytes[4 * (IMAGE_MAX_WORDS + 6)] = "a header made of text";
    static const size_t counts[] = {0, 1, IMAGE_MAX_WORDS};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        size_t size = 4 * (6 + counts[i]);
        Image image;
        Error error;
        Buffer again = {0};
        assert_true(image_decode("x.nop", bytes, size, &image, &error));
        assert_int_equal(image.count, counts[i]);
        assert_int_equal(image.start, 't');
        assert_true(image_encode(&image, &again));
        assert_int_equal(again.size, size);
        assert_memory_equal(again.data, bytes, size);
        buffer_free(&again);
        image_free(&image);
    }
}

typedef struct Stored {
    Image image;
    Symbols *symbols;
} Stored;

static Stored load_stored(const char *path) {
    Stored stored = {0};
    Error error;
    if (!image_read(path, &stored.image, &error) ||
        !symbols_read_beside(path, &stored.image, &stored.symbols, &error))
        fail_msg("%s", error.message);
    return stored;
}

static Stored load_fixture(void) {
    return load_stored(fixture);
}

static void free_fixture(Stored *stored) {
    image_free(&stored->image);
    symbols_free(stored->symbols);
}

TEST(version_1_files_open) {
    Stored stored = load_fixture();
    assert_int_equal(stored.image.start, 1);
    assert_int_equal(stored.image.words[1], 0x840097C0);
    Place place = symbols_place(stored.symbols, 7);
    assert_string_equal(place.function, "main");
    assert_int_equal(place.function_address, 4);
    assert_string_equal(place.label, "main.divide");
    assert_int_equal(place.label_address, 6);
    assert_string_equal(place.file, "my programs/mean.s");
    assert_int_equal(place.line, 5);
    assert_string_equal(place.note, "no samples to average");
    assert_string_equal(symbols_directory(stored.symbols), "/home/user");
    Word index = 0;
    assert_true(symbols_find_variable(stored.symbols, "total", &index));
    assert_int_equal(index, (Word)-64);
    assert_true(symbols_round_trip(&stored.image, stored.symbols));
    free_fixture(&stored);
}

TEST(labels_and_lines_can_be_looked_up) {
    Stored stored = load_fixture();
    uint32_t line = 3, address = 0;
    assert_true(symbols_find_line(stored.symbols, "mean.s", &line, &address));
    assert_int_equal(line, 5);
    assert_int_equal(address, 6);
    line = 1;
    assert_true(symbols_find_line(stored.symbols, NULL, &line, &address));
    assert_int_equal(address, 4);
    assert_false(symbols_find_line(stored.symbols, "ean.s", &line, &address));
    line = 99;
    assert_false(symbols_find_line(stored.symbols, "mean.s", &line, &address));
    assert_false(symbols_find_label(stored.symbols, "total", &address));
    assert_int_equal(symbols_label_count(stored.symbols), 2);
    assert_false(symbols_label(stored.symbols, 0).local);
    assert_true(symbols_label(stored.symbols, 1).local);
    assert_null(symbols_place(stored.symbols, 3).label);
    assert_null(symbols_place(stored.symbols, 4 * ROM_START).label);
    assert_null(symbols_place(NULL, 4).label);
    free_fixture(&stored);
}

// Replaces the first `old` in the fixture's symbol file.
static void assert_edit_refused(const Stored *stored, const char *old, const char *new, const char *reason) {
    Buffer good = {0}, bad = {0};
    assert_true(symbols_encode(stored->symbols, &stored->image, &good));
    const char *text = buffer_text(&good), *code_id = strstr(text, old);
    buffer_printf(&bad, "%.*s%s%s", (int)(code_id - text), text, new, code_id + strlen(old));
    Symbols *symbols;
    Error error;
    assert_false(symbols_decode("x.sym", bad.data, bad.size, &stored->image, &symbols, &error));
    assert_null(symbols);
    if (!strstr(error.message, reason)) fail_msg("expected '%s' in: %s", reason, error.message);
    buffer_free(&good);
    buffer_free(&bad);
}

TEST(unusable_symbol_files_are_refused_with_the_reason) {
    Stored stored = load_fixture();
    assert_edit_refused(&stored, "nopsym 2", "nopsym 3", "version 3");
    assert_edit_refused(&stored, "nopsym", "other", "not a symbol file");
    assert_edit_refused(&stored, "label 4", "label x", "x.sym:4: damaged");
    assert_edit_refused(&stored, "label 4", "label 9", "x.sym:5: damaged");
    assert_edit_refused(&stored, "file", "directory", "damaged");
    assert_edit_refused(&stored, "end\n", "", "truncated");
    Symbols *symbols;
    Error error;
    stored.image.words[1]++;
    assert_false(symbols_read_beside(fixture, &stored.image, &symbols, &error));
    assert_non_null(strstr(error.message, "stale"));
    assert_true(symbols_read_beside("tests/fixtures/absent.nop", &stored.image, &symbols, &error));
    assert_null(symbols);
    free_fixture(&stored);
}

TEST(version_2_files_open) {
    Stored stored = load_stored("tests/fixtures/version2.nop");
    const Symbols *symbols = stored.symbols;
    const DebugScope *call = debug_scope(symbols, debug_scope_at(symbols, 310));
    assert_int_equal(call->kind, SCOPE_INLINED);
    assert_string_equal(call->name, "key_of");
    assert_string_equal(debug_source(symbols, call->call_file)->name, "v.c");
    assert_int_equal(call->call_line, 6);
    const DebugVariable *pair = debug_object(symbols, call->first_variable);
    assert_int_equal(debug_type(symbols, pair->type)->kind, KIND_POINTER);
    assert_int_equal(debug_piece(symbols, pair->first_piece)->base, BASE_FRAME);
    assert_int_equal(debug_piece(symbols, pair->first_piece)->addend, 12);
    assert_int_equal(debug_member(symbols, 2)->offset, 16);
    assert_int_equal(debug_scope_at(symbols, 341), NO_SCOPE);
    CallEffect effect;
    assert_true(symbols_call_effect(symbols, 412, &effect));
    assert_int_equal(effect.arguments, 3);
    assert_true(symbols_round_trip(&stored.image, symbols));
    free_fixture(&stored);
}

TEST(blanks_at_the_ends_of_lines_do_not_count) {
    Stored stored = load_stored("tests/fixtures/version2.nop");
    Buffer good = {0}, padded = {0}, again = {0};
    assert_true(symbols_encode(stored.symbols, &stored.image, &good));
    for (const char *letter = buffer_text(&good); *letter; letter++)
        buffer_printf(&padded, "%s%c", *letter == '\n' ? " \t " : "", *letter);
    Symbols *symbols;
    assert_true(symbols_decode("x.sym", padded.data, padded.size, &stored.image, &symbols, &(Error){0}));
    assert_true(symbols_encode(symbols, &stored.image, &again));
    assert_string_equal(buffer_text(&again), buffer_text(&good));
    symbols_free(symbols);
    buffer_free(&good);
    buffer_free(&padded);
    buffer_free(&again);
    free_fixture(&stored);
}

TEST(records_for_c_that_do_not_fit_together_are_refused) {
    Stored stored = load_stored("tests/fixtures/version2.nop");
    assert_edit_refused(&stored, "type pointer 4 4", "type pointer 4 5", "do not fit");   // its own target
    assert_edit_refused(&stored, "type signed 4", "type signed 3", "do not fit");         // no such integer
    assert_edit_refused(&stored, "scope inlined 2", "scope inlined 3", "do not fit");     // its own parent
    assert_edit_refused(&stored, "object auto 2 1 1", "object auto 2 1 9", "do not fit"); // past the pieces
    assert_edit_refused(&stored, "range 307", "range 7", "do not fit");
    assert_edit_refused(&stored, "layout 96 600\n", "", "do not fit");
    assert_edit_refused(&stored, "type struct", "type class", "damaged");
    assert_edit_refused(&stored, "call 412 3", "call 412 3000", "damaged");
    free_fixture(&stored);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unusable_images_are_refused_with_the_reason),
        cmocka_unit_test(any_header_and_every_size_up_to_the_limit_is_kept),
        cmocka_unit_test(version_1_files_open),
        cmocka_unit_test(labels_and_lines_can_be_looked_up),
        cmocka_unit_test(unusable_symbol_files_are_refused_with_the_reason),
        cmocka_unit_test(version_2_files_open),
        cmocka_unit_test(blanks_at_the_ends_of_lines_do_not_count),
        cmocka_unit_test(records_for_c_that_do_not_fit_together_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
