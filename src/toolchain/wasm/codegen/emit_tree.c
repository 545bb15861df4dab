// The opcodes for each kind of node.
#include "support/assert.h"
#include "toolchain/wasm/codegen/emit.h"

static void emit_operands(Emitter *emitter, const Node *node) {
    for (unsigned i = 0; i < node->count; i++) emit_tree(emitter, node->operand[i]);
}

// From here on, faults and waits are reported at the node's source line.
static void locate(Emitter *emitter, const Node *node) {
    emitter->offset = node->offset;
}

// A name that makes about three opcodes.
static void emit_name(Emitter *emitter, const char *prefix, const char *name) {
    emit_token(emitter, (Token){.kind = TOKEN_TEXT,
                                .value = 3,
                                .text = context_printf(emitter->context, "%s%s", prefix, name)});
}

// The macros add a note, so that a fault there is reported as a bad pointer.
static void emit_access(Emitter *emitter, Opcode opcode) {
    emit_token(emitter, (Token){.kind = TOKEN_OPCODE,
                                .value = opcode,
                                .text = opcode == OP_LD    ? "$LD"
                                        : opcode == OP_LDC ? "$LDC"
                                                           : "$ST"});
}

static void finish_call(Emitter *emitter, uint32_t arguments, uint32_t results) {
    const char *text = context_printf(emitter->context, ".call_effect %u %u CALL", arguments, results);
    emit_token(emitter, (Token){.kind = TOKEN_OPCODE, .value = OP_CALL, .text = text});
    emitter->depth += results - arguments - 1;
}

static void call_routine(Emitter *emitter, Routine routine, uint32_t arguments, uint32_t results) {
    emitter->program->uses_routine[routine] = true;
    emit_name(emitter, "@$", routine_name(routine));
    finish_call(emitter, arguments, results);
}

static const Compiled *add_call_site(Emitter *emitter, const WasmFunction *callee, uint32_t arguments) {
    CallSite site = {program_include(emitter->program, callee), emitter->depth - arguments};
    LIST_ADD(emitter->context, emitter->compiled->calls, site);
    return site.callee;
}

static void emit_call(Emitter *emitter, const Node *call) {
    emit_name(emitter, "@", add_call_site(emitter, call->callee, call->count)->label);
    finish_call(emitter, call->count, call->callee->signature->result != TYPE_NONE);
}

static const char *dispatcher_label(Program *program, const Signature *signature) {
    EACH(dispatcher, program->dispatchers)
        if (dispatcher->signature == signature) return dispatcher->label;
    const char *label = context_printf(program->context, "$find_function_%u", program->dispatchers.count);
    LIST_ADD(program->context, program->dispatchers, {signature, label});
    return label;
}

// The dispatcher gives the index of the function's address, or one that makes LDC fault here in the caller.
static void emit_indirect_call(Emitter *emitter, const Node *call) {
    const WasmModule *module = emitter->program->module;
    for (uint32_t i = 0; i < module->table_size; i++)
        if (module->table[i] && module->table[i]->signature == call->signature)
            add_call_site(emitter, module->table[i], call->count);
    emit_name(emitter, "@", dispatcher_label(emitter->program, call->signature));
    finish_call(emitter, 1, 1);
    emit_token(emitter,
               (Token){.kind = TOKEN_OPCODE,
                       .value = OP_LDC,
                       .note = "call through a bad function pointer: it is null, stray or of another type"});
    emit_name(emitter, "@", "$image");
    emit_opcode(emitter, OP_ADD);
    finish_call(emitter, call->count - 1u, call->signature->result != TYPE_NONE);
}

// From an address to the index of its word, leaving the address below it.
static void emit_index_of_part(Emitter *emitter, Word access) {
    emit(emitter, "DUP 0 2 RIGHT");
    if (access & ACCESS_BY_INDEX || !emitter->program->index_bias) return;
    emit_number(emitter, emitter->program->index_bias);
    emit_opcode(emitter, OP_SUB);
}

// Rotating a word right by 8 times an address brings that byte to the bottom. LEFT and RIGHT rotate only
// if the count is 32 or more, as it is for any address where there is a bias.
static void emit_rotation(Emitter *emitter) {
    emit(emitter, emitter->program->index_bias ? "8 MUL" : "8 MUL 32 OR");
}

static void emit_load(Emitter *emitter, Word access) {
    bool by_ldc = access & ACCESS_BY_LDC;
    if (access & ACCESS_UNALIGNED) {
        call_routine(emitter, by_ldc ? ROUTINE_READ_UNALIGNED : ROUTINE_LOAD_UNALIGNED, 1, 1);
    } else if (!(access & ACCESS_IN_PLACE)) {
        call_routine(emitter, by_ldc ? ROUTINE_READ_PART : ROUTINE_LOAD_PART, 1, 1);
    } else {
        emit_opcode(emitter, OP_DUP);
        emit_index_of_part(emitter, access);
        emit_access(emitter, by_ldc ? OP_LDC : OP_LD);
        emit_opcode(emitter, OP_EXCH);
        emit_rotation(emitter);
        emit_opcode(emitter, OP_RIGHT);
    }
}

// As store_byte.s does it. The new part is computed when it is needed, unless order matters.
static void emit_store_in_place(Emitter *emitter, const Node *store) {
    const Node *part = store->operand[0], *address = store->operand[1];
    bool comes_first = (part->effects | address->effects) & WRITES;
    if (comes_first) emit_tree(emitter, part);
    emit_tree(emitter, address);
    locate(emitter, store);
    emit_index_of_part(emitter, store->value);
    emit_opcode(emitter, OP_EXCH);
    emit_rotation(emitter);
    emit(emitter, "DUP 2 LDX");
    emit_access(emitter, OP_LD);
    emit(emitter, "1 LDX RIGHT");
    if (comes_first)
        emit(emitter, "3 LDX");
    else
        emit_tree(emitter, part);
    locate(emitter, store);
    emit(emitter, (store->value & ACCESS_BYTES) == 1 ? "8 RIGHT 1 LDX 8" : "16 RIGHT 1 LDX 16");
    emit(emitter, comes_first ? "ADD LEFT EXCH ST POP" : "ADD LEFT EXCH ST");
}

static void emit_store(Emitter *emitter, Word access) {
    Word bytes = access & ACCESS_BYTES;
    if (!(access & ACCESS_NOT_NULL) && !program_is_compact(emitter->program)) {
        emit_index_of_part(emitter, access); // so that a fault names the C function
        emit_access(emitter, OP_LD);
        emit_opcode(emitter, OP_POP);
    }
    if (bytes == 2 && access & ACCESS_UNALIGNED) {
        emit_number(emitter, 2);
        call_routine(emitter, ROUTINE_STORE_BYTES, 3, 0);
    } else {
        call_routine(emitter,
                     bytes == 1   ? ROUTINE_STORE_BYTE
                     : bytes == 2 ? ROUTINE_STORE_HALF
                                  : ROUTINE_STORE_UNALIGNED,
                     2, 0);
    }
}

// read_table.s explains this.
static void emit_read_address(Emitter *emitter) {
    if (!emitter->program->module->is_relocated)
        context_fail(emitter->context, "%s: __nop_read_index needs a program that nopcc has linked",
                     emitter->program->module->path);
    emitter->program->uses_routine[ROUTINE_READ_TABLE] = true;
    emit(emitter, "DUP LOG2 LD ADD");
}

// The low bits of a misaligned address go to the top.
static void emit_word_of(Emitter *emitter, WordKind kind) {
    if (kind == WORD_ANYWHERE) emit_read_address(emitter);
    emit(emitter, kind == WORD_SIGNED ? "DUP DUP SIGN XOR 2 RIGHT" : "DUP 2 RIGHT");
}

// Each event's vector leads to three opcodes that return its number from the wait.
static void emit_event(Emitter *emitter, Opcode opcode) {
    EventKind kind = opcode == OP_EVIN ? EVENT_IN : opcode == OP_EVEND ? EVENT_END : EVENT_OUT;
    emitter->program->uses_event[kind] = true;
    emit(emitter, "DUP 3 MUL");
    emit_name(emitter, "@", event_label(kind));
    emit(emitter, "ADD EXCH");
    emit_opcode(emitter, opcode);
}

// The wait stands in the function itself, for the deadlock report, but is called, for the return address.
static void emit_wait(Emitter *emitter, const Node *wait) {
    uint32_t depth = emitter->depth + 1 - wait->count;
    emit(emitter, wait->count ? "6 UJP EXCH WAITTMO -1 EXCH" : "2 UJP WAIT -2 CALL");
    if (wait->count) {
        emit_token(emitter, (Token){.kind = TOKEN_TEXT, .value = 1, .text = "JUMP"}); // ends no function
        emit(emitter, "-6 CALL");
    }
    emitter->depth = depth;
}

static bool is_increment(const Node *store) {
    const Node *word = store->operand[0], *index = store->operand[1];
    return node_has_constant(word, OP_ADD) &&
           (node_last_value(word) == 1 || node_last_value(word) == (Word)-1) &&
           word->operand[0]->kind == OP_LD && node_equal(word->operand[0]->operand[0], index);
}

// Forms with a constant that have shorter spellings.
static bool emit_short_form(Emitter *emitter, const Node *node) {
    if (node->kind == OP_ST && is_increment(node) && node->operand[1]->kind == NODE_CONSTANT) {
        emit_tree(emitter, node->operand[1]);
        emit(emitter, node_last_value(node->operand[0]) == 1 ? "LDINC POP" : "DECLD POP");
        return true;
    }
    if (node->count != 2 || node->operand[1]->kind != NODE_CONSTANT) return false;
    Word constant = node_last_value(node);
    if (node->kind == OP_ADD && number_size(-constant) < number_size(constant) + (constant >> 31)) {
        emit_tree(emitter, node->operand[0]);
        emit_number(emitter, -constant);
        emit_opcode(emitter, OP_SUB);
        return true;
    }
    if (node->kind != OP_MUL || constant & (constant - 1) || constant <= MAX_IMMEDIATE) return false;
    emit_tree(emitter, node->operand[0]);
    emit_number(emitter, 0);
    emit_number(emitter, (Word)__builtin_ctz(constant));
    emit_opcode(emitter, OP_LEFT);
    return true;
}

static void emit_leaf(Emitter *emitter, const Node *leaf) {
    switch (leaf->kind) {
    case NODE_CONSTANT: emit_number(emitter, leaf->value); break;
    case NODE_VARIABLE: emit_variable(emitter, leaf->value); break;
    case NODE_NAME:
        emitter->program->uses_child_entry |= !strcmp(leaf->name, "$CHILD_ENTRY");
        emitter->program->uses_thread_entry |= !strcmp(leaf->name, "%$thread_start");
        emit_name(emitter, "", leaf->name);
        break;
    case NODE_IMAGE:
        emit_token(emitter, (Token){.kind = TOKEN_IMAGE, .value = leaf->value, .text = leaf->name});
        break;
    default:
        ASSERT(leaf->kind == NODE_FRAME_BASE); // address.c has replaced NODE_ADDRESS and NODE_FRAME
        emit_number(emitter, emitter->depth - emitter->frame_end);
        emit(emitter, "LDAX -4 AND");
    }
}

static bool has_safe_index(const Node *access) {
    int32_t index = (int32_t)node_last_value(access);
    return node_has_constant(access, access->kind) && index >= -POOL_OFFSET &&
           index < ROM_START - POOL_OFFSET;
}

// Its operands are on the stack.
static void emit_operation(Emitter *emitter, const Node *node) {
    switch (node->kind) {
    case NODE_QUOTIENT:
    case NODE_REMAINDER:
        emit_opcode(emitter, (Opcode)node->value);
        emit(emitter, node->kind == NODE_QUOTIENT ? "POP" : "EXCH POP");
        break;
    case NODE_WORD_OF: emit_word_of(emitter, node->value); break;
    case NODE_READ_ADDRESS: emit_read_address(emitter); break;
    case NODE_LOAD: emit_load(emitter, node->value); break;
    case NODE_STORE: emit_store(emitter, node->value); break;
    case NODE_SET_STACK:
        emit(emitter, "DUP $STATIC_BYTES SLESS 0 20 LEFT");
        emit_token(emitter, (Token){.kind = TOKEN_OPCODE,
                                    .value = OP_POPN,
                                    .note = "there is no room for this variable-length array or alloca"});
        emit(emitter, "$STACK_POINTER ST");
        break;
    case NODE_CALL: emit_call(emitter, node); break;
    case NODE_CALL_INDIRECT: emit_indirect_call(emitter, node); break;
    case NODE_ROUTINE: call_routine(emitter, node->value, node->count, node->value != ROUTINE_LONGJMP); break;
    case OP_EVIN:
    case OP_EVEND:
    case OP_EVOUT: emit_event(emitter, node->kind); break;
    case OP_WAIT:
    case OP_WAITTMO: emit_wait(emitter, node); break;
    default:
        ASSERT(node->kind >= FIRST_OPCODE && node->count == opcode_info(node->kind).pops);
        emitter->compiled->writes_high |= node->own_effects == WRITES_HIGH;
        if ((node->kind == OP_LD || node->kind == OP_LDC || node->kind == OP_ST) && !has_safe_index(node))
            emit_access(emitter, node->kind);
        else
            emit_opcode(emitter, node->kind);
    }
}

void emit_tree(Emitter *emitter, const Node *tree) {
    if (tree->kind <= NODE_FRAME_BASE) {
        emit_leaf(emitter, tree);
    } else if (tree->kind == NODE_SHIFT_SIGNED) {
        emit_tree(emitter, tree->operand[0]);
        emit(emitter, "DUP SIGN");
        emit_tree(emitter, tree->operand[1]);
        emit_opcode(emitter, OP_RIGHT);
    } else if (tree->kind == NODE_STORE && tree->value & ACCESS_IN_PLACE) {
        emit_store_in_place(emitter, tree);
    } else if (!emit_short_form(emitter, tree)) {
        emit_operands(emitter, tree);
        if (tree->own_effects) locate(emitter, tree);
        emit_operation(emitter, tree);
    }
}
