// The values of expressions: the machine's plain numbers, and C's objects.
#ifndef SIM_DEBUG_C_VALUE_H
#define SIM_DEBUG_C_VALUE_H

#include "sim/debug/c/type.h"
#include "sim/debug/lines.h"
#include "sim/debug/registers.h"
#include "sim/observe/symbols/symbolizer_frames.h"

typedef struct WordRange {
    uint32_t first, count; // of the thread's unit
} WordRange;

typedef struct View {
    const Symbolizer *symbolizer;
    const Processor *processor;
    const Thread *thread; // NULL if the slot has not been started
    uint64_t tick;
    const Frame *frame; // NULL for the innermost. It is trusted, even if it is no longer on the stack
    Buffer *changes; // receives a Change for each word that is assigned; if NULL, expressions end before '='
    Buffer *reads;   // unless NULL, receives a WordRange for all memory that is read
} View;

typedef enum Home {
    HOME_NONE,
    HOME_VARIABLE, // of assembly
    HOME_MEMORY,
    HOME_REGISTER,
    HOME_OBJECT, // of C, at `object.address`
    HOME_PIECES, // a C variable that has no one address, from its byte `object.address` on
} Home;

// What a value depends on besides C's static memory.
typedef enum Uses { USES_FRAME = 1, USES_MACHINE = 2 } Uses;

enum { MAX_VALUE_BYTES = 64 };

typedef struct CObject {
    Word address;
    uint32_t bit_offset, bits; // of a bit-field; the offset is below 8
    const DebugVariable *variable;
    uint32_t code_address, frame_base, frame_sp; // which select and resolve its pieces
} CObject;

// An object's contents are read when they are needed, so they are those of that moment.
typedef struct Value {
    int64_t number; // words of memory are signed; of a C scalar: its value, once the expression is complete
    bool is_code;   // an address that counts opcodes; that of a C function has a type too
    Home home;
    uint32_t where; // a word address or a Register; of a C pointer or array: the word that it leads to
    unsigned uses;
    bool may_be_unsigned; // a number in hexadecimal, which C makes unsigned before it makes it longer
    CType type;
    CObject object;
    uint8_t bytes[MAX_VALUE_BYTES]; // of a C value that has no home
} Value;

static inline bool value_is_c(Value value) {
    return value.type.base && !value.is_code;
}

static inline bool fits_word(int64_t number) {
    return number >= INT32_MIN && number <= UINT32_MAX;
}

#endif
