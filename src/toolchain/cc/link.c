#include "toolchain/cc/link.h"

#include "support/os/file.h"
#include "toolchain/cc/tools.h"
#include "toolchain/wasm/read/module.h"

// The linker's stack is never used, since frames lie on the NOP's: it only keeps the data away from address
// 0.
static void add_arguments(const Link *link, const char *output, Words *arguments) {
    TempDir *tempdir = link->tempdir;
    WORDS_ADD(arguments, "--no-entry", "--export=__nop_main", "--export=__heap_base",
              "--export=__wasm_call_ctors", "--export-if-defined=main",
              "--export-if-defined=__main_argc_argv", "--emit-relocs", "--threads=1", "--stack-first", "-z");
    words_add(arguments, tempdir_text(tempdir, "stack-size=%d", FIRST_STATIC_ADDRESS));
    WORDS_ADD(arguments, "-o", output);
    for (size_t i = 0; i < words_count(&link->exports); i++)
        words_add(arguments, tempdir_text(tempdir, "--export=%s", words_at(&link->exports, i)));
    if (link->keeps_variables) words_add(arguments, "--export-dynamic");
    if (link->options->checks_heap) words_add(arguments, "--undefined=__nop_checked_heap");
    for (size_t i = 0; i < words_count(&link->objects); i++)
        words_add(arguments, path_as_operand(tempdir, words_at(&link->objects, i)));
    words_append(arguments, &link->options->linker_flags);
    words_add(arguments, tempdir_text(tempdir, "%s/libnop.a", tempdir->runtime));
    arguments->failed |= link->objects.failed || link->exports.failed;
}

static bool link_once(Link *link, const char *output, Error *error) {
    Words arguments = {0};
    Buffer messages = {0}, explanation = {0};
    add_arguments(link, output, &arguments);
    bool done = tool_run(link->tempdir, TOOL_LINKER, &arguments, &messages, error);
    if (done || !error->message[0]) link_explain(link, buffer_text(&messages), &explanation);
    if (explanation.size || (!done && !error->message[0]))
        done = FAIL(error, "cannot link the program:%s", buffer_text(&explanation));
    buffer_free(&messages);
    buffer_free(&explanation);
    return done;
}

bool link_module(Link *link, Buffer *module, Error *error) {
    const char *output = tempdir_text(link->tempdir, "%s/program.wasm", link->tempdir->directory);
    size_t exports = words_count(&link->exports);
    module->size = 0;
    return link_once(link, output, error) &&
           (words_count(&link->exports) == exports || link_once(link, output, error)) &&
           file_read(output, WASM_MAX_FILE_BYTES, module, error);
}
