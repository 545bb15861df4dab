#include "sim/debug/text/value_text.h"

#include <inttypes.h>
#include <string.h>

enum { WORD_BITS = 32 };

void character_append(Buffer *text, Word code, char quote) {
    if (code == '\n')
        buffer_printf(text, "\\n");
    else if (code < ' ' || code > '~')
        buffer_printf(text, "\\x%02x", code);
    else
        buffer_printf(text, "%s%c", code == '\\' || code == (Word)quote ? "\\" : "", (char)code);
}

void word_append_as(Buffer *text, Word word, char format) {
    float real;
    memcpy(&real, &word, sizeof real);
    switch (format) {
    case 'd': buffer_printf(text, "%d", (int32_t)word); break;
    case 'u': buffer_printf(text, "%u", word); break;
    case 'o': buffer_printf(text, "%#o", word); break;
    case 'f': buffer_printf(text, "%.9g", (double)real); break;
    case 't':
        for (int bit = WORD_BITS - 1 - __builtin_clz(word | 1); bit >= 0; bit--)
            buffer_printf(text, "%u", word >> bit & 1);
        break;
    case 'c':
        buffer_printf(text, "%d '", (int32_t)word);
        character_append(text, word & UINT8_MAX, '\'');
        buffer_printf(text, "'");
        break;
    default: buffer_printf(text, "0x%08x", word);
    }
}

static void append_code_address(Buffer *text, const View *view, uint32_t ip) {
    if (view->thread)
        symbolizer_append_site(text, view->symbolizer, site_in_thread(view->processor, view->thread, ip));
    else
        buffer_printf(text, "ip 0x%04x", ip);
}

bool value_append(Buffer *text, const View *view, Value value, char format, PrintStyle style, Error *error) {
    if (value_is_c(value)) return value_format(view, value, format, style, text, error);
    if (!fits_word(value.number))
        buffer_printf(text, format == 'x' ? "0x%" PRIx64 : "%" PRId64, value.number);
    else if (format == 'x')
        buffer_printf(text, "0x%x", (Word)value.number);
    else if (format)
        word_append_as(text, (Word)value.number, format);
    else if (value.is_code)
        append_code_address(text, view, (uint32_t)value.number);
    else
        buffer_printf(text, "%" PRId64 " (0x%x)", value.number, (Word)value.number);
    return true;
}

void value_append_or_explain(Buffer *text, const View *view, Value value, char format, PrintStyle style) {
    Error error;
    size_t before = text->size;
    if (value_append(text, view, value, format, style, &error)) return;
    text->size = before;
    buffer_printf(text, "<error: %s>", error.message);
}

size_t assembly_variables_list(const View *view, Buffer *variables) {
    const Assembly *program = view->frame->location.program;
    size_t count = program ? symbols_variable_count(program->symbols) : 0;
    for (size_t i = 0; i < count; i++) {
        AssemblyVariable variable = symbols_variable(program->symbols, i);
        Word address = view->thread->ld0 + POOL_OFFSET + variable.index;
        if (!thread_owns_data(view->thread, address)) continue;
        Value value = {.number = (int32_t)thread_load(view->processor, view->thread, address),
                       .home = HOME_VARIABLE,
                       .where = address};
        buffer_append(variables, &(NamedValue){variable.name, value}, sizeof(NamedValue));
    }
    return count;
}
