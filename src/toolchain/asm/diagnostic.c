// Errors that show their place in the source.
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "support/assert.h"
#include "support/text.h"
#include "toolchain/asm/program.h"

enum { CONTEXT_BYTES = 100, SHOWN_EXPANSIONS = 3 };

static bool continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}

static const char *spot_of(const Program *program, Position at) {
    return (const char *)program_source(program, at.source)->text.data + at.offset;
}

static const char *line_start(const Program *program, Position at) {
    const char *spot = spot_of(program, at), *start = spot;
    while (spot - start < at.offset && start[-1] != '\n') start--;
    return start;
}

static void append_place(Buffer *out, const Program *program, Position at) {
    unsigned column = 1;
    for (const char *p = line_start(program, at); p < spot_of(program, at); p++)
        column += !continues_character(*p);
    buffer_printf(out, "%s:%u:%u: ", program_source(program, at.source)->path, at.line, column);
}

// The line, or the part of a long one around the place, and a caret below it.
static void append_excerpt(Buffer *out, const Program *program, Position at) {
    const char *spot = spot_of(program, at), *start = line_start(program, at), *end = spot;
    if (spot - start > CONTEXT_BYTES) start = spot - CONTEXT_BYTES;
    while (continues_character(*start)) start++;
    while (*end != '\n' && (end - spot < CONTEXT_BYTES || continues_character(*end))) end++;
    buffer_printf(out, "\n    ");
    for (size_t length, done = 0; start + done < end;
         done += length) { // one mark each keeps the caret in place
        length = text_utf8_length(start + done, (size_t)(end - start) - done);
        ASSERT(length);
        bool is_hidden = start[done] != '\t' && text_is_control(start + done, length);
        buffer_append(out, is_hidden ? "?" : start + done, is_hidden ? 1 : length);
    }
    buffer_printf(out, "\n    ");
    for (const char *p = start; p < spot; p++)
        if (!continues_character(*p)) buffer_append(out, *p == '\t' ? "\t" : " ", 1);
    buffer_printf(out, "^");
}

// The innermost few uses of macros, and always the outermost.
static void append_expansions(Buffer *out, const Program *program, Position at) {
    for (unsigned count = 1; at.expansion; count++) {
        const Expansion *expansion = program_expansion(program, at.expansion);
        at = expansion->call;
        if (count >= SHOWN_EXPANSIONS && at.expansion) continue;
        buffer_printf(out, "\n");
        append_place(out, program, at);
        buffer_printf(out, "in this use of macro '%.60s'", expansion->macro);
    }
}

void program_complain(const Program *program, Position at, const char *format, ...) {
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    Buffer text = {0};
    append_place(&text, program, at);
    buffer_append(&text, message, strlen(message));
    append_excerpt(&text, program, at);
    append_expansions(&text, program, at);
    Buffer printable = {0};
    text_append_printable(&printable, text.data, text.size);
    error_format(program->error, "%s",
                 text.failed || printable.failed ? "out of memory" : buffer_text(&printable));
    buffer_free(&printable);
    buffer_free(&text);
}
