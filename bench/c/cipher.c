/* Table-driven ciphers: AES-128 in CBC mode with one table for each row, RC4, and a CRC by half bytes. */
#include "bench.h"

enum { SIZE = 4096, AES_ROUNDS = 10, ROUNDS = 3000 };

static uint8_t sbox[256], data[SIZE], permutation[256];
static uint32_t tables[4][256], round_keys[4 * (AES_ROUNDS + 1)];

static uint8_t doubled(uint8_t x) {
    return (uint8_t)(x << 1 ^ (x >> 7) * 0x1b);
}

static uint32_t rotated(uint32_t x, int count) {
    return x << count | x >> (-count & 31);
}

static void make_tables(void) {
    uint8_t powers[255], x = 1;
    for (int i = 0; i < 255; i++, x ^= doubled(x)) powers[i] = x;
    sbox[0] = 0x63;
    for (int i = 0; i < 255; i++) {
        unsigned inverse = powers[(255 - i) % 255];
        unsigned spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4;
        sbox[powers[i]] = (uint8_t)(spread ^ spread >> 8 ^ 0x63);
    }
    for (int i = 0; i < 256; i++) {
        uint32_t once = sbox[i], twice = doubled(sbox[i]);
        for (int row = 0; row < 4; row++)
            tables[row][i] = rotated(twice | once << 8 | once << 16 | (once ^ twice) << 24, 8 * row);
    }
}

static uint32_t substitute(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    return sbox[a & 255] | (uint32_t)sbox[b >> 8 & 255] << 8 | (uint32_t)sbox[c >> 16 & 255] << 16 |
           (uint32_t)sbox[d >> 24] << 24;
}

static uint32_t column(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    return tables[0][a & 255] ^ tables[1][b >> 8 & 255] ^ tables[2][c >> 16 & 255] ^ tables[3][d >> 24];
}

static uint32_t get_word(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static void put_word(uint8_t *bytes, uint32_t word) {
    for (int i = 0; i < 4; i++) bytes[i] = (uint8_t)(word >> 8 * i);
}

static void expand_key(const uint8_t *key) {
    uint8_t constant = 1;
    for (int i = 0; i < 4; i++) round_keys[i] = get_word(key + 4 * i);
    for (unsigned i = 4; i < COUNT(round_keys); i++) {
        uint32_t last = round_keys[i - 1];
        if (i % 4 == 0) {
            last = rotated(substitute(last, last, last, last), 24) ^ constant;
            constant = doubled(constant);
        }
        round_keys[i] = round_keys[i - 4] ^ last;
    }
}

static void encrypt_block(uint8_t *block) {
    const uint32_t *key = round_keys;
    uint32_t a = get_word(block) ^ key[0], b = get_word(block + 4) ^ key[1];
    uint32_t c = get_word(block + 8) ^ key[2], d = get_word(block + 12) ^ key[3];
    for (key += 4; key < round_keys + 4 * AES_ROUNDS; key += 4) {
        uint32_t e = column(a, b, c, d), f = column(b, c, d, a), g = column(c, d, a, b),
                 h = column(d, a, b, c);
        a = e ^ key[0], b = f ^ key[1], c = g ^ key[2], d = h ^ key[3];
    }
    put_word(block, substitute(a, b, c, d) ^ key[0]);
    put_word(block + 4, substitute(b, c, d, a) ^ key[1]);
    put_word(block + 8, substitute(c, d, a, b) ^ key[2]);
    put_word(block + 12, substitute(d, a, b, c) ^ key[3]);
}

static void aes_cbc(void) {
    expand_key(data + SIZE - 16);
    for (uint8_t *block = data; block < data + SIZE; block += 16) {
        for (int i = 0; block > data && i < 16; i++) block[i] ^= block[i - 16];
        encrypt_block(block);
    }
}

static void swap(uint8_t *x, uint8_t *y) {
    uint8_t kept = *x;
    *x = *y;
    *y = kept;
}

static void rc4(const uint8_t *key, int key_size) {
    uint8_t *state = permutation, i = 0, j = 0;
    for (int k = 0; k < 256; k++) state[k] = (uint8_t)k;
    for (int k = 0; k < 256; k++) {
        j += state[k] + key[k % key_size];
        swap(&state[k], &state[j]);
    }
    j = 0;
    for (int k = 0; k < SIZE; k++) {
        j += state[++i];
        swap(&state[i], &state[j]);
        data[k] ^= state[(uint8_t)(state[i] + state[j])];
    }
}

static uint32_t crc32(const uint8_t *bytes, size_t size) {
    static const uint32_t table[16] = {0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4,
                                       0x4db26158, 0x5005713c, 0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c,
                                       0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c};
    uint32_t crc = ~0u;
    while (size--) {
        crc ^= *bytes++;
        crc = crc >> 4 ^ table[crc & 15];
        crc = crc >> 4 ^ table[crc & 15];
    }
    return ~crc;
}

uint32_t run(void) {
    uint32_t sum = 0;
    make_tables();
    make_text(data, SIZE, 1);
    for (int round = 0; round < ROUNDS; round++) {
        aes_cbc();
        rc4(data, 5 + round % 11);
        sum = mix(sum, crc32(data, SIZE / 4));
    }
    return sum;
}
