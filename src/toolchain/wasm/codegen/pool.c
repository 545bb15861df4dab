// Which constants to keep in the translator's words. One there costs a word of the image, and then two
// opcodes.
#include <stdlib.h>

#include "toolchain/wasm/program.h"

typedef struct Candidate {
    const Token *token;
    int gain;
} Candidate;

static int by_value(const void *first, const void *second) {
    const Token *a = ((const Candidate *)first)->token, *b = ((const Candidate *)second)->token;
    if (a->kind != b->kind) return a->kind - b->kind;
    if (a->value != b->value) return a->value < b->value ? -1 : 1;
    return a->kind == TOKEN_IMAGE ? strcmp(a->text, b->text) : 0;
}

static int by_gain(const void *first, const void *second) {
    const Candidate *a = first, *b = second;
    return a->gain != b->gain ? (a->gain < b->gain) - (a->gain > b->gain) : by_value(a, b);
}

// Unless size comes first, a single opcode is not worth a load, which the JIT cannot fold.
static int gain_of(const Program *program, const Token *token) {
    enum { LOAD_BYTES = 2, LOOP_FACTOR = 4 };
    if (token->kind != TOKEN_NUMBER && token->kind != TOKEN_IMAGE) return 0;
    int gain = (int)token_size(token) - LOAD_BYTES;
    if (program_is_compact(program)) return gain;
    return gain <= 1 ? 0 : token->in_loop ? LOOP_FACTOR * gain : gain;
}

void fill_pool(Program *program) {
    enum { ENTRY_BYTES = 4, CORRECTION_BYTES = 7 };
    LIST(Candidate) uses = {0};
    EACH(function, program->functions)
        EACH(token, (*function)->code.tokens)
            if (gain_of(program, token) > 0)
                LIST_ADD(program->context, uses, {token, gain_of(program, token)});
    if (!uses.count) return;
    qsort(uses.at, uses.count, sizeof(Candidate), by_value);
    uint32_t count = 0;
    EACH(use, uses) {
        if (count && token_is_same_constant(uses.at[count - 1].token, use->token)) {
            uses.at[count - 1].gain += use->gain;
        } else {
            use->gain -= ENTRY_BYTES + (use->token->kind == TOKEN_IMAGE ? CORRECTION_BYTES : 0);
            uses.at[count++] = *use;
        }
    }
    qsort(uses.at, count, sizeof(Candidate), by_gain);
    Pool *pool = &program->pool;
    for (int i = 0; i < (int)count && pool->first + i < pool->end && uses.at[i].gain > 0; i++)
        LIST_ADD(program->context, pool->entries, *uses.at[i].token);
}
