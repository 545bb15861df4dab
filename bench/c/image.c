/* Signed bytes and shorts: sharpens a picture, filters it by medians, and quantises its cosine transform. */
#include "bench.h"

enum { SIDE = 64, BLOCK = 8, ROUNDS = 900 };

static int8_t picture[SIDE][SIDE], sharp[SIDE][SIDE],
    kernel[3][3] = {{-1, -2, -1}, {-2, 28, -2}, {-1, -2, -1}};
static int16_t cosines[BLOCK][BLOCK];
static uint16_t histogram[256];

static int clamp(int value) {
    return value < -128 ? -128 : value > 127 ? 127 : value;
}

static void paint(uint32_t seed) {
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            picture[y][x] = (int8_t)(x * y / 32 - 70 + (int)(next_random(&seed) >> 27));
}

static void convolve(void) {
    for (int y = 1; y < SIDE - 1; y++)
        for (int x = 1; x < SIDE - 1; x++) {
            int total = 0;
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++) total += kernel[i][j] * picture[y + i - 1][x + j - 1];
            sharp[y][x] = (int8_t)clamp(total / 16);
        }
}

static int median(int a, int b, int c) {
    int low = a < b ? a : b, high = a < b ? b : a;
    return c < low ? low : c > high ? high : c;
}

static void smooth(void) {
    for (int y = 0; y < SIDE; y++)
        for (int x = 1; x < SIDE - 1; x++) {
            picture[y][x] = (int8_t)median(sharp[y][x - 1], sharp[y][x], sharp[y][x + 1]);
            histogram[picture[y][x] + 128]++;
        }
}

static void make_cosines(void) {
    static const int16_t quarter[] = {256, 251, 237, 213, 181, 142, 98, 50, 0};
    for (int u = 0; u < BLOCK; u++)
        for (int x = 0; x < BLOCK; x++) {
            int angle = (2 * x + 1) * u % 32;
            if (angle > 16) angle = 32 - angle;
            cosines[u][x] = (int16_t)(!u ? 181 : angle > 8 ? -quarter[16 - angle] : quarter[angle]);
        }
}

/* Transforms the rows, and transposes. */
static void transform(int16_t to[BLOCK][BLOCK], int16_t from[BLOCK][BLOCK]) {
    for (int y = 0; y < BLOCK; y++)
        for (int u = 0; u < BLOCK; u++) {
            int32_t total = 0;
            for (int x = 0; x < BLOCK; x++) total += from[y][x] * cosines[u][x];
            to[u][y] = (int16_t)(total >> 9);
        }
}

static uint32_t encode_block(int top, int left) {
    int16_t block[BLOCK][BLOCK], half_done[BLOCK][BLOCK];
    for (int y = 0; y < BLOCK; y++)
        for (int x = 0; x < BLOCK; x++) block[y][x] = (int16_t)picture[top + y][left + x];
    transform(half_done, block);
    transform(block, half_done);
    uint32_t sum = 0;
    for (int y = 0; y < BLOCK; y++)
        for (int x = 0; x < BLOCK; x++) sum = sum * 3 + (uint32_t)(block[y][x] / (4 + 3 * (x + y)));
    return sum;
}

uint32_t run(void) {
    uint32_t sum = 0;
    make_cosines();
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        kernel[round % 3][round / 3 % 3] ^= 1;
        paint(round);
        convolve();
        smooth();
        for (int top = 0; top < SIDE; top += BLOCK)
            for (int left = 0; left < SIDE; left += BLOCK) sum = mix(sum, encode_block(top, left));
    }
    for (unsigned i = 0; i < COUNT(histogram); i++) sum = mix(sum, histogram[i]);
    return sum;
}
