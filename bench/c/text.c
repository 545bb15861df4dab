/* Strings: counts words in a hash table, matches patterns by backtracking, and finds edit distances. */
#include "bench.h"

enum { SIZE = 4000, BUCKETS = 128, LONGEST = 15, ROUNDS = 900 };

typedef struct Entry {
    char word[LONGEST + 1];
    uint32_t count;
} Entry;

static char text[SIZE + 1];
static Entry entries[BUCKETS];

static int is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static int same(const char *x, const char *y) {
    for (; *x && *x == *y; x++) y++;
    return *x == *y;
}

static void count_word(const char *word) {
    uint32_t hash = 5381;
    for (const char *c = word; *c; c++) hash = hash * 33 + (uint8_t)*c;
    Entry *entry = &entries[hash % BUCKETS];
    while (entry->count && !same(entry->word, word))
        entry = entry + 1 < entries + BUCKETS ? entry + 1 : entries;
    if (!entry->count++)
        for (char *copy = entry->word; (*copy++ = *word++);) continue;
}

static void count_words(const char *next) {
    memset(entries, 0, sizeof entries);
    while (*next) {
        char word[LONGEST + 1];
        int length = 0;
        for (; is_letter(*next); next++)
            if (length < LONGEST) word[length++] = (char)(*next | 32);
        word[length] = 0;
        if (length)
            count_word(word);
        else
            next++;
    }
}

/* In a pattern, # is a digit, @ a letter, ? anything but a newline, and * repeats what is before it. */
static int accepts(char wanted, char c) {
    switch (wanted) {
    case '#': return c >= '0' && c <= '9';
    case '@': return is_letter(c);
    case '?': return c && c != '\n';
    default: return c == wanted;
    }
}

static int matches(const char *pattern, const char *next) {
    for (; *pattern; pattern++, next++) {
        if (pattern[1] == '*') {
            for (; !matches(pattern + 2, next); next++)
                if (!accepts(*pattern, *next)) return 0;
            return 1;
        }
        if (!accepts(*pattern, *next)) return 0;
    }
    return 1;
}

static uint32_t distance(const char *x, const char *y) {
    uint8_t row[LONGEST + 1];
    int end = 0;
    for (row[0] = 0; y[end]; end++) row[end + 1] = (uint8_t)(end + 1);
    for (; *x; x++) {
        int diagonal = row[0]++;
        for (int j = 0; j < end; j++) {
            int best = diagonal + (*x != y[j]);
            diagonal = row[j + 1];
            if (diagonal + 1 < best) best = diagonal + 1;
            row[j + 1] = (uint8_t)(row[j] + 1 < best ? row[j] + 1 : best);
        }
    }
    return row[end];
}

uint32_t run(void) {
    static const char *const patterns[] = {"th@* ?*s.", "-*##*.#", " @@@@@@*,"};
    uint32_t sum = 0;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        make_text((uint8_t *)text, SIZE, round);
        count_words(text);
        for (unsigned i = 0; i < COUNT(patterns); i++)
            for (const char *next = text; *next; next++) sum += (uint32_t)matches(patterns[i], next);
        for (const Entry *x = entries; x < entries + BUCKETS; x++)
            for (const Entry *y = entries; x->count && y < x; y++)
                if (y->count) sum = mix(sum, distance(x->word, y->word) * x->count);
    }
    return sum;
}
