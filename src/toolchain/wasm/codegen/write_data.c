// The data in the assembly file.
#include "toolchain/wasm/program.h"

enum { WORDS_PER_LINE = 8 };

// Stores as much of the segment as fits in `count` words, the first of which has this address.
static void fill_words(Word *words, uint32_t count, Word address, const WasmSegment *segment) {
    for (uint32_t i = 0; i < reader_left(&segment->bytes); i++) {
        uint64_t position = (uint64_t)(Word)(segment->address - address) + i;
        if (position / 4 >= count) return;
        Word byte = segment->bytes.file[segment->bytes.offset + i], shift = position % 4 * 8;
        words[position / 4] = (words[position / 4] & ~((Word)255 << shift)) | byte << shift;
    }
}

static void write_words(const Word *words, uint32_t count, Buffer *out) {
    for (uint32_t i = 0; i < count; i++)
        buffer_printf(out, i % WORDS_PER_LINE ? ", 0x%08x" : "\n    .word 0x%08x", words[i]);
}

// The module's globals, then the pool.
static void write_translator_words(const Program *program, Buffer *out) {
    const WasmModule *module = program->module;
    int first = VARIABLE_COUNT - POOL_OFFSET,
        count = program->pool.first - first + (int)program->pool.entries.count;
    if (count) buffer_printf(out, "\n    .word %d, %d", count, first);
    for (uint32_t i = 0; i < module->globals.count; i++) {
        const WasmGlobal *global = &module->globals.at[i];
        Word words[] = {(Word)global->initial, (Word)(global->initial >> 32)};
        if (program->global_indices[i]) write_words(words, type_words(global->type), out);
    }
    EACH(entry, program->pool.entries) {
        if (entry->kind == TOKEN_IMAGE)
            buffer_printf(out, "\n    .word %s", entry->text);
        else
            write_words(&entry->value, 1, out);
    }
}

// Runs of words, each after its length and first index. Start-up clears the static data between them.
void write_data(const Program *program, Buffer *out) {
    enum { HEAD_WORDS = 2 };
    Word *words = NEW(program->context, Word, MEMORY_WORDS);
    EACH(segment, program->module->segments)
        if (segment != program->module->constants)
            fill_words(words, MEMORY_WORDS, 4 * program->index_bias, segment);
    buffer_printf(out, "\n$data:");
    write_translator_words(program, out);
    for (uint32_t first = 0, end; first < MEMORY_WORDS; first = end) {
        end = first + 1;
        if (!words[first]) continue;
        for (uint32_t next = end; next < MEMORY_WORDS && next <= end + HEAD_WORDS; next++)
            if (words[next]) end = next + 1;
        buffer_printf(out, "\n    .word %u, %u", end - first, first);
        write_words(words + first, end - first, out);
    }
    buffer_printf(out, "\n    .word 0\n");
}

// Code that reads constants counts on LDC's index for one being at least 33, so a tiny program needs padding.
static uint32_t padding_words(const Program *program) {
    enum { LEAST_WORDS = POOL_OFFSET + 33, START_WORDS = 60 }; // start.s has more
    uint32_t opcodes = 4 * START_WORDS;
    EACH(function, program->functions)
        EACH(token, (*function)->code.tokens)
            opcodes += token->kind == TOKEN_OPCODE || token->kind == TOKEN_NUMBER;
    return opcodes / 4 < LEAST_WORDS ? LEAST_WORDS - opcodes / 4 : 0;
}

// They end at C address 0.
void write_constants(const Program *program, Buffer *out) {
    enum { MAX_SPELT = 2 * MEMORY_WORDS };
    const WasmSegment *constants = program->module->constants;
    if (constants && padding_words(program)) buffer_printf(out, "    .space %u\n", padding_words(program));
    buffer_printf(out, "    .align\n$constants:");
    uint32_t count = constants ? -constants->address / 4 : 0, spelt = count < MAX_SPELT ? count : MAX_SPELT;
    Word *words = NEW(program->context, Word, spelt);
    if (constants) fill_words(words, spelt, constants->address, constants);
    write_words(words, spelt, out);
    if (count > spelt) buffer_printf(out, "\n    .space %u ; no unit could hold these", count - spelt);
    buffer_printf(out, "\n$constants_end:\n$end:\n");
}
