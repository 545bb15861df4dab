#include "toolchain/asm/constant.h"

// The 192 immediates are consecutive, so every integer has exactly one spelling in them.
Constant constant_encode(Word value) {
    uint8_t digits[MAX_CONSTANT_OPCODES / 2 + 1];
    size_t count = 0;
    int64_t rest = (int32_t)value;
    do {
        int64_t digit = (rest % COMBINE_BASE + COMBINE_BASE) % COMBINE_BASE;
        if (digit > MAX_IMMEDIATE) digit -= COMBINE_BASE;
        digits[count++] = (uint8_t)digit;
        rest = (rest - digit) / COMBINE_BASE;
    } while (rest);

    Constant constant = {{digits[--count]}, 1};
    while (count) {
        constant.opcodes[constant.length++] = digits[--count];
        constant.opcodes[constant.length++] = OP_COMBINE;
    }
    return constant;
}
