#include "toolchain/cc/toolchain.h"

#include <string.h>
#include <sys/stat.h>

#include "support/file.h"
#include "support/text.h"
#include "toolchain/wasm/read/module.h"
#include "toolchain/wasm/translate.h"

enum { MAX_SOURCE_BYTES = 64 << 20 };

static void add_all(Words *words, const char *const *list, size_t count) {
    buffer_append(words, (const void *)list, count * sizeof *list);
}

static void add_flags(Words *words, const Words *flags) {
    if (flags->size) buffer_append(words, flags->data, flags->size);
}

const char *path_stem(TempDir *tempdir, const char *path) {
    return tempdir_text(tempdir, "%.*s", (int)file_stem_length(path), path);
}

// So that no tool takes the name for an option, or for a file of options.
static const char *as_operand(TempDir *tempdir, const char *path) {
    return (path[0] == '-' && path[1]) || path[0] == '@' ? tempdir_text(tempdir, "./%s", path) : path;
}

// Clang copes with a byte-order mark and any line ends, but reads only UTF-8.
static bool differs_in_letters(const Buffer *raw, const Buffer *text) {
    const char *a = raw->data, *a_end = a + raw->size, *b = text->data, *b_end = b + text->size;
    if (raw->size >= 3 && !memcmp(a, "\xEF\xBB\xBF", 3)) a += 3;
    for (;; a++, b++) {
        while (a < a_end && (*a == '\r' || *a == '\n')) a++;
        while (b < b_end && *b == '\n') b++;
        if (a == a_end || b == b_end) return a != a_end || b != b_end;
        if (*a != *b) return true;
    }
}

// Names the source, or a copy in UTF-8 that clang takes for it.
static bool add_source(TempDir *tempdir, Words *arguments, const char *source, const char *copy,
                       Error *error) {
    Buffer raw = {0}, text = {0}, marked = {0};
    bool is_piped = !strcmp(source, "-");
    struct stat status;
    bool is_stream = is_piped || (stat(source, &status) == 0 && !S_ISREG(status.st_mode)); // read only once
    bool done = file_read(is_piped ? "/dev/stdin" : source, MAX_SOURCE_BYTES, &raw, error) &&
                text_decode(source, raw.data, raw.size, &text, error);
    if (done && (is_stream || (text.size && differs_in_letters(&raw, &text)))) {
        const char *slash = strrchr(source, '/');
        words_add(arguments,
                  slash ? tempdir_text(tempdir, "-iquote%.*s/", (int)(slash - source), source) : "-iquote.");
        buffer_printf(&marked, "#line 1 \"");
        for (const char *letter = is_piped ? "<stdin>" : source; *letter; letter++)
            buffer_printf(&marked, "\\%03o", (uint8_t)*letter);
        buffer_printf(&marked, "\"\n%s", buffer_text(&text));
        done = (!marked.failed || FAIL(error, "out of memory")) &&
               file_write(copy, marked.data, marked.size, error);
        source = copy;
    }
    words_add(arguments, as_operand(tempdir, source));
    buffer_free(&raw);
    buffer_free(&text);
    buffer_free(&marked);
    return done;
}

bool toolchain_compile(TempDir *tempdir, const CcOptions *options, const char *source, const char *result,
                       const char *final_name, Error *error) {
    // Left alone, the optimiser would make anything of a division by zero. It is to fault.
    static const char *const target_flags[] = {NOPCC_TARGET_FLAGS,
                                               "-Os",
                                               "-fmath-errno",
                                               "-nostdlibinc",
                                               "-xc",
                                               "-fsanitize=integer-divide-by-zero",
                                               "-fsanitize-minimal-runtime",
                                               "-fno-sanitize-recover=all"};
    Words arguments = {0};
    add_all(&arguments, target_flags, COUNT_OF(target_flags));
    add_flags(&arguments, &options->compiler_flags);
    if (options->writes_dependencies && !options->names_dependency_file)
        add_all(&arguments,
                (const char *[]){"-MF", tempdir_text(tempdir, "%s.d", path_stem(tempdir, final_name))}, 2);
    if (options->writes_dependencies && !options->names_dependency_target)
        add_all(&arguments, (const char *[]){"-MQ", final_name}, 2);
    const char *const rest[] = {"-isystem", tempdir_text(tempdir, "%s/include", tempdir->runtime),
                                options->goal == GOAL_PREPROCESSED ? "-E" : "-c", "-o", result};
    add_all(&arguments, rest, COUNT_OF(rest));
    if (add_source(tempdir, &arguments, source, tempdir_text(tempdir, "%s.c", result), error))
        return tempdir_run(tempdir, TOOL_CLANG, &arguments, NULL, error);
    buffer_free(&arguments);
    return false;
}

static void replace_all(Buffer *text, const char *old, const char *replacement) {
    Buffer result = {0};
    const char *rest = buffer_text(text);
    for (const char *found; *old && (found = strstr(rest, old)); rest = found + strlen(old))
        buffer_printf(&result, "%.*s%s", (int)(found - rest), rest, replacement);
    buffer_printf(&result, "%s", rest);
    buffer_free(text);
    *text = result;
}

// The linker's messages, with the names that the user knows.
static void explain_failure(TempDir *tempdir, const CcOptions *options, const Words *objects,
                            const char *messages, Error *error) {
    Buffer text = {0};
    if (file_read(messages, MAX_SOURCE_BYTES, &text, error)) {
        for (size_t i = 0; i < words_count(objects); i++)
            replace_all(&text, words_at(objects, i), words_at(&options->inputs, i));
        replace_all(&text, tempdir_text(tempdir, "%s/", tempdir->runtime), "");
        if (text.size) text.size--; // the last newline
        if (strstr(buffer_text(&text), "libnop.a(main_plain.o): undefined symbol: "))
            error_format(error, "the program has no function 'int main(void)' or 'int main(int, char **)'");
        else
            error_format(error, "cannot link the program:\n%s", buffer_text(&text));
    }
    buffer_free(&text);
}

// The linker's stack is never used, since frames lie on the NOP's: it only keeps the data away from address
// 0.
bool toolchain_link(TempDir *tempdir, const CcOptions *options, const Words *objects, bool with_child,
                    LinkProduct product, Buffer *result, Error *error) {
    const char *module_path = tempdir_text(tempdir, "%s/program.wasm", tempdir->directory);
    const char *map_path = tempdir_text(tempdir, "%s/program.map", tempdir->directory);
    const char *messages = tempdir_text(tempdir, "%s/messages", tempdir->directory);
    const char *const flags[] = {"--no-entry",
                                 "--export=__nop_main",
                                 "--export=__heap_base",
                                 "--export=__wasm_call_ctors",
                                 "--fatal-warnings",
                                 "--threads=1",
                                 "--stack-first",
                                 "-z",
                                 tempdir_text(tempdir, "stack-size=%d", NULL_BYTES),
                                 "-Map",
                                 map_path,
                                 "-o",
                                 module_path};
    Words arguments = {0};
    add_all(&arguments, flags, COUNT_OF(flags));
    if (with_child) words_add(&arguments, "--export=__nop_child");
    // The map leaves out data that starts as zero, unless the memory is not the module's own.
    if (product == LINK_MAP) words_add(&arguments, "--import-memory");
    for (size_t i = 0; i < words_count(objects); i++)
        words_add(&arguments, as_operand(tempdir, words_at(objects, i)));
    add_flags(&arguments, &options->linker_flags);
    words_add(&arguments, tempdir_text(tempdir, "%s/libnop.a", tempdir->runtime));
    result->size = 0;
    if (tempdir_run(tempdir, TOOL_LINKER, &arguments, messages, error))
        return file_read(product == LINK_MAP ? map_path : module_path, WASM_MAX_FILE_BYTES, result, error);
    if (!error->message[0]) explain_failure(tempdir, options, objects, messages, error);
    return false;
}
