#include "private_program.h"

#include "isa/opcodes.h"
#include "support/buffer.h"

enum {
    CAPACITY = 4 * PRIVATE_PROGRAM_WORDS,
    FUNCTIONS = 3,
    VARIABLES = PRIVATE_PROGRAM_WORDS - POOL_OFFSET,
    ARRAY = VARIABLES + 8,
    NUMBER_LENGTH = 3,
    FRAME_WORDS = 6,
    MASK_WORD = 7,
};

Word rng_operand(Rng *rng) {
    static const Word edges[] = {0, 0, 1, 0xffffffff, 0x80000000, 0x7fffffff, 31, 32, 24, 0xff, 0xffff};
    switch (rng_below(rng, 5)) {
    case 0: return rng_word(rng);
    case 1: return 1u << rng_below(rng, 32);
    case 2: return rng_below(rng, 48) - 8;
    default: return edges[rng_below(rng, COUNT_OF(edges))];
    }
}

typedef struct Writer {
    Rng *rng;
    bool wild;
    uint8_t code[CAPACITY];
    uint32_t size;
    uint32_t functions[FUNCTIONS], function_count;
    uint32_t pointer; // a variable that the next few accesses go through
    uint32_t locals;  // words above the operands that may be overwritten
} Writer;

static uint32_t roll(Writer *writer, uint32_t limit) {
    return rng_below(writer->rng, limit);
}

static bool misbehaves(Writer *writer) {
    return writer->wild && roll(writer, 6) == 0;
}

static void put_all(Writer *writer, const int *opcodes, size_t count) {
    for (size_t i = 0; i < count && writer->size < CAPACITY; i++)
        writer->code[writer->size++] = (uint8_t)opcodes[i];
}

#define PUT(...) put_all(writer, (const int[]){__VA_ARGS__}, COUNT_OF(((const int[]){__VA_ARGS__})))

static int low_digit(int64_t number) {
    return (int)(((number - MIN_IMMEDIATE) % COMBINE_BASE + COMBINE_BASE) % COMBINE_BASE + MIN_IMMEDIATE);
}

static void number(Writer *writer, int64_t value) {
    int low = low_digit(value);
    if (low == value) {
        PUT(low);
    } else {
        number(writer, (value - low) / COMBINE_BASE);
        PUT(low, OP_COMBINE);
    }
}

// Returns the position of the jump, for `aim`.
static uint32_t jump(Writer *writer, int opcode) {
    PUT(0, 0, OP_COMBINE, opcode);
    return writer->size - 1;
}

static void aim(Writer *writer, uint32_t from, uint32_t to) {
    int distance = (int)to - (int)from, low = low_digit(distance);
    writer->code[from - NUMBER_LENGTH] = (uint8_t)((distance - low) / COMBINE_BASE);
    writer->code[from - NUMBER_LENGTH + 1] = (uint8_t)low;
}

static void expression(Writer *writer, unsigned depth);

static void masked(Writer *writer, unsigned depth, int mask) {
    expression(writer, depth);
    PUT(mask, OP_AND);
}

static void stack_index(Writer *writer, unsigned depth) {
    if (roll(writer, 4))
        PUT((int)roll(writer, 12) - 4); // also words that have been popped
    else
        masked(writer, depth, 7);
}

// One of the first few words of the array, or a word near the top of the stack.
static void array_or_stack(Writer *writer, unsigned depth) {
    masked(writer, depth, 1 + 6 * (int)roll(writer, 2));
    PUT(OP_ZERO);
    stack_index(writer, 0);
    PUT(OP_LDAX);
    number(writer, ARRAY);
    PUT(OP_SUB, OP_AND);
    number(writer, ARRAY);
    PUT(OP_ADD);
}

// Several accesses from one base, which may be negative, share their checks.
static void based_address(Writer *writer) {
    static const int32_t bases[] = {0, 0, -8, -ARRAY - 8, ARRAY};
    int32_t base = bases[roll(writer, COUNT_OF(bases))];
    number(writer, writer->pointer);
    PUT(OP_LD, 15, OP_AND);
    number(writer, base);
    PUT(OP_ADD, 1, OP_SWAP, 1, OP_SWAP); // hides its range
    number(writer, ARRAY - base + (int32_t)roll(writer, 12) - 6);
    PUT(OP_ADD);
}

static void address(Writer *writer, unsigned depth) {
    if (misbehaves(writer)) {
        switch (roll(writer, 5)) {
        case 0: expression(writer, depth); break;
        case 1: number(writer, (int)(writer->size / 4 + roll(writer, 12)) - 6 - POOL_OFFSET); break;
        case 2:
            masked(writer, depth, 63);
            number(writer, (int)(writer->size / 4) - 32 - POOL_OFFSET);
            PUT(OP_ADD);
            break;
        case 3: array_or_stack(writer, depth); break;
        default: stack_index(writer, depth); PUT(OP_LDAX);
        }
    } else if (writer->locals > FRAME_WORDS && roll(writer, 2)) { // an array in the stack
        masked(writer, depth, 3);
        PUT(4, OP_ADD, OP_LDAX);
    } else if (!roll(writer, 4)) {
        based_address(writer);
    } else if (roll(writer, 2)) {
        number(writer, VARIABLES + roll(writer, 10));
    } else {
        masked(writer, depth, 15);
        number(writer, ARRAY - roll(writer, 6));
        PUT(OP_ADD);
    }
}

static void shift(Writer *writer, unsigned depth) {
    expression(writer, depth);
    switch (roll(writer, 6)) {
    case 0: PUT(0); break;
    case 3: PUT(OP_DUP, OP_ZERO); break;
    case 4: PUT(OP_DUP, OP_DUP, OP_ZERO, OP_OR); break;
    case 1: PUT(OP_DUP); break;
    case 2: PUT(OP_DUP, OP_SIGN); break;
    default: expression(writer, depth);
    }
    switch (roll(writer, 6)) {
    case 2: expression(writer, depth), PUT(OP_ZERO, 32, OP_AND); break;
    case 3: masked(writer, depth, 32); break;
    case 0: expression(writer, depth); break;
    case 1:
        masked(writer, depth, 3 + 4 * (int)roll(writer, 2));
        PUT(8, OP_MUL);
        break;
    default: PUT((int)roll(writer, 40));
    }
    PUT(OP_LEFT + (int)roll(writer, 2));
}

static void swap_bytes(Writer *writer, unsigned depth) {
    static const int masks[] = {15, 255, 256, 65535};
    expression(writer, depth);
    expression(writer, depth);
    PUT(4 << roll(writer, 3), OP_MUL, OP_SWAP);
    if (roll(writer, 2)) number(writer, masks[roll(writer, COUNT_OF(masks))]), PUT(OP_AND);
}

static void division(Writer *writer, unsigned depth) {
    expression(writer, depth);
    expression(writer, depth);
    if (!misbehaves(writer)) PUT(OP_DUP, OP_ZERO, OP_OR);
    if (!roll(writer, 3)) PUT(OP_POP), number(writer, 1 + (rng_word(writer->rng) >> (1 + roll(writer, 31))));
    PUT(OP_UDIV + (int)roll(writer, 2));
    if (roll(writer, 2)) PUT(OP_EXCH);
    PUT(OP_POP);
}

// The sequences of compiled C

typedef struct Idiom {
    uint8_t opcodes[80];
    unsigned length;
} Idiom;

static void add_all(Idiom *idiom, const int *opcodes, size_t count) {
    for (size_t i = 0; i < count; i++) idiom->opcodes[idiom->length++] = (uint8_t)opcodes[i];
}

#define ADD(...) add_all(&idiom, (const int[]){__VA_ARGS__}, COUNT_OF(((const int[]){__VA_ARGS__})))

// Changes a number or an operator, so that it only looks like the idiom.
static void spoil(Writer *writer, Idiom *idiom) {
    static const uint8_t swaps[][2] = {
        {OP_LEFT, OP_RIGHT}, {OP_RIGHT, OP_LEFT}, {OP_ADD, OP_SUB}, {OP_MUL, OP_ADD}, {OP_AND, OP_OR}};
    static const int changes[] = {1, -1, 8, -8, 16, 32};
    uint8_t *opcode = &idiom->opcodes[roll(writer, idiom->length)];
    if (opcode_is_immediate(*opcode) && *opcode < 64)
        *opcode = (uint8_t)(*opcode + changes[roll(writer, COUNT_OF(changes))]);
    for (size_t i = 0; i < COUNT_OF(swaps); i++) {
        if (*opcode != swaps[i][0]) continue;
        *opcode = swaps[i][1];
        break;
    }
}

// Its operands are on the stack. Sometimes a branch enters it in the middle, with other words in their place.
static void put_idiom(Writer *writer, Idiom *idiom, int operands) {
    if (!roll(writer, 4)) spoil(writer, idiom);
    unsigned middle = roll(writer, 6) ? 0 : roll(writer, idiom->length);
    uint32_t entry = 0;
    if (middle) {
        int depth = operands;
        for (unsigned i = 0; i < middle; i++)
            depth += opcode_info(idiom->opcodes[i]).pushes - opcode_info(idiom->opcodes[i]).pops;
        masked(writer, 0, 1);
        uint32_t test = jump(writer, OP_FJP);
        for (PUT(operands, OP_POPN); depth; depth--) address(writer, 0);
        entry = jump(writer, OP_UJP);
        aim(writer, test, writer->size);
    }
    for (unsigned i = 0; i < idiom->length; i++) {
        if (entry && i == middle) aim(writer, entry, writer->size);
        PUT(idiom->opcodes[i]);
    }
}

// Pushes a C pointer to a word that `address` might give, plus `bias` words.
static void pointer(Writer *writer, unsigned depth, int bias, int alignment) {
    address(writer, depth);
    PUT(bias, OP_ADD, 4, OP_MUL);
    if (misbehaves(writer)) alignment = 1;
    if (roll(writer, 2))
        PUT((int)roll(writer, 4) & -alignment, OP_ADD);
    else
        masked(writer, 0, 3 & -alignment), PUT(OP_ADD);
    if (misbehaves(writer)) masked(writer, 0, 7), PUT(OP_ZERO, 0, 29 + (int)roll(writer, 3), OP_LEFT, OP_XOR);
}

static int random_bias(Writer *writer) {
    return roll(writer, 2) ? 0 : 96;
}

static void load_part(Writer *writer, unsigned depth) {
    int bias = random_bias(writer), width = 1 << roll(writer, 3), rest = 32 - 8 * width;
    Idiom idiom = {.length = 0};
    pointer(writer, depth, bias, width);
    if (width == 4) {
        ADD(OP_DUP, 2, OP_RIGHT, bias, OP_SUB, roll(writer, 4) ? OP_LD : OP_LDC);
    } else {
        ADD(OP_DUP, OP_DUP, roll(writer, 2) ? 0 : OP_DUP);
        if (idiom.opcodes[2]) ADD(OP_ZERO);
        ADD(2, OP_RIGHT, bias, OP_SUB, roll(writer, 4) ? OP_LD : OP_LDC, OP_EXCH, 8, OP_MUL, OP_RIGHT);
        if (!roll(writer, 3)) ADD(2, OP_LDX, (int)roll(writer, 2) ? OP_XOR : OP_MUL);
        if (roll(writer, 2))
            ADD(-1, 0, rest, OP_RIGHT, OP_AND);
        else
            ADD(0, rest, OP_LEFT, OP_DUP, OP_SIGN, rest, OP_RIGHT);
    }
    put_idiom(writer, &idiom, 1);
}

// A byte or half at a known place in a word.
static void load_field(Writer *writer, unsigned depth) {
    Idiom idiom = {.length = 0};
    int rest = 16 + 8 * (int)roll(writer, 2);
    address(writer, depth);
    ADD(OP_LD, 0, 8 * (int)roll(writer, 4), OP_LEFT + (int)roll(writer, 2));
    if (roll(writer, 2))
        ADD(-1, 0, rest, OP_RIGHT, OP_AND);
    else
        ADD(OP_DUP, roll(writer, 2) ? OP_SIGN : OP_ZERO, rest, OP_RIGHT);
    put_idiom(writer, &idiom, 1);
}

// Of the word on top of the stack.
static void store_part(Writer *writer) {
    int bias = random_bias(writer), width = 1 << roll(writer, 3), bits = 8 * width;
    Idiom idiom = {.length = 0};
    pointer(writer, 1, bias, width);
    if (width == 4) {
        ADD(OP_DUP, 2, OP_RIGHT, bias, OP_SUB, OP_ST);
    } else {
        ADD(OP_DUP, 0, 2, OP_RIGHT, bias, OP_SUB, OP_EXCH, 8, OP_MUL, OP_DUP, 2, OP_LDX, OP_LD, 1, OP_LDX,
            OP_RIGHT);
        ADD(3, OP_LDX, bits, OP_RIGHT, 1, OP_LDX, bits, OP_ADD, OP_LEFT, OP_EXCH, OP_ST, OP_POP);
    }
    put_idiom(writer, &idiom, 2);
}

// The upper word of a product, from 16-bit halves.
static void high_product(Writer *writer, unsigned depth) {
    Idiom idiom = {.length = 0};
    for (unsigned i = 0; i < 2; i++)
        if (roll(writer, 2))
            expression(writer, depth);
        else
            address(writer, 0), PUT(OP_LD);
    ADD(-1, 0, 16, OP_RIGHT, 2, OP_LDX, 1, OP_LDX, OP_AND, 3, OP_LDX, 0, 16, OP_RIGHT);
    ADD(3, OP_LDX, 3, OP_LDX, OP_AND, 4, OP_LDX, 0, 16, OP_RIGHT, 3, OP_LDX, 2, OP_LDX, OP_MUL, 0, 16,
        OP_RIGHT);
    ADD(3, OP_LDX, 3, OP_LDX, OP_MUL, OP_ADD, OP_DUP, 6, OP_LDX, OP_AND, 5, OP_LDX, 3, OP_LDX, OP_MUL, OP_ADD,
        0, 16);
    ADD(OP_RIGHT, OP_EXCH, 0, 16, OP_RIGHT, OP_ADD, OP_EXCH, 3, OP_LDX, OP_MUL, OP_ADD, 5, OP_STX, 5,
        OP_POPN);
    put_idiom(writer, &idiom, 2);
}

// From the code, or from the data where LDC reaches them.
static void load_constant(Writer *writer, unsigned depth) {
    if (roll(writer, 2))
        masked(writer, depth, roll(writer, 2) ? 7 : 127);
    else
        PUT((int)roll(writer, 20));
    PUT(-POOL_OFFSET, OP_ADD, OP_LDC);
}

// As C finds a word through a pointer that may be negative, or to a constant. The table is among the first
// data words.
static void convert_pointer(Writer *writer, unsigned depth) {
    Idiom idiom = {.length = 0};
    expression(writer, depth);
    if (!roll(writer, 4))
        ADD(MASK_WORD - POOL_OFFSET, OP_LD, OP_AND);
    else if (roll(writer, 2))
        ADD(OP_DUP, OP_DUP, OP_SIGN, OP_XOR, 2, OP_RIGHT);
    else
        ADD(OP_DUP, OP_LOG2, OP_LD, OP_ADD);
    put_idiom(writer, &idiom, 1);
}

static void compiled_expression(Writer *writer, unsigned depth) {
    switch (roll(writer, 8)) {
    case 0: load_field(writer, depth); break;
    case 1: high_product(writer, depth / 2); break;
    case 2: load_constant(writer, depth); break;
    case 3: convert_pointer(writer, depth); break;
    default: load_part(writer, depth);
    }
}

// Expressions and statements

static void leaf(Writer *writer) {
    switch (roll(writer, 6)) {
    case 0:
    case 1: number(writer, (int32_t)rng_operand(writer->rng)); break;
    case 2: number(writer, VARIABLES + roll(writer, 10)), PUT(OP_LD); break;
    case 3: PUT(roll(writer, 30) ? OP_DUP : OP_THRCYC); break;
    default: PUT((int)roll(writer, 10) - 2, OP_LDX);
    }
}

// Pushes one word.
static void expression(Writer *writer, unsigned depth) {
    static const int unary[] = {OP_LOG2, OP_COUNT, OP_SIGN, OP_ZERO, OP_ZERO, OP_LDAX, OP_NOP, OP_BREAK};
    static const int binary[] = {OP_ADD, OP_ADD, OP_SUB,  OP_SUB,   OP_MUL,   OP_AND,
                                 OP_OR,  OP_XOR, OP_SWAP, OP_ULESS, OP_SLESS, OP_COMBINE};
    static const int loads[] = {OP_LD, OP_LD, OP_LDINC, OP_DECLD, OP_LDC};
    switch (depth-- ? roll(writer, 16) : 0) {
    case 0: leaf(writer); break;
    case 9:
    case 10:
    case 11: compiled_expression(writer, depth); break;
    case 1:
    case 2: {
        int opcode = unary[roll(writer, COUNT_OF(unary))];
        expression(writer, depth), PUT(opcode);
        break;
    }
    case 3:
    case 4: {
        int opcode = loads[roll(writer, COUNT_OF(loads))];
        address(writer, depth), PUT(opcode);
        break;
    }
    case 5: stack_index(writer, depth), PUT(OP_LDX); break;
    case 6: shift(writer, depth); break;
    case 7: division(writer, depth); break;
    case 8: swap_bytes(writer, depth); break;
    default: {
        int opcode = binary[roll(writer, COUNT_OF(binary))];
        expression(writer, depth);
        expression(writer, roll(writer, depth + 1));
        if (!roll(writer, 3)) PUT(OP_EXCH);
        PUT(opcode);
    }
    }
}

static void statements(Writer *writer, unsigned depth);

static void with_locals(Writer *writer, unsigned depth, uint32_t locals) {
    uint32_t outer = writer->locals;
    writer->locals = locals;
    statements(writer, depth);
    writer->locals = outer;
}

// The counter lies under some locals, and is tested at the top or at the bottom.
static void loop(Writer *writer, unsigned depth) {
    int locals = (int)(roll(writer, 4) ? roll(writer, 5) : 2 * FRAME_WORDS);
    PUT(1 + (int)roll(writer, depth ? 6 : 60));
    for (int i = 0; i < locals; i++) leaf(writer);
    uint32_t top = writer->size, test = 0;
    if (roll(writer, 2)) {
        PUT(locals, OP_LDX);
        test = jump(writer, OP_FJP);
    }
    with_locals(writer, depth, (uint32_t)locals);
    PUT(locals, OP_LDX, 1, OP_SUB, locals, OP_STX);
    if (!test) PUT(locals, OP_LDX, OP_ZERO);
    aim(writer, jump(writer, test ? OP_UJP : OP_FJP), top);
    if (test) aim(writer, test, writer->size);
    PUT(locals + 1, OP_POPN);
}

static void choice(Writer *writer, unsigned depth) {
    expression(writer, 2);
    uint32_t test = jump(writer, OP_FJP);
    statements(writer, depth);
    uint32_t skip = jump(writer, OP_UJP);
    aim(writer, test, writer->size);
    if (roll(writer, 2)) statements(writer, depth);
    aim(writer, skip, writer->size);
}

// Enters a run of NOPs by a computed distance.
static void computed_jump(Writer *writer) {
    bool conditional = roll(writer, 2);
    if (conditional) leaf(writer);
    masked(writer, 1, 3);
    PUT(1, OP_ADD, conditional ? OP_FJP : OP_UJP, OP_NOP, OP_NOP, OP_NOP);
}

// More live words than the decoder or the host's registers can hold.
static void long_sum(Writer *writer) {
    uint32_t terms = 2 + roll(writer, roll(writer, 4) ? 12 : 40);
    for (uint32_t i = 0; i < terms; i++) expression(writer, terms < 14);
    for (uint32_t i = 1; i < terms; i++) PUT(i % 2 ? OP_XOR : OP_SUB);
}

static void assign(Writer *writer) {
    if (misbehaves(writer))
        stack_index(writer, 1), PUT(OP_STX);
    else if (!roll(writer, 4))
        store_part(writer);
    else if (writer->locals && roll(writer, 3))
        PUT((int)roll(writer, writer->locals), OP_STX);
    else
        address(writer, 1), PUT(OP_ST);
}

static void oddity(Writer *writer) {
    switch (roll(writer, 7)) {
    case 0: computed_jump(writer); break;
    case 1: long_sum(writer), assign(writer); break;
    case 2: PUT(OP_NOW, OP_POP); break;
    case 3: leaf(writer), PUT(5, OP_SETPORT, 3, 4, OP_EVIN); break;
    case 4: masked(writer, 1, 0), PUT(OP_POPN); break;
    case 5: PUT(-3, OP_POPN, OP_ADD, OP_ADD), assign(writer); break;
    default:
        if (writer->wild) PUT((int)roll(writer, 256));
    }
}

// They leave sp as it was.
static void statements(Writer *writer, unsigned depth) {
    for (uint32_t count = 1 + roll(writer, 3); count && writer->size < CAPACITY / 2; count--) {
        uint32_t kind = roll(writer, 12);
        if (!roll(writer, 4)) writer->pointer = VARIABLES + roll(writer, 10);
        if (kind < 3 && depth)
            loop(writer, depth - 1);
        else if (kind < 5 && depth)
            choice(writer, depth - 1);
        else if (kind == 5 && writer->function_count)
            aim(writer, jump(writer, OP_CALL), writer->functions[roll(writer, writer->function_count)]);
        else if (kind == 6)
            oddity(writer);
        else if (kind == 7 && writer->locals > 1)
            PUT(OP_EXCH);
        else
            expression(writer, roll(writer, 4)), assign(writer);
    }
}

void private_program_generate(PrivateProgram *program, Rng *rng, bool wild) {
    Writer writer = {.rng = rng, .wild = wild, .pointer = VARIABLES};
    uint32_t entry = jump(&writer, OP_UJP);
    for (uint32_t count = roll(&writer, FUNCTIONS + 1); writer.function_count < count;) {
        uint32_t start = writer.size;
        statements(&writer, roll(&writer, 2));
        put_all(&writer, (const int[]){OP_JUMP}, 1);
        writer.functions[writer.function_count++] = start;
    }
    uint32_t start = writer.size;
    aim(&writer, entry, start);
    loop(&writer, roll(&writer, 3));
    aim(&writer, jump(&writer, OP_UJP), start);

    *program = (PrivateProgram){.word_count = (writer.size + 3) / 4};
    for (uint32_t i = 0; i < writer.size; i++) program->words[i / 4] |= (Word)writer.code[i] << 8 * (i % 4);
}
