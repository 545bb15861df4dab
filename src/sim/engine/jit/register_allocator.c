// One pass forwards. When registers run out, the value whose next use is furthest away does without.
#include "sim/engine/jit/register_allocator.h"

#include "sim/engine/ir/alias.h"

enum { NEVER_USED = 2 * MAX_VALUES }; // except by exits

typedef struct Allocator {
    const Ir *ir;
    RegisterAssignment *registers;
    Value holders[MAX_REGISTERS];
    uint16_t next_use[MAX_VALUES];            // of each value, on the trace
    uint16_t use_after[MAX_VALUES][OPERANDS]; // for each operation, that of its operands
} Allocator;

static void find_uses(Allocator *allocator) {
    const Ir *ir = allocator->ir;
    for (unsigned i = 0; i < ir->operation_count; i++) allocator->next_use[i] = NEVER_USED;
    for (unsigned i = 1; i <= ir->carried; i++)
        allocator->next_use[ir->next[i].value] = (uint16_t)ir->operation_count;
    for (unsigned i = ir->operation_count - 1; i; i--) {
        const Operation *operation = &ir->operations[i];
        if (!is_on_trace(operation)) continue;
        for (unsigned j = 0; j < OPERANDS; j++)
            allocator->use_after[i][j] = allocator->next_use[operand_value(operation, j)];
        for (unsigned j = 0; j < OPERANDS; j++)
            allocator->next_use[operand_value(operation, j)] = (uint16_t)i;
    }
}

// Notes the access as the value's copy, if its word stays as it is for as long as the value is needed.
static void note_copy(Allocator *allocator, Value value, Value access) {
    const Ir *ir = allocator->ir;
    const Operation *operation = &ir->operations[access];
    Placement *placement = &allocator->registers->of[value];
    bool is_fixed = is_constant(operation->y) && operation->region != IN_CODE &&
                    operation->width == sizeof(Word) && !operation->piece;
    if (is_fixed && !placement->copy && !is_overwritten(ir, access, ir->operations[value].last_use))
        placement->copy = access;
}

// Of evicting the value; one with a copy needs no store.
static unsigned benefit(const Allocator *allocator, Value value, Value at) {
    return (unsigned)(allocator->next_use[value] - at) * (allocator->registers->of[value].copy ? 3 : 1);
}

static bool is_free(const Allocator *allocator, unsigned name, Value at) {
    return !allocator->holders[name] || allocator->ir->operations[allocator->holders[name]].last_use <= at;
}

// Most instructions overwrite their first operand, so its register is best.
static unsigned choose_register(const Allocator *allocator, Value value) {
    const Placement *of_x = &allocator->registers->of[allocator->ir->operations[value].x.value];
    if (is_in_register(of_x, value) && is_free(allocator, of_x->name, value)) return of_x->name;
    unsigned best = 0;
    for (unsigned name = 0; name < allocator->registers->register_count; name++) {
        if (is_free(allocator, name, value)) return name;
        if (benefit(allocator, allocator->holders[name], value) >
            benefit(allocator, allocator->holders[best], value))
            best = name;
    }
    return benefit(allocator, value, value) >= benefit(allocator, allocator->holders[best], value)
               ? NO_REGISTER
               : best;
}

// A word that is used once on the trace, or never, is best read where it is.
static bool is_better_in_memory(const Allocator *allocator, Value value) {
    const Ir *ir = allocator->ir;
    unsigned use = allocator->next_use[value];
    if (!allocator->registers->of[value].copy || value <= ir->carried) return false;
    if (use >= ir->operation_count) return true;
    unsigned operand = 0;
    while (operand_value(&ir->operations[use], operand) != value) operand++;
    return allocator->use_after[use][operand] == NEVER_USED;
}

static void place(Allocator *allocator, Value value) {
    RegisterAssignment *registers = allocator->registers;
    if (allocator->ir->operations[value].kind == DO_LOAD) note_copy(allocator, value, value);
    unsigned name = is_better_in_memory(allocator, value) ? NO_REGISTER : choose_register(allocator, value);
    ASSERT(name != NO_REGISTER || value > allocator->ir->carried);
    if (name == NO_REGISTER) return;
    Value evicted = allocator->holders[name];
    if (!is_free(allocator, name, value) && !registers->of[evicted].copy)
        registers->spilled_before[value] = evicted;
    if (evicted) registers->of[evicted].until = value;
    registers->of[value].name = (uint8_t)name;
    registers->of[value].until = UINT16_MAX;
    allocator->holders[name] = value;
}

void assign_registers(RegisterAssignment *registers, const Ir *ir, unsigned register_count) {
    ASSERT(register_count > MAX_CARRIED && register_count <= MAX_REGISTERS);
    Allocator allocator = {.ir = ir, .registers = registers};
    registers->register_count = register_count;
    find_uses(&allocator);
    for (Value value = 0; value < ir->operation_count; value++) {
        const Operation *operation = &ir->operations[value];
        registers->of[value] = (Placement){.name = NO_REGISTER};
        registers->spilled_before[value] = 0;
        if (!is_on_trace(operation)) continue;
        for (unsigned i = 0; i < OPERANDS; i++)
            allocator.next_use[operand_value(operation, i)] = allocator.use_after[value][i];
        if (has_result(operation)) place(&allocator, value);
        Operand stored = operation->z; // a copy must be there by the time that the value leaves its register
        if (operation->kind == DO_STORE && !stored.offset &&
            is_in_register(&registers->of[stored.value], value))
            note_copy(&allocator, stored.value, value);
    }
}

// Exits

static uint32_t register_bit(const RegisterAssignment *registers, Value value, unsigned at) {
    return is_in_register(&registers->of[value], at) ? 1u << registers->of[value].name : 0;
}

// The registers that the exit still needs after its work up to and including `done`.
static uint32_t busy_registers(const RegisterAssignment *registers, const Ir *ir, const ExitWork *work,
                               unsigned done, unsigned at) {
    uint32_t busy = register_bit(registers, exit_at(ir, at)->target.value, at);
    for (unsigned i = 1; i <= ir->carried && at == ir->operation_count; i++)
        busy |= register_bit(registers, ir->next[i].value, at);
    for (unsigned i = done + 1; i < work->count; i++)
        for (unsigned j = 0; j < OPERANDS; j++)
            busy |= register_bit(registers, operand_value(&ir->operations[work->values[i]], j), at);
    return busy;
}

void assign_exit_registers(RegisterAssignment *registers, const Ir *ir, const ExitWork *work, unsigned at) {
    for (unsigned i = 0; i < work->count; i++)
        registers->of[work->values[i]] = (Placement){.name = NO_REGISTER};
    for (unsigned i = 0; i < work->count; i++) {
        unsigned name = (unsigned)__builtin_ctzll(~(uint64_t)busy_registers(registers, ir, work, i, at));
        if (name < registers->register_count)
            registers->of[work->values[i]] = (Placement){(uint8_t)name, UINT16_MAX, 0};
    }
}
