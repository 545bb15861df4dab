#include "toolchain/cc/compile.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/os/file.h"
#include "toolchain/cc/encoding.h"
#include "toolchain/cc/tools.h"
#include "toolchain/wasm/debug/llvm_text.h"
#include "toolchain/wasm/read/module.h"
#include "toolchain/wasm/read/object.h"

typedef struct Compilation {
    TempDir *tempdir;
    const CcOptions *options;
    const char *source, *result, *final_name;
    Recodings recodings;
    Buffer messages; // of the last run
} Compilation;

static void add_common_flags(const Compilation *job, Words *arguments) {
    // Left alone, the optimiser would make anything of a division by zero. It is to fault.
    WORDS_ADD(arguments, NOPCC_TARGET_FLAGS, "-Os", "-fmath-errno", "-nostdlibinc", "-xc",
              "-Wno-invalid-source-encoding", "-fsanitize=integer-divide-by-zero",
              "-fsanitize-minimal-runtime", "-fno-sanitize-recover=all");
    // The library's formats are those of ISO C.
    WORDS_ADD(arguments, "-Wformat-non-iso", "-Wno-error=format-non-iso");
    words_append(arguments, &job->options->compiler_flags);
    words_append(arguments, &job->recodings.flags);
    WORDS_ADD(arguments, "-isystem", tempdir_text(job->tempdir, "%s/include", job->tempdir->runtime));
}

static void add_dependency_flags(const Compilation *job, Words *arguments) {
    const CcOptions *options = job->options;
    if (options->writes_dependencies && !options->names_dependency_file)
        WORDS_ADD(arguments, "-MF",
                  tempdir_text(job->tempdir, "%s.d", path_stem(job->tempdir, job->final_name)));
    if (options->writes_dependencies && !options->names_dependency_target)
        WORDS_ADD(arguments, "-MQ", job->final_name);
}

static bool run_clang(Compilation *job, Words *arguments, Error *error) {
    words_add(arguments, path_as_operand(job->tempdir, job->source));
    if (!strcmp(job->source, "-")) lseek(STDIN_FILENO, 0, SEEK_SET); // see recode_source
    return tool_run(job->tempdir, TOOL_CLANG, arguments, &job->messages, error);
}

// Code is compiled in two steps, between which llvm_text.h makes its edits.
static bool takes_two_steps(const CcOptions *options) {
    return options->goal <= GOAL_OBJECTS;
}

static bool edit_llvm_text(const CcOptions *options, const char *path, Words *arguments, Error *error) {
    enum { MAX_TEXT_BYTES = 1 << 30 };
    Buffer text = {0};
    bool done = file_read(path, MAX_TEXT_BYTES, &text, error) &&
                ((llvm_annotate_unchanging(&text) &&
                  (options->preference == FOR_SIZE || llvm_keep_variables(&text))) ||
                 FAIL(error, "out of memory")) &&
                file_write(path, text.data, text.size, error);
    if (llvm_describes_variables(&text)) WORDS_ADD(arguments, "-mllvm", LLVM_DUMP_OPTION);
    buffer_free(&text);
    return done;
}

static bool take_second_step(Compilation *job, const char *path, Error *error) {
    Words arguments = {0};
    Buffer messages = {0};
    if (!edit_llvm_text(job->options, path, &arguments, error)) {
        buffer_free(&arguments);
        return false;
    }
    add_common_flags(job, &arguments);
    WORDS_ADD(&arguments, "-Qunused-arguments", "-c", "-o", job->result, "-xir", path);
    bool done = tool_run(job->tempdir, TOOL_CLANG, &arguments, &messages, error);
    done &= llvm_note_misplaced(&messages, done ? job->result : NULL, error);
    buffer_append(&job->messages, messages.data, messages.size);
    buffer_free(&messages);
    return done;
}

static bool attempt(Compilation *job, Error *error) {
    Words arguments = {0};
    if (isatty(STDERR_FILENO)) words_add(&arguments, "-fcolor-diagnostics");
    add_common_flags(job, &arguments);
    add_dependency_flags(job, &arguments);
    if (takes_two_steps(job->options)) {
        const char *path = tempdir_text(job->tempdir, "%s.ll", job->result);
        WORDS_ADD(&arguments, "-S", "-emit-llvm", "-Xclang", "-disable-llvm-passes", "-o", path);
        return run_clang(job, &arguments, error) && take_second_step(job, path, error);
    }
    if (job->options->goal == GOAL_CHECK)
        words_add(&arguments, "-fsyntax-only");
    else
        WORDS_ADD(&arguments, job->options->goal == GOAL_PREPROCESSED ? "-E" : "-c", "-o", job->result);
    return run_clang(job, &arguments, error);
}

// A header that clang cannot read hides those that it includes, so this takes a round for each level.
static bool recode_headers(Compilation *job) {
    size_t before = words_count(&job->recodings.flags), known;
    Buffer messages = job->messages;
    job->messages = (Buffer){0};
    do {
        Words arguments = {0};
        Error ignored; // the compilation proper reports what is wrong
        known = words_count(&job->recodings.flags);
        add_common_flags(job, &arguments);
        WORDS_ADD(&arguments, "-E", "-H", "-fno-color-diagnostics", "-ferror-limit=0", "-o", job->result,
                  "-MD", "-MF", tempdir_text(job->tempdir, "%s.d", job->result));
        run_clang(job, &arguments, &ignored);
        recode_named_headers(job->tempdir, &job->recodings, buffer_text(&job->messages));
    } while (words_count(&job->recodings.flags) > known);
    buffer_free(&job->messages);
    job->messages = messages;
    return known > before;
}

static bool mark_unoptimised(const char *path, Error *error) {
    Buffer object = {0};
    bool done = file_read(path, WASM_MAX_FILE_BYTES, &object, error) &&
                wasm_mark_unoptimised(&object, error) && file_write(path, object.data, object.size, error);
    buffer_free(&object);
    return done;
}

bool compile_source(TempDir *tempdir, const CcOptions *options, const char *source, const char *result,
                    const char *final_name, Error *error) {
    Compilation job = {
        .tempdir = tempdir, .options = options, .source = source, .result = result, .final_name = final_name};
    bool done =
        recode_source(tempdir, &job.recodings, source, error) &&
        (attempt(&job, error) || (!error->message[0] && recode_headers(&job) && attempt(&job, error)));
    fputs(buffer_text(&job.messages), stderr);
    buffer_free(&job.messages);
    recodings_free(&job.recodings);
    return done &&
           (!options->is_unoptimised || options->goal > GOAL_OBJECTS || mark_unoptimised(result, error));
}
