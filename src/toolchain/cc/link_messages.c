// The linker speaks of temporary files, of WebAssembly's types and of the names that clang gives to main.
#include <stdio.h>

#include "toolchain/cc/link.h"

// One message: its first line without "wasm-ld: error: ", and the two that may follow it after ">>> ".
typedef struct Message {
    const char *text, *details[2];
} Message;

// The rest of the text, or NULL if it does not begin so.
static const char *after(const char *text, const char *prefix) {
    return text && !strncmp(text, prefix, strlen(prefix)) ? text + strlen(prefix) : NULL;
}

static const char *replaced(TempDir *tempdir, const char *text, const char *old, const char *replacement) {
    const char *result = "";
    for (const char *found; *old && (found = strstr(text, old)); text = found + strlen(old))
        result = tempdir_text(tempdir, "%s%.*s%s", result, (int)(found - text), text, replacement);
    return *result ? tempdir_text(tempdir, "%s%s", result, text) : text;
}

static const char *with_known_names(const Link *link, const char *text) {
    static const char *const mains[] = {"__main_argc_argv", "__original_main", "__main_void"};
    TempDir *tempdir = link->tempdir;
    for (size_t i = 0; i < words_count(&link->objects); i++)
        text = replaced(tempdir, text, words_at(&link->objects, i), words_at(&link->options->inputs, i));
    for (size_t i = 0; i < COUNT_OF(mains); i++) text = replaced(tempdir, text, mains[i], "main");
    return replaced(tempdir, text, tempdir_text(tempdir, "%s/libnop.a", tempdir->runtime), "the C library ");
}

// From "defined as (i32, f64) -> void in FILE".
typedef struct Usage {
    char parameters[1400], result[8];
    const char *file;
} Usage;

static bool read_usage(const char *detail, Usage *usage) {
    int length = 0;
    if (!detail ||
        sscanf(detail, "defined as %1399[^)]) -> %7s in %n", usage->parameters, usage->result, &length) != 2)
        return false;
    usage->file = detail + length;
    return length > 0;
}

static const char *in_c(TempDir *tempdir, const Usage *usage, const char *name) {
    static const char *const types[][2] = {
        {"i32", "int"}, {"i64", "long long"}, {"f32", "float"}, {"f64", "double"}};
    const char *result = usage->result, *parameters = usage->parameters[1] ? usage->parameters : "(void";
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        result = replaced(tempdir, result, types[i][0], types[i][1]);
        parameters = replaced(tempdir, parameters, types[i][0], types[i][1]);
    }
    return tempdir_text(tempdir, "%s %s%s)", result, name, parameters);
}

// The call comes first in the message. It may pass more than the function takes, ignore its result, or
// expect the int that an undeclared function has.
static bool explain_mismatch(Link *link, const char *name, const Message *message, Buffer *explanation) {
    Usage call, function;
    if (!read_usage(message->details[0], &call) || !read_usage(message->details[1], &function)) return false;
    bool is_result_usable = !strcmp(call.result, function.result) || !strcmp(call.result, "void") ||
                            (!strcmp(call.result, "i32") && !strcmp(function.result, "void"));
    if (is_result_usable && after(call.parameters, function.parameters)) {
        if (!words_has(&link->exports, name)) words_add(&link->exports, name);
        return true;
    }
    buffer_printf(explanation,
                  "\n%s calls %s, but %s has %s; is its header missing, or a declaration wrong?"
                  " (int also stands for pointers)",
                  call.file, in_c(link->tempdir, &call, name), function.file,
                  in_c(link->tempdir, &function, name));
    return true;
}

static const char *explain(Link *link, const Message *message, Buffer *explanation) {
    TempDir *tempdir = link->tempdir;
    const char *name, *first = after(message->details[0], "defined in "),
                      *second = after(message->details[1], "defined in ");
    if ((name = after(message->text, "function signature mismatch: ")) &&
        explain_mismatch(link, name, message, explanation))
        return NULL;
    if ((name = after(message->text, "duplicate symbol: ")) && first && second)
        return tempdir_text(tempdir, "%s is defined twice, in %s and in %s", name, first, second);
    if ((name = after(message->text, "symbol type mismatch: ")))
        return tempdir_text(tempdir, "%s is a function in one file and a variable in another", name);
    if (strstr(message->text, "undefined symbol: "))
        return tempdir_text(tempdir, "%s (neither the program nor the C library defines it)", message->text);
    if (after(message->text, "too many errors")) return "and more";
    return message->text;
}

void link_explain(Link *link, const char *messages, Buffer *explanation) {
    char *rest = (char *)tempdir_text(link->tempdir, "%s", with_known_names(link, messages));
    while (rest && *rest) {
        Message message = {strsep(&rest, "\n"), {NULL, NULL}};
        for (size_t i = 0; after(rest, ">>> "); i++) {
            const char *detail = after(strsep(&rest, "\n"), ">>> ");
            if (i < COUNT_OF(message.details)) message.details[i] = detail;
        }
        const char *error = strstr(message.text, ": error: "), *warning = strstr(message.text, ": warning: ");
        if (error || warning)
            message.text = error ? after(error, ": error: ") : after(warning, ": warning: ");
        const char *line = *message.text ? explain(link, &message, explanation) : NULL;
        if (line && !strstr(buffer_text(explanation), line)) buffer_printf(explanation, "\n%s", line);
    }
}
