/* Byte and short arrays: compresses text with hash chains, and expands it again. */
#include "bench.h"

enum { SIZE = 6000, WINDOW = 2048, HASHES = 1024, SHORTEST = 3, LONGEST = 34, TRIES = 12, ROUNDS = 700 };

static uint8_t text[SIZE], packed[SIZE + SIZE / 8 + 2], unpacked[SIZE];
static int16_t newest[HASHES], older[WINDOW];

static unsigned hash_at(int place) {
    return (text[place] * 961u + text[place + 1] * 31u + text[place + 2]) % HASHES;
}

static void remember(int place) {
    if (place + SHORTEST > SIZE) return;
    unsigned hash = hash_at(place);
    older[place % WINDOW] = newest[hash];
    newest[hash] = (int16_t)place;
}

static int longest_match(int place, int *distance) {
    int best = 0, limit = SIZE - place < LONGEST ? SIZE - place : LONGEST;
    if (limit < SHORTEST) return 0;
    int earlier = newest[hash_at(place)];
    for (int tries = TRIES; tries && earlier >= 0 && place - earlier < WINDOW; tries--) {
        int length = 0;
        while (length < limit && text[earlier + length] == text[place + length]) length++;
        if (length > best) {
            best = length;
            *distance = place - earlier;
        }
        earlier = older[earlier % WINDOW];
    }
    return best;
}

/* A byte of flags says which of the next eight items are matches. */
static int compress(void) {
    int size = 0, flags = 0;
    memset(newest, -1, sizeof newest);
    for (int place = 0, item = 0; place < SIZE; item++) {
        if (item % 8 == 0) packed[flags = size++] = 0;
        int distance = 0, length = longest_match(place, &distance);
        if (length >= SHORTEST) {
            packed[flags] |= (uint8_t)(1 << item % 8);
            packed[size++] = (uint8_t)distance;
            packed[size++] = (uint8_t)(distance >> 8 | (length - SHORTEST) << 3);
        } else {
            packed[size++] = text[place];
            length = 1;
        }
        while (length--) remember(place++);
    }
    return size;
}

static void expand(const uint8_t *in, const uint8_t *end, uint8_t *out) {
    for (unsigned flags = 1; in < end; flags >>= 1) {
        if (flags == 1) flags = *in++ | 256u;
        if (flags & 1) {
            const uint8_t *from = out - (in[0] | (in[1] & 7) << 8);
            for (int length = (in[1] >> 3) + SHORTEST; length; length--) *out++ = *from++;
            in += 2;
        } else {
            *out++ = *in++;
        }
    }
}

uint32_t run(void) {
    uint32_t sum = 0;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        make_text(text, SIZE, round);
        int size = compress();
        expand(packed, packed + size, unpacked);
        for (int i = 0; i < SIZE; i++)
            if (unpacked[i] != text[i]) return 0;
        sum = mix(sum, (uint32_t)size);
    }
    return sum;
}
