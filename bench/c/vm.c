/* A large switch: a register machine runs bytecode that sorts an array and follows Collatz sequences. */
#include "bench.h"

enum { CELLS = 96, ROUNDS = 500 };

// clang-format off
enum {
    HALT, SET, MOVE, ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, AND, OR, XOR, LEFT, RIGHT, ADD_SMALL, NEGATE, NOT,
    MINIMUM, MAXIMUM, LOAD, STORE, PUSH, POP, JUMP, IF_ZERO, IF_EQUAL, IF_UNEQUAL, IF_LESS, IF_NOT_LESS, CALL,
    RETURN, RANDOM, EMIT
};

typedef struct Instruction {
    uint8_t opcode, a, b;
    int8_t c; /* a register, a number, or the distance of a jump from the next instruction */
} Instruction;

typedef struct Machine {
    int32_t registers[8], cells[CELLS], stack[16];
    uint32_t seed, output;
} Machine;

/* Registers 0 and 7 hold 0 and CELLS. */
static const Instruction program[] = {
    {SET, 0, 0, 0}, {SET, 7, 0, CELLS}, {SET, 1, 0, 0},
    /* fill */
    {RANDOM, 2, 0, 0}, {SET, 3, 0, 125}, {MULTIPLY, 3, 3, 7}, {MODULO, 2, 2, 3}, {ADD_SMALL, 2, 2, 1},
    {STORE, 2, 1, 0}, {ADD_SMALL, 1, 1, 1}, {IF_LESS, 1, 7, -8},
    /* sort by insertion */
    {SET, 1, 0, 1}, {LOAD, 2, 1, 0}, {MOVE, 3, 1, 0}, {LOAD, 4, 3, -1}, {IF_NOT_LESS, 2, 4, 3}, {STORE, 4, 3, 0},
    {ADD_SMALL, 3, 3, -1}, {IF_UNEQUAL, 3, 0, -5}, {STORE, 2, 3, 0}, {ADD_SMALL, 1, 1, 1}, {IF_LESS, 1, 7, -10},
    /* put out each cell with the length and the peak of its sequence */
    {SET, 1, 0, 0}, {LOAD, 2, 1, 0}, {PUSH, 1, 0, 0}, {CALL, 0, 0, 8}, {POP, 1, 0, 0}, {LOAD, 2, 1, 0},
    {LEFT, 3, 3, 20}, {XOR, 2, 2, 3}, {SUBTRACT, 2, 2, 6}, {EMIT, 2, 0, 0}, {ADD_SMALL, 1, 1, 1}, {JUMP, 0, 0, 14},
    /* the sequence from register 2 */
    {SET, 3, 0, 0}, {SET, 1, 0, 1}, {MOVE, 6, 2, 0}, {IF_EQUAL, 2, 1, 9}, {ADD, 3, 3, 1}, {AND, 4, 2, 1},
    {IF_ZERO, 4, 0, 4}, {LEFT, 4, 2, 1}, {ADD, 2, 2, 4}, {ADD, 2, 2, 1}, {MAXIMUM, 6, 6, 2}, {RIGHT, 2, 2, 1},
    {JUMP, 0, 0, -10}, {RETURN, 0, 0, 0},
    /* the next cell */
    {IF_LESS, 1, 7, -26}, {HALT, 0, 0, 0}};
// clang-format on

static void execute(Machine *machine, const Instruction *code) {
    int32_t *r = machine->registers, *top = machine->stack;
    for (const Instruction *next = code;;) {
        int a = next->a, b = next->b, c = (int)next->c;
        switch (next++->opcode) {
        case SET: r[a] = c; break;
        case MOVE: r[a] = r[b]; break;
        case ADD: r[a] = r[b] + r[c]; break;
        case SUBTRACT: r[a] = r[b] - r[c]; break;
        case MULTIPLY: r[a] = r[b] * r[c]; break;
        case DIVIDE: r[a] = r[b] / r[c]; break;
        case MODULO: r[a] = r[b] % r[c]; break;
        case AND: r[a] = r[b] & r[c]; break;
        case OR: r[a] = r[b] | r[c]; break;
        case XOR: r[a] = r[b] ^ r[c]; break;
        case LEFT: r[a] = r[b] << c; break;
        case RIGHT: r[a] = r[b] >> c; break;
        case ADD_SMALL: r[a] = r[b] + c; break;
        case NEGATE: r[a] = -r[b]; break;
        case NOT: r[a] = ~r[b]; break;
        case MINIMUM: r[a] = r[b] < r[c] ? r[b] : r[c]; break;
        case MAXIMUM: r[a] = r[b] > r[c] ? r[b] : r[c]; break;
        case LOAD: r[a] = machine->cells[r[b] + c]; break;
        case STORE: machine->cells[r[b] + c] = r[a]; break;
        case PUSH: *top++ = r[a]; break;
        case POP: r[a] = *--top; break;
        case JUMP: next += c; break;
        case IF_ZERO: next += r[a] ? 0 : c; break;
        case IF_EQUAL: next += r[a] == r[b] ? c : 0; break;
        case IF_UNEQUAL: next += r[a] != r[b] ? c : 0; break;
        case IF_LESS: next += r[a] < r[b] ? c : 0; break;
        case IF_NOT_LESS: next += r[a] >= r[b] ? c : 0; break;
        case CALL: *top++ = (int32_t)(next - code), next += c; break;
        case RETURN: next = code + *--top; break;
        case RANDOM: r[a] = (int32_t)(next_random(&machine->seed) >> 1); break;
        case EMIT: machine->output = mix(machine->output, (uint32_t)r[a]); break;
        default: return;
        }
    }
}

uint32_t run(void) {
    static Machine machine = {.seed = 1};
    for (int round = 0; round < ROUNDS; round++) execute(&machine, program);
    return machine.output;
}
