#include "isa/isa.h"

#include "isa/opcodes.h"

const char *cause_text(Cause cause) {
    static const char *const texts[] = {
#define X(name, text) text,
        CAUSES(X)
#undef X
    };
    return cause < CAUSE_COUNT ? texts[cause] : "unknown cause";
}

// clang-format off
const uint8_t rom_opcodes[ROM_OPCODES] = {
    0, OP_IN,                       // the start position
    (uint8_t)-POOL_OFFSET,          // the index of the first data word
    0, OP_INMORE, 10, OP_FJP,       // until END:
    OP_DUP, 0, OP_IN, OP_EXCH, OP_ST,
    1, OP_ADD, (uint8_t)-12, OP_UJP,
    OP_POP, 4, OP_MUL, OP_JUMP,
};
// clang-format on

Word word_at_reset(uint32_t address) {
    Word word = 0;
    if (address - ROM_START >= ROM_OPCODES / 4) return 0;
    for (unsigned i = 0; i < 4; i++) word |= (Word)rom_opcodes[4 * (address - ROM_START) + i] << 8 * i;
    return word;
}
