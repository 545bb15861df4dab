#include "isa/opcodes.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const OpcodeInfo instructions[FIRST_ILLEGAL - FIRST_OPCODE] = {
#define X(name, code, pops, pushes, class) [(code)-FIRST_OPCODE] = {#name, pops, pushes, CLASS_##class},
    OPCODES(X)
#undef X
};

OpcodeInfo opcode_info(uint8_t opcode) {
    if (opcode_is_immediate(opcode)) return (OpcodeInfo){NULL, 0, 1, CLASS_IMMEDIATE};
    if (opcode >= FIRST_ILLEGAL) return (OpcodeInfo){NULL, 0, 0, CLASS_ILLEGAL};
    return instructions[opcode - FIRST_OPCODE];
}

int opcode_named(const char *name, size_t length) {
    for (int code = FIRST_OPCODE; code < FIRST_ILLEGAL; code++) {
        const char *known = instructions[code - FIRST_OPCODE].name;
        if (strlen(known) == length && strncasecmp(known, name, length) == 0) return code;
    }
    return -1;
}

OpcodeText opcode_text(uint8_t opcode) {
    OpcodeText result;
    const char *name = opcode_info(opcode).name;
    if (name)
        snprintf(result.text, sizeof result.text, "%s", name);
    else if (opcode_is_immediate(opcode))
        snprintf(result.text, sizeof result.text, "%d", (int8_t)opcode);
    else
        snprintf(result.text, sizeof result.text, "?0x%02X", opcode);
    return result;
}
