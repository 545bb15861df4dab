// WebAssembly's control flow is nested, so one pass will do: a loop forgets on entry what it is going to
// assign.
#include "toolchain/wasm/debug/values.h"

typedef struct Change {
    uint32_t offset; // from which on it holds
    LocalState state;
} Change;

typedef LIST(Change) Changes;

struct Values {
    Changes *changes; // of each local
    uint32_t count, end;
};

typedef struct Nest {
    Operation opener;
    LocalState *at_label, *at_else; // NULL while nothing leads there
} Nest;

typedef struct Follower {
    Context *context;
    const WasmFunction *source;
    Values *values;
    uint8_t *written_words; // by offset within the function: a bit for each word that has a LocalWrite
    LocalState *now;
    bool is_reached;
    LIST(Nest) nests;
    LIST(LocalState *) spare;
    LocalValue *top;    // of the operand stack, if the last instruction has pushed a known value
    LocalValue differs; // stands for a value that depends on the way to a label
} Follower;

static LocalValue *new_value(Follower *follower) {
    return NEW(follower->context, LocalValue, 1);
}

static void assign(Follower *follower, uint32_t local, LocalState state, uint32_t offset) {
    Changes *changes = &follower->values->changes[local];
    LocalState old = changes->count ? LIST_LAST(*changes).state : (LocalState){NULL, true};
    follower->now[local] = state;
    if (old.value == state.value && old.is_followed == state.is_followed) return;
    LIST_ADD(follower->context, *changes, {offset, state});
    if (state.value && (!state.value->holders.count || LIST_LAST(state.value->holders) != local))
        LIST_ADD(follower->context, state.value->holders, local);
}

static bool is_in_machine_code(const Follower *follower, const Instruction *write) {
    unsigned all_words = type_is_wide(follower->source->locals[write->index]) ? 3 : 1;
    return follower->written_words[write->offset - follower->source->code.offset] == all_words;
}

static void flow_into(Follower *follower, LocalState **target) {
    uint32_t count = follower->values->count;
    if (!follower->is_reached) return;
    if (!*target) {
        *target = follower->spare.count ? follower->spare.at[--follower->spare.count]
                                        : NEW(follower->context, LocalState, count);
        memcpy(*target, follower->now, count * sizeof(LocalState));
    }
    for (uint32_t i = 0; i < count; i++) {
        if ((*target)[i].value != follower->now[i].value) (*target)[i].value = &follower->differs;
        (*target)[i].is_followed &= follower->now[i].is_followed;
    }
}

static void resume_from(Follower *follower, LocalState **source, uint32_t offset) {
    follower->is_reached = *source;
    for (uint32_t i = 0; *source && i < follower->values->count; i++) {
        LocalState state = (*source)[i];
        if (state.value == &follower->differs) state.value = new_value(follower);
        assign(follower, i, state, offset);
    }
    if (*source) LIST_ADD(follower->context, follower->spare, *source);
    *source = NULL;
}

static void branch(Follower *follower, uint32_t label) {
    Nest *nest = &follower->nests.at[follower->nests.count - 1 - label];
    if (nest->opener != W_LOOP) flow_into(follower, &nest->at_label);
}

static bool opens_nest(Operation operation) {
    return operation >= W_BLOCK && operation <= W_IF;
}

static void enter_loop(Follower *follower, Reader body) {
    uint32_t start = body.offset;
    for (uint32_t depth = 1; depth;) {
        Instruction next = wasm_read_instruction(&body);
        Operation operation = next.info->operation;
        depth += (uint32_t)opens_nest(operation) - (operation == W_END);
        if (operation != W_LOCAL_SET && operation != W_LOCAL_TEE) continue;
        bool is_followed = follower->now[next.index].is_followed && is_in_machine_code(follower, &next);
        assign(follower, next.index, (LocalState){new_value(follower), is_followed}, start);
    }
}

static void follow_control(Follower *follower, Instruction *instruction, const Reader *rest) {
    Operation operation = instruction->info->operation;
    if (opens_nest(operation)) LIST_ADD(follower->context, follower->nests, {.opener = operation});
    Nest *nest = &LIST_LAST(follower->nests);
    switch (operation) {
    case W_LOOP: enter_loop(follower, *rest); break;
    case W_IF: flow_into(follower, &nest->at_else); break;
    case W_ELSE:
        flow_into(follower, &nest->at_label);
        resume_from(follower, &nest->at_else, rest->offset);
        break;
    case W_END:
        flow_into(follower, &nest->at_label);
        resume_from(follower, &nest->at_else, rest->offset);
        flow_into(follower, &nest->at_label);
        resume_from(follower, &nest->at_label, rest->offset);
        follower->nests.count--;
        break;
    case W_BR:
    case W_BR_IF: branch(follower, instruction->index); break;
    case W_BR_TABLE:
        for (uint32_t i = 0; i <= instruction->index; i++)
            branch(follower, reader_unsigned(&instruction->labels));
        break;
    default: break;
    }
    if (operation == W_BR || operation == W_BR_TABLE || operation == W_RETURN || operation == W_UNREACHABLE)
        follower->is_reached = false;
}

static void follow(Follower *follower, Instruction *instruction, const Reader *rest) {
    Operation operation = instruction->info->operation;
    LocalValue *top = NULL;
    if (operation == W_CONST) {
        top = new_value(follower);
        *top = (LocalValue){.is_constant = true, .bits = instruction->value};
    } else if (operation == W_LOCAL_GET) {
        top = follower->now[instruction->index].value;
    } else if (operation == W_LOCAL_SET || operation == W_LOCAL_TEE) {
        LocalState state = {follower->top ? follower->top : new_value(follower),
                            is_in_machine_code(follower, instruction)};
        if (!follower->top) state.value->origin = subject_assignment(instruction->offset);
        assign(follower, instruction->index, state, instruction->offset + 1);
        if (operation == W_LOCAL_TEE) top = state.value;
    } else if (operation <= W_RETURN) {
        follow_control(follower, instruction, rest);
    }
    follower->top = top;
}

static uint8_t *find_written_words(Context *context, const Compiled *compiled) {
    const Reader *code = &compiled->source->code;
    uint8_t *words = NEW(context, uint8_t, reader_left(code));
    EACH(token, compiled->code.tokens)
        for (const LocalWrite *write = token->writes; write; write = write->next)
            words[write->offset - code->offset] |= (uint8_t)(1u << write->word);
    return words;
}

const Values *values_find(Context *context, const Compiled *compiled) {
    const WasmFunction *source = compiled->source;
    Values *values = NEW(context, Values, 1);
    values->count = (uint32_t)strlen(source->locals);
    values->changes = NEW(context, Changes, values->count);
    values->end = source->code.end;
    Follower follower = {context,
                         source,
                         values,
                         find_written_words(context, compiled),
                         NEW(context, LocalState, values->count),
                         .is_reached = true};
    for (uint32_t i = 0, parameters = (uint32_t)strlen(source->signature->parameters); i < values->count;
         i++) {
        LocalValue *value = i < parameters ? new_value(&follower) : NULL;
        if (value) *value = (LocalValue){.is_parameter = true, .origin = subject_parameter(i)};
        assign(&follower, i, (LocalState){value, true}, 0);
    }
    LIST_ADD(context, follower.nests, {.opener = W_BLOCK});
    for (Reader code = source->code; follower.nests.count;) {
        Instruction instruction = wasm_read_instruction(&code);
        follow(&follower, &instruction, &code);
    }
    return values;
}

// How many of the changes hold at or before the offset.
static uint32_t changes_until(const Changes *changes, uint32_t offset) {
    uint32_t low = 0, high = changes->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (changes->at[middle].offset <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

LocalState values_at(const Values *values, uint32_t local, uint32_t offset) {
    uint32_t count = local < values->count ? changes_until(&values->changes[local], offset) : 0;
    return count ? values->changes[local].at[count - 1].state : (LocalState){NULL, false};
}

uint32_t values_first_assigned(const Values *values, uint32_t local, uint32_t offset) {
    if (local >= values->count || values_at(values, local, offset).value) return offset;
    const Changes *changes = &values->changes[local];
    for (uint32_t i = changes_until(changes, offset); i < changes->count; i++)
        if (changes->at[i].state.value) return changes->at[i].offset;
    return values->end;
}
