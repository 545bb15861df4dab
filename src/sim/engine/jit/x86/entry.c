#include "sim/engine/jit/x86/translation.h"

enum { WORTH_A_VECTOR = 4 }; // words

#define CODE RSI // no value has it yet

static void check_stack(Buffer *code, const EntryGuards *guards, Label *refused) {
    x86_add(code, STACK_SPAN, (Word)guards->low);
    x86_alu_constant(code, ALU_SUB, in(BUDGET), guards->length);
    x86_jump(code, ON_BELOW, refused);
    if (guards->low || guards->variables) {
        x86_alu_constant(code, ALU_CMP, in(STACK_SPAN), guards->variables);
        x86_jump(code, ON_LESS, refused);
    }
    if (guards->height > (uint32_t)-guards->low) {
        x86_instruction(code, X86_LEA, RAX, at(STACK_SPAN, guards->height));
        x86_alu(code, ALU_CMP, RAX, IN_FRAME_AT(data_words));
        x86_jump(code, ON_ABOVE, refused);
    }
    if (guards->pinned) {
        x86_alu_constant(code, ALU_CMP, IN_FRAME_AT(lc0), guards->lc0);
        x86_jump(code, ON_UNEQUAL, refused);
    }
}

static void check_code_is_safe(Buffer *code, const EntryGuards *guards, Label *refused) {
    x86_alu_constant(code, ALU_CMP, IN_FRAME_AT(code_words), guards->code_words);
    x86_jump(code, ON_BELOW, refused);
    if (guards->read.count) x86_jump_if_meets(code, guards->read, STACK_SPAN, 0, guards->height, refused);
    Word least = guards->skews.first, most = least + guards->skews.count - 1;
    if (least != (Word)-MAX_SKEW) {
        x86_alu_constant(code, ALU_CMP, IN_FRAME_AT(skew), least);
        x86_jump(code, ON_LESS, refused);
    }
    if (most != MAX_SKEW) {
        x86_alu_constant(code, ALU_CMP, IN_FRAME_AT(skew), most);
        x86_jump(code, ON_GREATER, refused);
    }
}

// Like compare_vector, for one word or two.
static const CodeWord *compare_scalar(X86Translation *translation, const CodeWord *word,
                                      const CodeWord *end) {
    Buffer *code = translation->code;
    X86Operand place = at(CODE, word->address * sizeof(Word));
    bool two = word + 1 < end && word[1].address == word->address + 1;
    if (two) {
        x86_set_wide(code, RAX, (uint64_t)word[1].content << 32 | word->content);
        x86_instruction(code, WIDE | X86_CMP, RAX, place);
    } else {
        x86_alu_constant(code, ALU_CMP, place, word->content);
    }
    x86_jump(code, ON_UNEQUAL, &translation->refused);
    return word + 1 + two;
}

// Adds the differences in some words, from this one on, to vector register 0. Returns the word after them.
static const CodeWord *compare_vector(X86Translation *translation, const CodeWord *word,
                                      const CodeWord *end) {
    Buffer *code = translation->code;
    Span own = translation->ir->guards.own;
    uint32_t last_start = own.first + own.count - VECTOR_WORDS;
    uint32_t start = word->address < last_start ? word->address : last_start, count = 0;
    unsigned target = translation->vector_count > 0;
    CodeVector *vector = &translation->vectors[translation->vector_count++];
    for (; word < end && word->address - start < VECTOR_WORDS; word++, count++) {
        vector->content[word->address - start] = word->content;
        vector->mask[word->address - start] = ~(Word)0;
    }
    x86_vector(code, VECTOR_LOAD, target, 0, at(CODE, start * sizeof(Word)));
    x86_vector_constant(code, VECTOR_XOR, target, &vector->content_place);
    if (count < VECTOR_WORDS) x86_vector_constant(code, VECTOR_AND, target, &vector->mask_place);
    if (target) x86_vector(code, VECTOR_OR, 0, 0, in((Register)target));
    return word;
}

static bool suits_vector(const X86Translation *translation, const CodeWord *word, const CodeWord *end) {
    return translation->features & HAS_AVX2 && translation->ir->guards.own.count >= VECTOR_WORDS &&
           translation->vector_count < MAX_VECTORS && end - word >= WORTH_A_VECTOR &&
           word[WORTH_A_VECTOR - 1].address - word->address < VECTOR_WORDS;
}

void x86_entry(X86Translation *translation) {
    const Ir *ir = translation->ir;
    check_stack(translation->code, &ir->guards, &translation->refused);
    if (ir->guards.frozen) return;
    check_code_is_safe(translation->code, &ir->guards, &translation->refused);
    x86_instruction(translation->code, WIDE | X86_LOAD, CODE, IN_FRAME_AT(code));
    for (const CodeWord *word = ir->words, *end = word + ir->word_count; word < end;)
        word =
            (suits_vector(translation, word, end) ? compare_vector : compare_scalar)(translation, word, end);
    if (!translation->vector_count) return;
    x86_vector(translation->code, VECTOR_TEST, 0, 0, in((Register)0));
    x86_end_vectors(translation->code);
    x86_jump(translation->code, ON_UNEQUAL, &translation->refused);
}

static void put_constant(Buffer *code, const Label *place, const Word *words) {
    if (!place->last_jump) return;
    x86_align(code, VECTOR_WORDS * sizeof(Word));
    x86_bind(code, place);
    buffer_append(code, words, VECTOR_WORDS * sizeof(Word));
}

void x86_entry_constants(X86Translation *translation) {
    for (unsigned i = 0; i < translation->vector_count; i++) {
        const CodeVector *vector = &translation->vectors[i];
        put_constant(translation->code, &vector->content_place, vector->content);
        put_constant(translation->code, &vector->mask_place, vector->mask);
    }
}
