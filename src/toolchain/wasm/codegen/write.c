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
    for (uint32_t i = 0; i < program->pool.entries.count; i++) {
        const Token *entry = &program->pool.entries.at[i];
        buffer_printf(out, entry->kind == TOKEN_IMAGE ? ".equ $place%-8u" : ".equ $0x%-11x",
                      entry->kind == TOKEN_IMAGE ? i : entry->value);
        buffer_printf(out, " (%d)\n", program->pool.first + (int)i);
    }
    buffer_printf(out,
                  "\n.equ $INDEX_BIAS    %u ; an address over 4, less this, is an index\n"
                  ".equ $STATIC_BYTES  %" PRIu64
                  " ; the address where the static data ends\n.equ $STACK_WORDS   %" PRIu64
                  " ; that the heap leaves alone\n"
                  ".equ $RESERVE_WORDS %" PRIu64
                  " ; the most that is pushed between two checks of the stack\n"
                  ".equ $SECOND_WORDS  %" PRIu64 " ; the least size of the second stack\n"
                  ".equ $THREAD_WORDS  %" PRIu64 " ; the stack of __nop_thread\n"
                  ".equ $CHILD_ENTRY   %s\n",
                  program->index_bias, program->static_bytes, program->stack_words, program->reserve_words,
                  program->second_stack_words, program->thread_words, program->child ? "%$child_start" : "0");
    buffer_printf(out, ".macro $WORD_OF 0 2 RIGHT%s .endm ; ( address -- index )\n",
                  program->index_bias ? " $INDEX_BIAS SUB" : "");
    buffer_printf(
        out, ".macro $ROTATION 8 MUL%s .endm ; ( address -- count ) that brings its byte to the bottom\n\n",
        program->index_bias ? "" : " 32 OR");
}

// The pool's places in the image are right as they stand, unless start-up has moved the image.
static void write_pool_correction(const Program *program, Buffer *out) {
    const char *opening = "    $IMAGE_OFFSET LD DUP @.corrected FJP\n";
    for (uint32_t i = 0; i < program->pool.entries.count; i++) {
        const Token *entry = &program->pool.entries.at[i];
        if (entry->kind != TOKEN_IMAGE) continue;
        buffer_printf(out, "%s    DUP%s $place%u LD ADD $place%u ST\n", opening,
                      entry->value == 1 ? "" : " 4 MUL", i, i);
        opening = "";
    }
    if (!*opening) buffer_printf(out, ".corrected:\n    POP\n");
}

// Start-up leaves the first word of a child, and whether this is one, on the stack.
static void write_entry(const Program *program, Buffer *out) {
    write_pool_correction(program, out);
    if (program->uses_routine[ROUTINE_READ_TABLE])
        buffer_printf(out, "%s", runtime_text(program->input->runtime, ROUTINE_READ_TABLE));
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
    if (program->uses_thread_entry)
        buffer_printf(out, "\n$thread_start:\n    @%s CALL STOP\n", program->thread->label);
}

// A routine may use those that follow it in the list, and so brings them along.
static void write_routines(const Program *program, Buffer *out) {
    bool used[ROUTINE_COUNT];
    memcpy(used, program->uses_routine, sizeof used);
    for (int routine = ROUTINE_READ_TABLE + 1; routine < ROUTINE_COUNT; routine++) {
        if (!used[routine]) continue;
        const char *text = runtime_text(program->input->runtime, (Routine)routine);
        buffer_printf(out, "\n%s", text);
        for (Routine other = 0; other < ROUTINE_COUNT; other++)
            used[other] |= routine_is_called_by(other, text);
    }
}

static void write_events(const Program *program, Buffer *out) {
    for (int kind = 0; kind < EVENT_KINDS; kind++) {
        if (!program->uses_event[kind]) continue;
        buffer_printf(out, "\n%s:", event_label((EventKind)kind));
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

void write_program(Program *program, Buffer *out) {
    write_names(program, out);
    buffer_printf(out, "%s", runtime_text(program->input->runtime, ROUTINE_START));
    write_entry(program, out);
    write_routines(program, out);
    EACH(function, program->functions) {
        buffer_printf(out, "\n%s:", (*function)->label);
        code_write(&(*function)->code, &program->pool, (*function)->module, program->writes_marks, out);
    }
    buffer_printf(out, "\n$tables:");
    write_events(program, out);
    EACH(dispatcher, program->dispatchers) write_dispatcher(program, dispatcher, out);
    write_data(program, out);
    write_constants(program, out);
}
