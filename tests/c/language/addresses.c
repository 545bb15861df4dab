// The cases that the translator's shortcuts must leave alone. Each function is named after what would go
// wrong.
#include "check.h"

static int cells[16] = {3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3};
static const int fixed[8] = {2, 7, 1, 8, 2, 8, 1, 8};
static _Alignas(4) unsigned char bytes[16] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};

// Clang drops the mask, as the product loses those bits.
static APART int rubbish_in_a_subscript(unsigned tagged) {
    return cells[tagged & 0x3fffffff];
}

static APART void pointer_below_zero(const int *pointer, int distance) {
    uintptr_t lowered = ((uintptr_t)pointer - 4 * (uintptr_t)distance) ^ (uintptr_t)opaque(0);
    for (int i = 20000; i < opaque(20004); i++) note(*(const int *)(lowered + 4 * (uintptr_t)i));
}

static APART void variable_pointer_below_zero(int *pointer, int distance) {
    uintptr_t lowered = ((uintptr_t)pointer - 4 * (uintptr_t)distance) ^ (uintptr_t)opaque(0);
    for (int i = 20000; i < opaque(20004); i++) note(*(int *)(lowered + 4 * (uintptr_t)i));
}

static APART int argument_of_an_indirect_call(int n) {
    return n * opaque(3);
}

static APART int arguments_that_differ(int n, unsigned bits) {
    return n * opaque(5) + (int)(bits & 0xff00);
}

static APART void bits_gained_in_a_loop(void) {
    for (unsigned i = 1, rounds = 0; rounds < (unsigned)opaque(14); rounds++, i = (i * 2 + 1) & 0xfffff) {
        note(i & 0x3ff);
        note(i >> 12);
    }
}

static APART int *successor(int *at) {
    return at < cells + 9 ? at + 3 : NULL;
}

static APART void displacement_from_a_changed_pointer(int *at) {
    do {
        int *field = at - 2;
        note(successor(field) != NULL);
        at = successor(at);
        note(*field);
    } while (at);
}

static APART void index_stepped_by_bytes(const unsigned char *at, int count) {
    for (; count--; at += opaque(4) & 15) note(*(const uint32_t *)at);
}

static APART void steps_that_are_not_words(int count) {
    const unsigned char *at = bytes;
    for (int i = 0; i < count; i++) {
        note(*at);
        at += opaque(i) & 1 ? 4 : 1;
    }
}

static APART void variable_or_constant(int count) {
    const int *at = cells;
    for (int i = 0; i < count; i++) {
        note(at[0] + at[1]);
        if (opaque(i) == 2) note(*(at = fixed));
        at++;
    }
}

static APART void aligned_on_one_path(const unsigned char *at, int is_word) {
    if (is_word) note(*(const volatile uint32_t *)at);
    note(at[1]);
}

static APART void aligned_before_a_step(const unsigned char *at, int count) {
    note(*(const volatile uint32_t *)at);
    for (; count--; at += opaque(1)) note(at[2]);
}

typedef struct Record {
    int word;
    unsigned char a, b;
    short half;
} Record;

static APART void parts_at_known_places(volatile Record *record, int value) {
    record->word = value;
    record->b = (unsigned char)value;
    record->half = (short)-value;
    note(record->a + 256 * record->b + 65536 * record->half);
}

static APART void condition_used_again(int limit) {
    for (int i = 0;;) {
        int goes_on = i++ != limit;
        note(goes_on + i);
        if (!goes_on) break;
    }
}

int main(void) {
    int (*volatile indirect)(int) = argument_of_an_indirect_call;
    note(rubbish_in_a_subscript(0x40000005) + rubbish_in_a_subscript(0x80000007));
    pointer_below_zero(fixed, opaque(20000));
    pointer_below_zero(cells, opaque(20000));
    variable_pointer_below_zero(cells + opaque(1), opaque(20000));
    report("subscripts");
    note(argument_of_an_indirect_call(4) + 100 * indirect(9));
    note(arguments_that_differ(1, 3) + arguments_that_differ(2, 0x1234));
    bits_gained_in_a_loop();
    condition_used_again(opaque(3));
    report("values");
    displacement_from_a_changed_pointer(cells + opaque(2));
    index_stepped_by_bytes(bytes + opaque(0), opaque(4));
    steps_that_are_not_words(opaque(5));
    variable_or_constant(opaque(6));
    report("pointers");
    for (int i = 0; i < 4; i++) aligned_on_one_path(bytes + opaque(i), opaque(!i));
    aligned_before_a_step(bytes + opaque(4), opaque(5));
    Record records[2] = {{1, 2, 3, 4}, {5, 6, 7, 8}};
    parts_at_known_places(records + opaque(1), 0x1234);
    report("parts");
}
