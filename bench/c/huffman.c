/* Bit streams: builds a canonical Huffman code for a text, encodes it, and decodes it bit by bit. */
#include "bench.h"

enum { SIZE = 5000, SYMBOLS = 128, MAX_BITS = 24, ROUNDS = 800 };

typedef struct Stream {
    uint8_t *next;
    uint32_t bits;
    int count;
} Stream;

static uint8_t text[SIZE], coded[SIZE], lengths[SYMBOLS], by_code[SYMBOLS];
static uint16_t weights[2 * SYMBOLS], parents[2 * SYMBOLS], heap[SYMBOLS + 1], with_length[MAX_BITS + 1];
static uint32_t codes[SYMBOLS];
static int heap_size;

static void heap_add(uint16_t node) {
    int place = ++heap_size;
    for (; place > 1 && weights[heap[place / 2]] > weights[node]; place /= 2) heap[place] = heap[place / 2];
    heap[place] = node;
}

static uint16_t heap_take(void) {
    uint16_t least = heap[1], last = heap[heap_size--];
    int place = 1;
    for (int child; (child = 2 * place) <= heap_size; place = child) {
        if (child < heap_size && weights[heap[child + 1]] < weights[heap[child]]) child++;
        if (weights[heap[child]] >= weights[last]) break;
        heap[place] = heap[child];
    }
    heap[place] = last;
    return least;
}

static void find_lengths(void) {
    memset(weights, 0, sizeof weights);
    memset(parents, 0, sizeof parents);
    for (int i = 0; i < SIZE; i++) weights[text[i]]++;
    heap_size = 0;
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
        if (weights[symbol]) heap_add((uint16_t)symbol);
    for (int node = SYMBOLS; heap_size > 1; node++) {
        uint16_t first = heap_take(), second = heap_take();
        weights[node] = (uint16_t)(weights[first] + weights[second]);
        parents[first] = parents[second] = (uint16_t)node;
        heap_add((uint16_t)node);
    }
    for (int symbol = 0; symbol < SYMBOLS; symbol++) {
        lengths[symbol] = 0;
        for (int node = symbol; parents[node]; node = parents[node]) lengths[symbol]++;
    }
}

static void assign_codes(void) {
    uint32_t code = 0;
    for (int length = 1, rank = 0; length <= MAX_BITS; length++, code *= 2) {
        with_length[length] = 0;
        for (int symbol = 0; symbol < SYMBOLS; symbol++) {
            if (lengths[symbol] != length) continue;
            codes[symbol] = code++;
            by_code[rank++] = (uint8_t)symbol;
            with_length[length]++;
        }
    }
}

static void put_bits(Stream *stream, uint32_t bits, int count) {
    stream->bits = stream->bits << count | bits;
    for (stream->count += count; stream->count >= 8; stream->count -= 8)
        *stream->next++ = (uint8_t)(stream->bits >> (stream->count - 8));
}

static uint32_t get_bit(Stream *stream) {
    if (!stream->count) {
        stream->bits = *stream->next++;
        stream->count = 8;
    }
    return stream->bits >> --stream->count & 1;
}

static uint8_t get_symbol(Stream *stream) {
    uint32_t code = 0, first = 0, rank = 0;
    for (int length = 1;; length++) {
        code = 2 * code + get_bit(stream);
        if (code - first < with_length[length]) return by_code[rank + code - first];
        rank += with_length[length];
        first = 2 * (first + with_length[length]);
    }
}

uint32_t run(void) {
    uint32_t sum = 0;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        make_text(text, SIZE, round);
        find_lengths();
        assign_codes();
        Stream out = {coded, 0, 0}, in = out;
        for (int i = 0; i < SIZE; i++) put_bits(&out, codes[text[i]], lengths[text[i]]);
        put_bits(&out, 0, 7);
        for (int i = 0; i < SIZE; i++)
            if (get_symbol(&in) != text[i]) return 0;
        sum = mix(sum, (uint32_t)(out.next - coded));
    }
    return sum;
}
