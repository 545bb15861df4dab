// The assembly file as a whole: names, start-up, functions, tables and initial data.
#include <inttypes.h>

#include "toolchain/wasm/program.h"

static void write_names(const Program *program, Buffer *out) {
    buffer_printf(out, "; Written by nopcc. Names that begin with $ are the translator's.\n.loc none\n\n");
#define X(name, text) \
    buffer_printf(out, ".equ $%-13s (%d) ; %s\n", #name, VARIABLE_##name - POOL_OFFSET, text);
    VARIABLES(X)
#undef X
    buffer_printf(out, ".equ $FIRST_GLOBAL  (%d)\n", VARIABLE_COUNT - POOL_OFFSET);
    for (uint32_t i = 0; i < program->pool.values.count; i++)
        buffer_printf(out, ".equ $0x%-11x (%d)\n", program->pool.values.at[i], program->pool.first + (int)i);
    buffer_printf(
        out,
        "\n.equ $STATIC_BYTES  %" PRIu64 "\n.equ $STACK_WORDS   %" PRIu64 " ; that the heap leaves alone\n"
        ".equ $RESERVE_WORDS %" PRIu64 " ; the most that is pushed between two checks of the stack\n"
        ".equ $SECOND_WORDS  %" PRIu64 " ; the least size of the second stack\n"
        ".equ $CHILD_ENTRY   %s\n",
        program->static_bytes, program->stack_words, program->reserve_words, program->second_stack_words,
        program->child ? "%$child_start" : "0");
    buffer_printf(out, ".macro $WORD_OF %s 2 RIGHT .endm ; ( address -- index )\n",
                  program->null_bytes ? "DUP ZERO" : "0");
    buffer_printf(
        out, ".macro $ROTATION 8 MUL%s .endm ; ( address -- count ) that brings its byte to the bottom\n\n",
        program->null_bytes ? "" : " 32 OR");
}

// Start-up leaves the first word of a child, and whether this is one, on the stack.
static void write_entry(const Program *program, Buffer *out) {
    if (program->uses_second_stack)
        buffer_printf(out, "    ; The second stack lies below the heap, and takes half of what is to spare.\n"
                           "    $HEAP_LIMIT LD ($STATIC_BYTES + 4 * $SECOND_WORDS) SUB 0 1 RIGHT -16 AND (4 "
                           "* $SECOND_WORDS) ADD\n"
                           "    DUP 0 2 RIGHT $STACK_FLOOR LD ADD $STACK_FLOOR ST\n"
                           "    $STATIC_BYTES ADD DUP $HEAP_END ST $STACK_POINTER ST\n");
    if (program->initialiser) buffer_printf(out, "    @%s CALL\n", program->initialiser->label);
    if (program->child) buffer_printf(out, "    @.main FJP @%s CALL STOP\n.main:\n", program->child->label);
    const Signature *signature = program->main->source->signature;
    buffer_printf(out, "    %s@%s CALL\n", *signature->parameters ? "0 0 " : "", program->main->label);
    if (signature->result)
        buffer_printf(out, "    0x800 31 SETPORT 4 31 OUT 31 OUT 31 OUTEND ; the exit status\n");
    buffer_printf(out, "    STOP\n");
    if (program->child) buffer_printf(out, "\n$child_start:\n    0 IN 1 @$place UJP\n");
}

// A routine may use those that follow it in the list, and so brings them along.
static void write_routines(const Program *program, Buffer *out) {
    bool used[ROUTINE_COUNT];
    memcpy(used, program->uses_routine, sizeof used);
    for (int routine = ROUTINE_START + 1; routine < ROUTINE_COUNT; routine++) {
        if (!used[routine]) continue;
        const char *text = program->input->runtime->routines[routine].data;
        buffer_printf(out, "\n%s", text);
        for (int other = 0; other < ROUTINE_COUNT; other++)
            used[other] |=
                strstr(text, context_printf(program->context, "@$%s ", routine_name(other))) != NULL;
    }
}

static void write_events(const Program *program, Buffer *out) {
    for (int kind = 0; kind < EVENT_KINDS; kind++) {
        if (!program->uses_event[kind]) continue;
        buffer_printf(out, "\n%s:", event_label(kind));
        for (int port = 0; port < PORTS; port++)
            buffer_printf(out, "%s%d EXCH JUMP", port % 8 ? " " : "\n    ", kind * PORTS + port);
        buffer_printf(out, "\n");
    }
}

static void write_dispatcher(Program *program, const Dispatcher *dispatcher, Buffer *out) {
    const WasmModule *module = program->module;
    uint32_t first = 0, count = 0;
    for (uint32_t i = 0; i < module->table_size; i++) {
        if (!module->table[i] || module->table[i]->signature != dispatcher->signature) continue;
        if (!count) first = i;
        count = i + 1 - first;
    }
    buffer_printf(out,
                  "\n%s: ; ( pointer -- index ) of the function's address; far out of range if that is 0\n"
                  "    EXCH %d ADD DUP %u ULESS AND $IMAGE_OFFSET LD ADD (%%.table - %d) ADD\n"
                  "    DUP LDC ZERO 0 20 LEFT ADD EXCH JUMP\n.table:\n    .word 0\n",
                  dispatcher->label, 1 - (int)first, count + 1, POOL_OFFSET);
    for (uint32_t i = first; i < first + count; i++) {
        bool fits = module->table[i] && module->table[i]->signature == dispatcher->signature;
        buffer_printf(out, "    .word (%s)\n",
                      fits ? program_include(program, module->table[i])->label : "0");
    }
}

// The words of a fresh data region, from ld0, as far as one can reach.
static Word *initial_words(const Program *program) {
    Word *words = NEW(program->context, Word, MEMORY_WORDS), *pool = words + POOL_OFFSET;
    const WasmModule *module = program->module;
    for (uint32_t i = 0; i < module->globals.count; i++) {
        const WasmGlobal *global = &module->globals.at[i];
        for (int word = 0; program->global_indices[i] && word < (int)type_words(global->type); word++)
            pool[program->global_indices[i] + word] = (Word)(global->initial >> 32 * word);
    }
    for (uint32_t i = 0; i < program->pool.values.count; i++)
        pool[program->pool.first + (int)i] = program->pool.values.at[i];
    EACH(segment, module->segments)
        for (uint32_t i = 0; i < reader_left(&segment->bytes); i++) {
            uint64_t address = (uint64_t)segment->address + i;
            if (address / 4 + POOL_OFFSET >= MEMORY_WORDS) break;
            Word byte = segment->bytes.file[segment->bytes.offset + i], shift = address % 4 * 8;
            pool[address / 4] = (pool[address / 4] & ~((Word)255 << shift)) | byte << shift;
        }
    return words;
}

// Runs of words that are not 0, each after its length and first index.
static void write_data(const Program *program, Buffer *out) {
    enum { HEAD_WORDS = 2, WORDS_PER_LINE = 8 };
    const Word *words = initial_words(program);
    buffer_printf(out, "\n$data:");
    for (int first = 0, end; first < MEMORY_WORDS; first = end) {
        end = first + 1;
        if (!words[first]) continue;
        for (int next = end; next < MEMORY_WORDS && next <= end + HEAD_WORDS; next++)
            if (words[next]) end = next + 1;
        buffer_printf(out, "\n    .word %d, %d", end - first, first - POOL_OFFSET);
        for (int i = first; i < end; i++)
            buffer_printf(out, (i - first) % WORDS_PER_LINE ? ", 0x%08x" : "\n    .word 0x%08x", words[i]);
    }
    buffer_printf(out, "\n    .word 0\n$end:\n");
}

void write_program(Program *program, Buffer *out) {
    write_names(program, out);
    buffer_printf(out, "%s", (const char *)program->input->runtime->routines[ROUTINE_START].data);
    write_entry(program, out);
    write_routines(program, out);
    EACH(function, program->functions) {
        buffer_printf(out, "\n%s:", (*function)->label);
        code_write(&(*function)->code, &program->pool, (*function)->module, out);
    }
    buffer_printf(out, "\n$tables:");
    write_events(program, out);
    EACH(dispatcher, program->dispatchers) write_dispatcher(program, dispatcher, out);
    write_data(program, out);
}
