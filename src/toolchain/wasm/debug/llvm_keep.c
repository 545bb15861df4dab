// Variables are kept by a function that reads a byte of each, at an offset that it is given. Unlike others it
// is not hidden, so the linker keeps it with --export-dynamic. Nothing calls it, so it is never translated.
// Unlike with @llvm.used, the optimiser still knows that no pointer leads to a variable, and still folds one
// that is never written.
#include <inttypes.h>
#include <stdlib.h>

#include "support/intern.h"
#include "toolchain/wasm/debug/llvm_text.h"

// A variable that nothing uses costs memory only because it is kept. Larger ones rarely vanish while in use.
enum { MAX_KEPT_BYTES = 1024, MAX_TOTAL_BYTES = 4096, MAX_TYPE_NESTING = 16, TOO_LARGE = MAX_KEPT_BYTES + 1 };

static const char *skip_brackets(const char *text) {
    for (int depth = 0; *text && *text != '\n';) {
        depth += (strchr("([{<", *text) != NULL) - (strchr(")]}>", *text) != NULL);
        text++;
        if (!depth) break;
    }
    return text;
}

// A type may go on with stars and lists of parameters.
static const char *skip_type(const char *type) {
    type = *type == '%'                    ? type + llvm_name_length(type)
           : *type && strchr("[{<", *type) ? skip_brackets(type)
                                           : type + strcspn(type, " *,]}>\n");
    while (*type == '*' || llvm_begins(type, " (")) type = *type == '*' ? type + 1 : skip_brackets(type + 1);
    return type;
}

static const char *definition_of(const char *module, const char *name) {
    size_t length = llvm_name_length(name);
    for (const char *line = module; *line && *line != '@'; line = llvm_next_line(line))
        if (strncmp(line, name, length) == 0 && llvm_begins(line + length, " = type "))
            return line + length + strlen(" = type ");
    return NULL;
}

// Without padding, and at most TOO_LARGE.
static size_t size_of_type(const char *module, const char *type, unsigned depth) {
    if (!type || depth > MAX_TYPE_NESTING) return TOO_LARGE;
    if (skip_type(type)[-1] == '*') return sizeof(uint32_t);
    if (*type == '%') return size_of_type(module, definition_of(module, type), depth + 1);
    size_t size = 0;
    if (*type == '{' || llvm_begins(type, "<{")) {
        for (const char *next = type + 1 + (*type == '<'); *next == ' ' && next[1] != '}' && size < TOO_LARGE;
             next += *next == ',') {
            size += size_of_type(module, next + 1, depth + 1);
            next = skip_type(next + 1);
        }
    } else if (*type == '[' || *type == '<') {
        char *rest;
        size_t count = strtoul(type + 1, &rest, 10);
        size = count < TOO_LARGE && llvm_begins(rest, " x ")
                   ? count * size_of_type(module, rest + strlen(" x "), depth + 1)
                   : TOO_LARGE;
    } else {
        size = *type == 'i'   ? strtoul(type + 1, NULL, 10) / 8
               : *type == 'd' ? sizeof(double)
                              : sizeof(uint32_t);
    }
    return size < TOO_LARGE ? size : TOO_LARGE;
}

// The type of the variable that the line defines, unless that is one of clang's own, such as a string
// literal.
static const char *defined_type(const char *line) {
    if (*line != '@' || line[1] == '.' || llvm_begins(line, "@llvm.") ||
        !llvm_begins(line + llvm_name_length(line), " = "))
        return NULL;
    for (const char *word = line + llvm_name_length(line) + strlen(" = "); *word >= 'a' && *word <= 'z';) {
        const char *next = word + strcspn(word, " \n");
        if (*next++ != ' ' || llvm_begins(word, "private ") || llvm_begins(word, "extern") ||
            llvm_begins(word, "thread_local"))
            break;
        if (llvm_begins(word, "global ") || llvm_begins(word, "constant ")) return next;
        word = next;
    }
    return NULL;
}

// If all bytes are the same, the offset would not keep the load from being folded.
static bool may_be_uniform(const char *line) {
    static const char *const values[] = {" zeroinitializer", " 0", " null", " undef", " -1"};
    const char *value = skip_type(defined_type(line));
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (llvm_begins(value, values[i]) && !llvm_begins(value, " 0x")) return true;
    return false;
}

// Versions of LLVM whose pointers have no types still read them, except for a pointer to `ptr`.
static void append_load(Buffer *body, const char *line, const char *type) {
    int name = (int)llvm_name_length(line), length = (int)(skip_type(type) - type);
    size_t id = body->size;
    if (llvm_begins(type, "ptr "))
        buffer_printf(body, "  %%p%zu = getelementptr i8, ptr %.*s", id, name, line);
    else
        buffer_printf(body, "  %%p%zu = getelementptr i8, i8* bitcast (%.*s* %.*s to i8*)", id, length, type,
                      name, line);
    buffer_printf(
        body, ", i32 %%offset\n  %%v%zu = load %si8, i8* %%p%zu\n  store volatile i8 %%v%zu, i8* %%sink\n",
        id, may_be_uniform(line) ? "volatile " : "", id, id);
}

bool llvm_keep_variables(Buffer *text) {
    const char *module = buffer_text(text);
    Buffer body = {0};
    size_t total = 0;
    for (const char *line = module; *line; line = llvm_next_line(line)) {
        const char *type = defined_type(line);
        size_t size = size_of_type(module, type, 0);
        if (!size || size > MAX_KEPT_BYTES || (size > sizeof(double) && total + size > MAX_TOTAL_BYTES))
            continue;
        // Clang crashes on a table of labels that has outlived its last computed goto.
        if (llvm_find_in_line(line, " blockaddress(")) continue;
        append_load(&body, line, type);
        total += size;
    }
    // Each file needs a name of its own for the function. The first lines name the source.
    uint64_t hash = hash_bytes(body.data, body.size) ^
                    hash_bytes(module, (size_t)(llvm_next_line(llvm_next_line(module)) - module));
    if (body.size)
        buffer_printf(
            text, "\ndefine weak void @__nop_keep_%" PRIx64 "(i32 %%offset, i8* %%sink) {\n%s  ret void\n}\n",
            hash, buffer_text(&body));
    bool done = !body.failed && !text->failed;
    buffer_free(&body);
    return done;
}
