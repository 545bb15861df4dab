// Expressions as in C, over a thread's registers, its unit's memory and the program's names.
#ifndef SIM_DEBUG_EXPRESSION_H
#define SIM_DEBUG_EXPRESSION_H

#include "sim/debug/lines.h"
#include "sim/debug/registers.h"

typedef struct View {
    const Symbolizer *symbolizer;
    const Processor *processor;
    const Thread *thread; // NULL if the slot has not been started
    uint64_t tick;
} View;

typedef enum Home { HOME_NONE, HOME_VARIABLE, HOME_MEMORY, HOME_REGISTER } Home;

typedef struct Value {
    int64_t number; // words of memory are signed
    bool is_code;   // an address that counts opcodes
    Home home;
    uint32_t where; // a word address or a Register
} Value;

// Evaluates the longest expression at the start of `*text`, and moves past it and any blanks.
bool expression_evaluate(const View *view, const char **text, Value *value, Error *error);

// Whether all of the text is an expression with known names. It reads no memory.
bool expression_check(const View *view, const char *text, Error *error);

// The word of memory that the value points to.
bool value_word_address(Value value, uint32_t *address, Error *error);

static inline bool fits_word(int64_t number) {
    return number >= INT32_MIN && number <= UINT32_MAX;
}

// The length of the label or variable name at the start of the text.
size_t name_length(const char *text);

enum { MAX_NAME = 512 };

// Spells out a name, which may be a local one of the function at `here`. Too long a name is cut.
void name_in_full(const char *text, size_t length, const Location *here, char full[MAX_NAME]);

#endif
