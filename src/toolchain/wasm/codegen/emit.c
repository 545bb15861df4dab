// Blocks and statements, and where their variables lie.
#include "toolchain/wasm/codegen/emit.h"

#include <stdlib.h>

#include "support/assert.h"

void emit_token(Emitter *emitter, Token token) {
    token.offset = emitter->offset;
    token.statement = emitter->statement_offset;
    token.begins_line |= emitter->begins_line;
    token.in_loop = emitter->block->loop_depth;
    emitter->begins_line = false;
    code_add(emitter->context, &emitter->compiled->code, token);
    if (token.kind == TOKEN_OPCODE)
        emitter->depth +=
            (uint32_t)(opcode_info((uint8_t)token.value).pushes - opcode_info((uint8_t)token.value).pops);
    else
        emitter->depth += token.kind != TOKEN_LABEL;
    if (emitter->depth > emitter->compiled->depth) emitter->compiled->depth = emitter->depth;
}

void emit_number(Emitter *emitter, Word number) {
    emit_token(emitter, (Token){.kind = TOKEN_NUMBER, .value = number});
}

void emit_opcode(Emitter *emitter, Opcode opcode) {
    emit_token(emitter, (Token){.kind = TOKEN_OPCODE, .value = opcode});
}

void emit(Emitter *emitter, const char *tokens) {
    while (*tokens) {
        size_t length = strcspn(tokens, " ");
        int opcode = opcode_named(tokens, length);
        if (opcode >= 0)
            emit_opcode(emitter, (Opcode)opcode);
        else if (*tokens == '$')
            emit_token(emitter,
                       (Token){.kind = TOKEN_TEXT,
                               .value = 1,
                               .text = context_printf(emitter->context, "%.*s", (int)length, tokens)});
        else
            emit_number(emitter, (Word)strtol(tokens, NULL, 10));
        tokens += length + (tokens[length] == ' ');
    }
}

// Text that leaves nothing on the stack.
static void emit_directive(Emitter *emitter, Token token) {
    token.kind = TOKEN_TEXT;
    emit_token(emitter, token);
    emitter->depth--;
}

static void set_depth(Emitter *emitter, uint32_t depth) {
    Word excess = emitter->depth - depth;
    if (excess == 1) {
        emit_opcode(emitter, OP_POP);
    } else if (excess == (Word)-1) {
        emit_number(emitter, 0);
    } else if (excess) {
        emit_number(emitter, excess);
        emit_opcode(emitter, OP_POPN);
    }
    emitter->depth = depth;
}

// Moves the top word down to this position, and drops all above it if `drops`.
static void move_top(Emitter *emitter, uint32_t position, bool drops) {
    ASSERT(position < emitter->depth);
    if (position + 1 == emitter->depth) return;
    emit_number(emitter, emitter->depth - 2 - position);
    emit_opcode(emitter, OP_STX);
    if (drops) set_depth(emitter, position + 1);
}

static Cell *cell_at(const Emitter *emitter, uint32_t position) {
    Cell *cell = &emitter->cells[position];
    if (cell->statement != emitter->statement) *cell = (Cell){.statement = emitter->statement};
    return cell;
}

// Exchanges the top two words, of which the lower is about to be used up.
static void lower_top(Emitter *emitter) {
    uint32_t top = emitter->depth - 1;
    emit_opcode(emitter, OP_EXCH);
    *cell_at(emitter, top - 1) = *cell_at(emitter, top);
    if (emitter->return_position == top) emitter->return_position--;
    EACH_MEMBER(variable, emitter->live, set_words(emitter->function))
        if (emitter->positions[variable] == top) emitter->positions[variable]--;
}

void emit_variable(Emitter *emitter, uint32_t variable) {
    uint32_t position = emitter->positions[variable], above = emitter->depth - 1 - position;
    ASSERT(position < emitter->floor); // nothing has used it up
    Cell *cell = cell_at(emitter, position);
    ASSERT(cell->reads);
    bool is_loose = position >= emitter->base || emitter->is_returning;
    bool is_replaced = position == emitter->target_slot && !emitter->function->calls_setjmp;
    bool is_spent = !--cell->reads && !cell->is_kept && (is_loose || is_replaced);
    if (is_spent && position + 1 == emitter->floor && above <= 1) {
        if (above) emit_opcode(emitter, OP_EXCH);
        emitter->floor--;
    } else if (is_spent && is_loose && above == 1 && emitter->floor == emitter->depth) {
        lower_top(emitter);
        emitter->floor--;
    } else if (above) {
        emit_number(emitter, above);
        emit_opcode(emitter, OP_LDX);
    } else {
        emit_opcode(emitter, OP_DUP);
    }
}

static void count_read(const Node *node, void *closure) {
    Emitter *emitter = closure;
    if (node->kind == NODE_VARIABLE) cell_at(emitter, emitter->positions[node->value])->reads++;
}

// Begins a statement, after which the variables `live`, but for `target`, are still needed.
static void mark_kept(Emitter *emitter, const uint64_t *live, uint32_t target) {
    emitter->statement++;
    EACH_MEMBER(variable, live, set_words(emitter->function))
        if (variable != target) cell_at(emitter, emitter->positions[variable])->is_kept = true;
}

// A return drops everything at once.
static void drop_spent(Emitter *emitter, const uint64_t *live) {
    if (emitter->is_returning) return;
    mark_kept(emitter, live, NO_VARIABLE);
    uint32_t depth = emitter->depth;
    while (depth > emitter->base && !cell_at(emitter, depth - 1)->is_kept) depth--;
    set_depth(emitter, depth);
}

// A temporary stays where it was pushed, unless so many are piling up that offsets would grow long.
static uint32_t place_temporary(const Emitter *emitter) {
    enum { PILE = 32 };
    for (uint32_t position = emitter->floor;
         emitter->floor > emitter->base + PILE && position-- > emitter->base;)
        if (!cell_at(emitter, position)->is_kept) return position;
    return emitter->floor;
}

// A label cannot carry the note, since other paths come there too.
static void note_write(Emitter *emitter, Assignment assigns, uint32_t position) {
    Code *code = &emitter->compiled->code;
    if (!assigns.offset || !code->tokens.count || LIST_LAST(code->tokens).kind == TOKEN_LABEL) return;
    LocalWrite *write = NEW(emitter->context, LocalWrite, 1);
    *write =
        (LocalWrite){assigns.offset, assigns.local, assigns.word, position, LIST_LAST(code->tokens).writes};
    LIST_LAST(code->tokens).writes = write;
}

static void emit_statement(Emitter *emitter, const Statement *statement, const uint64_t *live_after) {
    uint32_t target = statement->target;
    const Node *tree = statement->tree;
    if (emitter->target_slot != NO_VARIABLE && tree->kind == NODE_VARIABLE &&
        emitter->positions[tree->value] == emitter->target_slot) {
        emitter->positions[target] = emitter->target_slot;
        note_write(emitter, statement->assigns, emitter->target_slot);
        return;
    }
    emit_tree(emitter, tree);
    ASSERT(emitter->depth == emitter->floor + (target != NO_VARIABLE));
    note_write(emitter, statement->assigns, emitter->depth - 1);
    emitter->offset = statement->offset;
    if (target == NO_VARIABLE || !set_has(live_after, target)) return;
    emitter->positions[target] =
        emitter->target_slot != NO_VARIABLE ? emitter->target_slot : place_temporary(emitter);
    move_top(emitter, emitter->positions[target], false);
}

// What a block that is no join inherits from its predecessor.
typedef struct Arrival {
    uint32_t depth;
    uint32_t *positions; // of the variables that are live, in order
    bool needs_label;
} Arrival;

static void note_arrival(const Emitter *emitter, const Block *block, Arrival *arrival) {
    LIST(uint32_t) positions = {0};
    EACH_MEMBER(variable, block->live_in, set_words(emitter->function))
        LIST_ADD(emitter->context, positions, emitter->positions[variable]);
    arrival->depth = emitter->depth;
    arrival->positions = positions.at;
}

static void emit_jump(Emitter *emitter, const Block *target, Opcode opcode, Arrival *arrivals) {
    ASSERT(!target->is_join || emitter->depth == emitter->base + (opcode == OP_FJP));
    if (opcode == OP_UJP && target->index == emitter->block->index + 1) return;
    arrivals[target->index].needs_label = true;
    emit_token(emitter, (Token){.kind = TOKEN_OFFSET, .value = target->index});
    emit_opcode(emitter, opcode);
}

static void emit_branch(Emitter *emitter, const Node *condition, Arrival *arrivals) {
    const Block *block = emitter->block, *if_true = block->successors.at[0],
                *if_false = block->successors.at[1];
    const Node *opposite = node_truth(node_unary(&emitter->function->builder, OP_ZERO, condition));
    // FJP is the only conditional jump. It should be the one taken, unless the other block comes next.
    bool inverts = if_false->index == block->index + 1 ||
                   (if_true->index != block->index + 1 &&
                    (if_true->index <= block->index || opposite->size < condition->size));
    emit_tree(emitter, inverts ? opposite : condition);
    if (if_true->is_join || if_false->is_join) move_top(emitter, emitter->base, true);
    emit_jump(emitter, inverts ? if_true : if_false, OP_FJP, arrivals);
    emit_jump(emitter, inverts ? if_false : if_true, OP_UJP, arrivals);
}

// The hint lets unwinding follow it.
static void emit_computed_jump(Emitter *emitter) {
    Buffer text = {0};
    EACH(successor, emitter->block->successors)
        if (!text.size || *successor != successor[-1])
            buffer_printf(&text, "%s .L%u", text.size ? "," : ".jump_targets", (*successor)->index);
    const char *spelling =
        text.failed ? NULL : context_printf(emitter->context, "%s UJP", buffer_text(&text));
    buffer_free(&text);
    if (!spelling) context_fail(emitter->context, "out of memory");
    emit_token(emitter, (Token){.kind = TOKEN_OPCODE, .value = OP_UJP, .text = spelling});
}

static void emit_switch(Emitter *emitter, const Node *index, Arrival *arrivals) {
    uint32_t origin = emitter->compiled->code.label_count++, table = emitter->compiled->code.label_count++;
    emit_tree(emitter, index);
    move_top(emitter, emitter->base, true);
    const char *name =
        context_printf(emitter->context, "(%%%s.L%u - %d)", emitter->compiled->label, table, POOL_OFFSET);
    emit_token(emitter, (Token){.kind = TOKEN_IMAGE, .value = 1, .text = name});
    emit(emitter, "ADD LDC");
    emit_token(emitter, (Token){.kind = TOKEN_LABEL, .value = origin});
    emit_computed_jump(emitter);
    emit_token(emitter, (Token){.kind = TOKEN_LABEL, .value = table});
    EACH(successor, emitter->block->successors) {
        arrivals[(*successor)->index].needs_label = true;
        const char *text = context_printf(emitter->context, ".word .L%u - .L%u", (*successor)->index, origin);
        emit_directive(emitter, (Token){.begins_line = true, .value = 4, .text = text});
    }
}

// The result takes the place of the arguments.
static void emit_return(Emitter *emitter, const Node *exit) {
    if (exit->count) emit_tree(emitter, exit->operand[0]);
    emitter->offset = exit->offset;
    if (exit->count && !emitter->return_position) {
        move_top(emitter, 1, true);
        emit_opcode(emitter, OP_EXCH);
    } else {
        if (exit->count) move_top(emitter, 0, false);
        set_depth(emitter, emitter->return_position + 1);
        move_top(emitter, exit->count, true);
    }
    ASSERT(emitter->depth == exit->count + 1u);
    emit_opcode(emitter, OP_JUMP);
}

// The string at a constant address among the initial data, or NULL.
static const char *literal_at(const Emitter *emitter, const Node *address) {
    enum { MAX_LENGTH = 500 };
    EACH(segment, emitter->function->module->segments) {
        Word offset = address->value - segment->address; // huge for an address below the segment
        Word size = reader_left(&segment->bytes);
        if (address->kind != NODE_CONSTANT || offset >= size) continue;
        int length = size - offset < MAX_LENGTH ? (int)(size - offset) : MAX_LENGTH;
        return context_printf(emitter->context, "%.*s", length,
                              segment->bytes.file + segment->bytes.offset + offset);
    }
    return NULL;
}

static void emit_halt(Emitter *emitter, const Node *halt) {
    const char *message = halt->count ? literal_at(emitter, halt->operand[0]) : NULL;
    if (halt->value == CAUSE_ILLEGAL_OPCODE)
        emit_directive(emitter, (Token){.value = 1,
                                        .text = halt->name ? ".op $FAULT" : "$UNREACHABLE",
                                        .note = message ? message : halt->name});
    else
        emit(emitter, halt->value == CAUSE_STOP ? "STOP" : "0 DUP UDIV");
}

static void emit_exit(Emitter *emitter, const Node *exit, Arrival *arrivals) {
    const Block *block = emitter->block;
    switch (exit->kind) {
    case NODE_JUMP:
        if (block->successors.at[0]->is_join) set_depth(emitter, emitter->base);
        emit_jump(emitter, block->successors.at[0], OP_UJP, arrivals);
        break;
    case NODE_BRANCH: emit_branch(emitter, exit->operand[0], arrivals); break;
    case NODE_SWITCH: emit_switch(emitter, exit->operand[0], arrivals); break;
    case NODE_RETURN: emit_return(emitter, exit); break;
    default: emit_halt(emitter, exit);
    }
    EACH(successor, block->successors)
        if (!(*successor)->is_join) note_arrival(emitter, *successor, &arrivals[(*successor)->index]);
}

// The first slot beyond the parameters lies on top.
static uint32_t slot_position(const Emitter *emitter, uint32_t variable) {
    uint32_t slot = emitter->slots[variable], parameters = emitter->function->parameter_count;
    return slot == NO_VARIABLE || slot < parameters ? slot : emitter->base - 1 - (slot - parameters);
}

static void enter_block(Emitter *emitter, const Block *block, const Arrival *arrival) {
    const uint32_t *inherited = arrival->positions;
    ASSERT(!inherited || !block->is_join);
    emitter->block = block;
    emitter->is_returning =
        !block->successors.count && !emitter->function->calls_setjmp && !emitter->function->is_unoptimised;
    emitter->return_position = emitter->function->parameter_count;
    emitter->depth = arrival->depth ? arrival->depth : emitter->base;
    EACH_MEMBER(variable, block->live_in, set_words(emitter->function))
        emitter->positions[variable] = inherited ? *inherited++ : slot_position(emitter, variable);
    if (block->is_join || arrival->needs_label)
        emit_token(emitter, (Token){.kind = TOKEN_LABEL, .value = block->index});
}

static void emit_block(Emitter *emitter, const Block *block, Arrival *arrivals) {
    uint32_t words = set_words(emitter->function), count = block->statements.count;
    uint64_t *live = NEW(emitter->context, uint64_t, (size_t)(count + 1) * words); // before each statement
    memcpy(live + (size_t)count * words, block->live_out, words * sizeof *live);
    for (size_t i = count; i-- > 0;)
        step_back(memcpy(live + i * words, live + (i + 1) * words, words * sizeof *live),
                  &block->statements.at[i]);

    enter_block(emitter, block, &arrivals[block->index]);
    EACH(statement, block->statements) {
        emitter->live = live;
        emitter->offset = emitter->statement_offset = statement->offset;
        drop_spent(emitter, live);
        live += words;
        mark_kept(emitter, live, statement->target);
        visit_tree(statement->tree, count_read, emitter);
        emitter->floor = emitter->depth;
        emitter->begins_line = true;
        bool has_slot =
            statement->target != NO_VARIABLE && !emitter->is_returning && set_has(live, statement->target);
        emitter->target_slot = has_slot ? slot_position(emitter, statement->target) : NO_VARIABLE;
        if (statement == &LIST_LAST(block->statements))
            emit_exit(emitter, statement->tree, arrivals);
        else
            emit_statement(emitter, statement, live);
    }
}

void emit_function(Function *function, Compiled *compiled) {
    enum { ALIGNMENT_WORDS = 3 }; // clang counts on frames that lie on a multiple of 16 bytes
    Context *context = function->builder.context;
    Emitter emitter = {
        .function = function, .program = function->program, .compiled = compiled, .context = context};
    emitter.slots = NEW(context, uint32_t, function->variables.count);
    emitter.positions = NEW(context, uint32_t, function->variables.count);
    emitter.frame_end = function->parameter_count + 1 + (function->frame_bytes + 3) / 4;
    emitter.base = emitter.frame_end + (function->frame_bytes ? ALIGNMENT_WORDS : 0) +
                   assign_slots(function, emitter.slots);
    size_t statements = 0;
    EACH(block, function->blocks) statements += (*block)->statements.count;
    emitter.cells = NEW(context, Cell, emitter.base + statements);

    compiled->parameter_words = function->parameter_count;
    compiled->frame_end = emitter.frame_end;
    compiled->depth = emitter.base;
    compiled->code.label_count = function->blocks.count;
    emitter.block = function->blocks.at[0];
    emitter.offset = function->source->code.offset;
    emitter.depth = function->parameter_count + 1;
    set_depth(&emitter, emitter.base);
    Arrival *arrivals = NEW(context, Arrival, function->blocks.count);
    EACH(block, function->blocks) emit_block(&emitter, *block, arrivals);
}

// POPN of -2^31 makes the fault a true stack overflow.
void emit_stack_check(Program *program, Compiled *compiled) {
    Code body = compiled->code;
    Emitter emitter = {.compiled = compiled,
                       .context = program->context,
                       .block = &(Block){.index = 0},
                       .offset = compiled->source->code.offset};
    compiled->code = (Code){.label_count = body.label_count + 1};
    emit(&emitter, "$STACK_FLOOR LD 0 LDAX SLESS");
    emit_token(&emitter, (Token){.kind = TOKEN_OFFSET, .value = body.label_count});
    emit_opcode(&emitter, OP_FJP);
    body.tokens.at[0].begins_line = true;
    EACH(token, body.tokens) LIST_ADD(program->context, compiled->code.tokens, *token);
    emit_token(&emitter, (Token){.kind = TOKEN_LABEL, .value = body.label_count});
    emit(&emitter, "1 31 SWAP");
    emit_token(&emitter,
               (Token){.kind = TOKEN_OPCODE,
                       .value = OP_POPN,
                       .note = "the recursion is too deep: the stack has reached the heap or the data"});
}
