#include "toolchain/wasm/codegen/code.h"

#include "toolchain/asm/constant.h"

uint32_t number_size(Word number) {
    return constant_encode(number).length;
}

// The token `back` from the end; before the beginning, something that matches nothing.
static Token *recent(const Code *code, uint32_t back, Token *nothing) {
    return back < code->tokens.count ? &code->tokens.at[code->tokens.count - 1 - back] : nothing;
}

static bool is_opcode(const Token *token, Opcode opcode) {
    return token->kind == TOKEN_OPCODE && token->value == opcode;
}

static bool is_commutative(const Token *token) {
    return is_opcode(token, OP_ADD) || is_opcode(token, OP_MUL) || is_opcode(token, OP_AND) ||
           is_opcode(token, OP_OR) || is_opcode(token, OP_XOR);
}

static void set(Token *token, TokenKind kind, Word value) {
    token->kind = (uint8_t)kind;
    token->value = value;
    token->writes = NULL;
}

// Unwinding follows the stack through the machine code. So a constant for one of these is spelled right
// before it.
static bool needs_spelled_operand(const Token *token) {
    return is_opcode(token, OP_LDX) || is_opcode(token, OP_STX) || is_opcode(token, OP_POPN) ||
           is_opcode(token, OP_UJP) || is_opcode(token, OP_FJP) || is_opcode(token, OP_CALL);
}

static void tidy(Code *code) {
    Token nothing = {.kind = TOKEN_LABEL};
    Token *d = recent(code, 0, &nothing), *c = recent(code, 1, &nothing);
    Token *b = recent(code, 2, &nothing), *a = recent(code, 3, &nothing);
    bool reloads = a->kind == TOKEN_NUMBER && c->kind == TOKEN_NUMBER && is_opcode(d, OP_LDX);
    if (is_opcode(c, OP_EXCH) && is_commutative(d)) { // EXCH ADD: ADD
        *c = *d;
        code->tokens.count--;
    } else if (is_opcode(c, OP_DUP) && is_opcode(d, OP_EXCH)) {
        code->tokens.count--;
    } else if (is_opcode(c, OP_EXCH) && is_opcode(d, OP_EXCH)) {
        code->tokens.count -= 2;
    } else if (reloads && is_opcode(b, OP_LDX) && c->value == a->value + 1) { // 3 LDX 4 LDX: 3 LDX DUP
        set(c, TOKEN_OPCODE, OP_DUP);
        code->tokens.count--;
    } else if (reloads && is_opcode(b, OP_STX) && c->value == a->value) { // 3 STX 3 LDX: DUP 4 STX
        set(b, TOKEN_NUMBER, a->value + 1);
        set(a, TOKEN_OPCODE, OP_DUP);
        *c = (Token){.kind = TOKEN_OPCODE, .value = OP_STX, .offset = b->offset};
        code->tokens.count--;
    }
}

void code_add(Context *context, Code *code, Token token) {
    LIST_ADD(context, code->tokens, token);
    tidy(code);
}

bool token_is_same_constant(const Token *a, const Token *b) {
    return a->kind == b->kind && a->value == b->value &&
           (a->kind == TOKEN_NUMBER || !strcmp(a->text, b->text));
}

static const Token *find_in_pool(const Pool *pool, const Token *token) {
    EACH(entry, pool->entries)
        if (token_is_same_constant(entry, token)) return entry;
    return NULL;
}

uint32_t token_size(const Token *token) {
    switch (token->kind) {
    case TOKEN_NUMBER: return number_size(token->value);
    case TOKEN_TEXT: return token->value;
    case TOKEN_IMAGE: return token->value == 1 ? 6 : 8;
    case TOKEN_OFFSET: return 2;
    default: return token->kind != TOKEN_LABEL;
    }
}

// Whether a fault or a wait could be reported here, and so the token must keep its own source line.
static bool is_shareable(const Token *token) {
    if (token->kind != TOKEN_OPCODE) return token->kind == TOKEN_NUMBER || token->kind == TOKEN_OFFSET;
    OpcodeClass class = opcode_info((uint8_t)token->value).class;
    if (token->text || token->note || is_opcode(token, OP_UDIV) || is_opcode(token, OP_SDIV)) return false;
    return class == CLASS_ALU || class == CLASS_STACK || class == CLASS_MEMORY;
}

// How many tokens are the same before two that end straight code; `bytes` is their size.
static uint32_t common_length(const Token *tokens, uint32_t earlier, uint32_t later, uint32_t *bytes) {
    uint32_t length = 0;
    for (*bytes = 0; length <= earlier; length++) {
        const Token *a = &tokens[earlier - length], *b = &tokens[later - length];
        if (a->kind != b->kind || a->value != b->value || (length && !(is_shareable(a) && is_shareable(b))))
            break;
        *bytes += token_size(a);
    }
    if (length && needs_spelled_operand(&tokens[later + 1 - length]))
        *bytes -= token_size(&tokens[later + 1 - length--]);
    return length;
}

// A plain ending: a return, or a jump to a label.
static bool is_ending(const Token *tokens, uint32_t index) {
    return index && (is_opcode(&tokens[index], OP_JUMP) ||
                     (is_opcode(&tokens[index], OP_UJP) && tokens[index - 1].kind == TOKEN_OFFSET));
}

void code_share_endings(Context *context, Code *code, uint32_t least) {
    enum { JUMP_BYTES = 3, REACH = 2000 };
    Code shared = {.label_count = code->label_count};
    uint32_t *labels = NEW(context, uint32_t, code->tokens.count); // to put before each kept token, plus 1
    EACH(token, code->tokens) {
        LIST_ADD(context, shared.tokens, *token);
        uint32_t last = shared.tokens.count - 1, best_bytes = JUMP_BYTES + least - 1, best_length = 0,
                 start = 0;
        if (!is_ending(shared.tokens.at, last)) continue;
        for (uint32_t other = last > REACH ? last - REACH : 0; other < last; other++) {
            uint32_t bytes, length = common_length(shared.tokens.at, other, last, &bytes);
            if (bytes <= best_bytes) continue;
            best_bytes = bytes;
            best_length = length;
            start = other + 1 - length;
        }
        if (!best_length) continue;
        if (!labels[start]) labels[start] = ++shared.label_count;
        for (Token *kept = &shared.tokens.at[start]; kept < &shared.tokens.at[start + best_length]; kept++) {
            kept->is_shared = true;
            kept->writes = NULL;
        }
        shared.tokens.count -= best_length - 2;
        set(&shared.tokens.at[shared.tokens.count - 2], TOKEN_OFFSET, labels[start] - 1);
        set(&shared.tokens.at[shared.tokens.count - 1], TOKEN_OPCODE, OP_UJP);
    }
    *code = (Code){.label_count = shared.label_count};
    for (uint32_t i = 0; i < shared.tokens.count; i++) {
        if (labels[i]) LIST_ADD(context, code->tokens, {.kind = TOKEN_LABEL, .value = labels[i] - 1});
        LIST_ADD(context, code->tokens, shared.tokens.at[i]);
    }
}

uint32_t code_size(const Code *code) {
    uint32_t size = 0;
    EACH(token, code->tokens) size += token_size(token);
    return size;
}

static void write_string(const char *text, Buffer *assembly) {
    buffer_printf(assembly, "\"");
    for (const uint8_t *byte = (const uint8_t *)text; *byte; byte++)
        buffer_printf(assembly, *byte < ' ' || *byte > '~' || strchr("\"\\", *byte) ? "\\x%02x" : "%c",
                      *byte);
    buffer_printf(assembly, "\"");
}

static void write_token(const Token *token, const Pool *pool, Buffer *assembly) {
    if (token->note) {
        buffer_printf(assembly, ".note ");
        write_string(token->note, assembly);
        buffer_printf(assembly, " ");
    }
    const Token *entry = find_in_pool(pool, token);
    if (entry && token->kind == TOKEN_IMAGE)
        buffer_printf(assembly, "$place%td LD", entry - pool->entries.at);
    else if (token->kind == TOKEN_IMAGE)
        buffer_printf(assembly, "%s $IMAGE_OFFSET LD%s ADD", token->text, token->value == 1 ? "" : " 4 MUL");
    else if (token->text)
        buffer_printf(assembly, "%s", token->text);
    else if (token->kind == TOKEN_OPCODE)
        buffer_printf(assembly, "%s", opcode_text((uint8_t)token->value).text);
    else if (token->kind == TOKEN_OFFSET)
        buffer_printf(assembly, "@.L%u", token->value);
    else if (entry)
        buffer_printf(assembly, "$0x%x LD", token->value);
    else if ((int32_t)token->value < -0x10000 || (int32_t)token->value > 0x10000)
        buffer_printf(assembly, "0x%x", token->value);
    else
        buffer_printf(assembly, "%d", (int32_t)token->value);
}

// Code without a line of its own, which optimisers make, counts to the line before it.
static bool write_location(const LineRow *row, const LineRow **current, Buffer *assembly) {
    if (!row || (*current && row->line == (*current)->line && row->file == (*current)->file)) return false;
    *current = row;
    buffer_printf(assembly, "\n    .loc ");
    write_string(row->file, assembly);
    buffer_printf(assembly, " %u", row->line);
    return true;
}

// Whether a report may need a line for the code from this token up to the next that has one.
static bool may_be_reported(const Code *code, const Token *token, const WasmModule *module) {
    for (; token <= &LIST_LAST(code->tokens) && !wasm_line_at(module, token->offset); token++)
        if (token->kind == TOKEN_OPCODE && !is_shareable(token) && !is_opcode(token, OP_UJP) &&
            !is_opcode(token, OP_FJP))
            return true;
    return false;
}

void code_write(const Code *code, const Pool *pool, const WasmModule *module, bool marks, Buffer *assembly) {
    const char *mark = marks ? " .debug_mark" : "";
    const LineRow *location = NULL;
    bool after_label = true;
    EACH(token, code->tokens) {
        buffer_printf(assembly, "%s", mark);
        if (token->kind == TOKEN_LABEL) {
            buffer_printf(assembly, "\n.L%u:", token->value);
            after_label = true;
            continue;
        }
        const LineRow *row = wasm_line_at(module, token->offset);
        bool moved = write_location(row, &location, assembly);
        if (!row && location && after_label && !may_be_reported(code, token, module)) {
            buffer_printf(assembly,
                          "\n    .loc none"); // the line before a label may belong to another branch
            location = NULL;
        }
        buffer_printf(assembly, moved || after_label || token->begins_line ? "\n    " : " ");
        bool is_spelled = token < &LIST_LAST(code->tokens) && needs_spelled_operand(token + 1);
        write_token(token, is_spelled ? &(Pool){0} : pool, assembly);
        after_label = false;
    }
    buffer_printf(assembly, location ? "\n%s    .loc none\n" : "\n%s", marks ? ".debug_mark\n" : "");
}
