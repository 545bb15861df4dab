// A linear scan. When registers run out, the value that would hold one longest for each use does without.
#include "sim/engine/jit/register_allocator.h"

typedef struct Life {
    uint16_t end;  // the last operation that needs the value
    uint16_t uses; // not counting exits that are seldom taken
} Life;

static void use(Life *lives, Operand operand, unsigned at, bool counts) {
    Life *life = &lives[operand.value];
    if (at > life->end) life->end = (uint16_t)at;
    life->uses = (uint16_t)(life->uses + counts);
}

static void use_in_exit(Life *lives, const Ir *ir, const Exit *exit, unsigned at) {
    bool counts = exit == last_exit(ir);
    use(lives, exit->target, at, counts);
    for (unsigned i = 0; i < exit->write_count; i++)
        use(lives, ir->writes[exit->first_write + i].word, at, counts);
}

static void measure_lives(Life *lives, const Ir *ir) {
    unsigned end = ir->operation_count;
    for (unsigned i = 0; i < end; i++) lives[i] = (Life){(uint16_t)i, 1};
    for (unsigned i = 1; i < end; i++) {
        const Operation *operation = &ir->operations[i];
        use(lives, operation->x, i, true);
        use(lives, operation->y, i, true);
        if (has_exit(operation)) use_in_exit(lives, ir, &ir->exits[operation->exit], i);
        if (i > ir->carried) use(lives, operation->z, i, true);
    }
    for (unsigned i = 1; i <= ir->carried; i++) {
        use(lives, ir->operations[i].z, end, true);
        use(lives, (Operand){(Value)i, 0}, ir->carried + 1,
            true); // all of them are alive at the loop's start
    }
    use_in_exit(lives, ir, last_exit(ir), end);
}

static bool is_cheaper_to_spill(const Life *lives, Value first, Value second) {
    return (lives[first].end - first) * lives[second].uses > (lives[second].end - second) * lives[first].uses;
}

static unsigned choose_register(const RegisterAssignment *registers, const Ir *ir, const Life *lives,
                                const Value *holders, unsigned register_count, Value value) {
    unsigned of_x = registers->of[ir->operations[value].x.value];
    if (of_x != IN_FRAME && lives[holders[of_x]].end <= value) return of_x;
    unsigned cheapest = 0;
    for (unsigned i = 0; i < register_count; i++) {
        if (!holders[i] || lives[holders[i]].end <= value) return i;
        if (is_cheaper_to_spill(lives, holders[i], holders[cheapest])) cheapest = i;
    }
    return is_cheaper_to_spill(lives, value, holders[cheapest]) ? IN_FRAME : cheapest;
}

void assign_registers(RegisterAssignment *registers, const Ir *ir, unsigned register_count) {
    Life lives[MAX_VALUES] = {{0}};
    measure_lives(lives, ir);
    Value holders[MAX_REGISTERS] = {0};
    registers->of[0] = IN_FRAME;
    for (unsigned i = 1; i < ir->operation_count; i++) {
        registers->of[i] = IN_FRAME;
        if (!has_result(&ir->operations[i])) continue;
        unsigned chosen = choose_register(registers, ir, lives, holders, register_count, (Value)i);
        if (chosen == IN_FRAME) continue;
        if (lives[holders[chosen]].end > i) registers->of[holders[chosen]] = IN_FRAME;
        registers->of[i] = (uint8_t)chosen;
        holders[chosen] = (Value)i;
    }
}
