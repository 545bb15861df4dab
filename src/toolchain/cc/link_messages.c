// The linker speaks of temporary files, and of the names that clang gives to main.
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

static const char *explain(Link *link, const Message *message) {
    TempDir *tempdir = link->tempdir;
    const char *name, *first = after(message->details[0], "defined in "),
                      *second = after(message->details[1], "defined in ");
    if ((name = after(message->text, "function signature mismatch: "))) {
        if (!words_has(&link->exports, name)) words_add(&link->exports, name);
        return NULL;
    }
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
        const char *line = *message.text ? explain(link, &message) : NULL;
        if (line && !strstr(buffer_text(explanation), line)) buffer_printf(explanation, "\n%s", line);
    }
}
