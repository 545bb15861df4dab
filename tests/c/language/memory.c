// Bytes, halves and words at every alignment, on a machine that has only words.
#include <stdlib.h>
#include <string.h>

#include "check.h"

typedef struct __attribute__((packed)) Packed {
    uint8_t byte;
    uint32_t word;
    int16_t half;
    uint64_t wide;
} Packed;

typedef struct Mixed {
    signed char tiny;
    unsigned flag : 1;
    int field : 11;
    uint16_t halves[3];
    union {
        uint32_t word;
        uint8_t bytes[4];
    } both;
    long long wide;
    char padding[200];
    int far;
} Mixed;

typedef struct Link {
    int value;
    struct Link *next;
} Link;

static Packed packed[5] = {{1, 0x01020304, -5, 0x1122334455667788}};
static int table[40] = {3, 1, 4, 1, 5, [20] = 9, [39] = -2};
static const char *const names[] = {"zero", "one", "two"};

static APART void note_bytes(const void *memory, size_t size) {
    for (const unsigned char *byte = memory; size--; byte++) note(*byte);
}

static APART void unaligned(Packed *item, int n) {
    item->word += (uint32_t)n * 0x01010101;
    item->half = (int16_t)(item->half * 3 - n);
    item->wide = item->wide << 9 ^ item->word;
    note(item->half), note(item->wide);
}

static APART Mixed changed(Mixed mixed, int n) {
    mixed.tiny = (signed char)(mixed.tiny - 100);
    mixed.flag ^= 1;
    mixed.field = -n;
    mixed.halves[n % 3] += 40000;
    mixed.both.bytes[n % 4] = (uint8_t)(n * 77);
    mixed.wide = mixed.wide * 1000 - n;
    mixed.far += mixed.tiny + mixed.field;
    return mixed;
}

static void parts(void) {
    signed char bytes[19];
    short halves[9];
    for (int i = 0; i < opaque(19); i++) bytes[i] = (signed char)(i * 37);
    for (int i = 0; i < opaque(9); i++) halves[i] = (short)(bytes[2 * i] * 300);
    bytes[5] = -1, halves[3] = -2;
    for (int i = 0; i < opaque(9); i++) note(bytes[i] + halves[i]), note((unsigned short)halves[i]);
    for (int offset = 0; offset < 8; offset++) {
        uint64_t wide;
        memcpy(&wide, bytes + opaque(offset), sizeof wide);
        note(wide);
        memcpy(bytes + opaque(offset + 3), &wide, sizeof wide);
    }
    note_bytes(bytes, sizeof bytes);
    report("parts");
}

// Each of these tempts the translator to count words where only bytes are right.
static APART void subscripts(const int *middle, unsigned tagged, int back) {
    note(table[tagged & 0x3fffffff]), note(middle[tagged & 0x3fffffff]);
    note(middle[back]), note(middle[-back - 1]), note(table[~back]);
    for (int i = 100000; i < 100000 - back; i++) note(middle[i - 100003]);
    for (int i = -back; i-- > 0;) note(middle[i - 1] + table[2 * i]);
    note(*(const int *)((const char *)table + opaque(0))), note(*(const int *)((const char *)middle - 4));
}

static void lists(void) {
    Link *head = NULL, *reversed = NULL;
    for (int i = 0; i < opaque(6); i++) {
        Link *link = malloc(sizeof *link);
        *link = (Link){i * i, head};
        head = link;
    }
    for (Link *next; head; reversed = head, head = next) next = head->next, head->next = reversed;
    for (Link *next; reversed; reversed = next) {
        note(reversed->value);
        next = reversed->next;
        free(reversed);
    }
    report("lists");
}

int main(void) {
    for (int i = 0; i < 10; i++) unaligned(&packed[opaque(i) % 5], i);
    packed[3].word ^= packed[0].word, packed[1].half = 77;
    note_bytes(packed, sizeof packed);
    report("packed");

    Mixed mixed = {.wide = 5};
    for (int i = 0; i < 5; i++) mixed = changed(mixed, opaque(i));
    note(mixed.flag), note(mixed.both.word), note(mixed.wide), note(mixed.far);
    note_bytes(mixed.halves, sizeof mixed.halves);
    report("structs");

    parts();
    subscripts(table + opaque(18), 0xc0000002 + (unsigned)opaque(0), opaque(-4));
    report("subscripts");
    lists();
    printf("%s %c\n", names[opaque(2)], names[1][opaque(2)]);
}
