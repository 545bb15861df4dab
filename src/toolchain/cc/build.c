#include "toolchain/cc/build.h"

#include <inttypes.h>
#include <string.h>

#include "support/os/file.h"
#include "support/os/output.h"
#include "toolchain/cc/compile.h"
#include "toolchain/cc/link.h"
#include "toolchain/cc/sizes.h"
#include "toolchain/wasm/read/module.h"
#include "toolchain/wasm/read/object.h"

// The way from object files, or a linked module, to an image.
typedef struct Build {
    TempDir *tempdir;
    const CcOptions *options;
    const char *output;
    Link link; // has no objects if the module was given
    Buffer module;
    Runtime runtime;
    TranslateInput input;
    Translation translation;
    Assembly assembly;
} Build;

static bool is_source(const CcOptions *options, const char *path) {
    return options->takes_any_source || file_has_suffix(path, ".c") || file_has_suffix(path, ".i") ||
           !strcmp(path, "-");
}

// By default an output goes to the current directory, named after its input.
static const char *output_for(TempDir *tempdir, const CcOptions *options, const char *input) {
    static const char *const suffixes[] = {[GOAL_IMAGE] = "nop", [GOAL_ASSEMBLY] = "s", [GOAL_OBJECTS] = "o"};
    if (options->output || options->goal > GOAL_OBJECTS) return options->output ? options->output : "-";
    const char *base = strcmp(input, "-") ? file_base_name(input) : "a";
    return tempdir_text(tempdir, "%s.%s", path_stem(tempdir, base), suffixes[options->goal]);
}

static bool check_output(const CcOptions *options, const char *output, Error *error) {
    if (output_is_standard(output)) return true;
    for (size_t i = 0; i < words_count(&options->inputs); i++)
        if (file_is_same(output, words_at(&options->inputs, i)))
            return FAIL(error, "%s: the output would overwrite an input", output);
    if (file_has_suffix(output, ".c") || file_has_suffix(output, ".h"))
        return FAIL(error, "%s: the output would take the name of a C source", output);
    return file_check_writable(output, error);
}

static bool compile_alone(TempDir *tempdir, const CcOptions *options, const char *source, Error *error) {
    const char *output = output_for(tempdir, options, source),
               *result = tempdir_text(tempdir, "%s/result", tempdir->directory);
    if (options->goal == GOAL_OBJECTS && !is_source(options, source))
        return FAIL(error, "%s: -c takes only C sources (.c)", source);
    if (options->goal == GOAL_CHECK)
        return compile_source(tempdir, options, source, result,
                              tempdir_text(tempdir, "%s.o", path_stem(tempdir, file_base_name(source))),
                              error);
    Buffer contents = {0};
    bool done = check_output(options, output, error) &&
                compile_source(tempdir, options, source, result, output, error) &&
                file_read(result, WASM_MAX_FILE_BYTES, &contents, error) &&
                output_write(output, &contents, error);
    buffer_free(&contents);
    return done;
}

static bool take_module(Build *build, const char *path, Error *error) {
    build->module.size = 0;
    if (!file_read(path, WASM_MAX_FILE_BYTES, &build->module, error)) return false;
    if (wasm_is_object(&build->module)) {
        words_add(&build->link.objects, path);
        return true;
    }
    if (!file_has_suffix(path, ".wasm")) return FAIL(error, "%s: not an object file from nopcc -c", path);
    return words_count(&build->options->inputs) == 1 ||
           FAIL(error, "%s: a module that is no object file cannot be linked with other inputs", path);
}

static bool take_input(Build *build, size_t index, Error *error) {
    const char *path = words_at(&build->options->inputs, index);
    if (file_has_suffix(path, ".wasm") || file_has_suffix(path, ".o")) return take_module(build, path, error);
    if (file_has_suffix(path, ".a")) {
        words_add(&build->link.objects, path);
        return true;
    }
    if (!is_source(build->options, path))
        return FAIL(error, "%s: %s", path,
                    file_has_suffix(path, ".s") ? "assembly is for nopas"
                                                : "an input must end in .c, .o, .a or .wasm");
    const char *object = tempdir_text(build->tempdir, "%s/%zu.o", build->tempdir->directory, index);
    words_add(&build->link.objects, object);
    return compile_source(build->tempdir, build->options, path, object, build->output, error);
}

static bool link_objects(Build *build, Error *error) {
    if (build->link.objects.failed) return FAIL(error, "out of memory");
    return !build->link.objects.size || link_module(&build->link, &build->module, error);
}

static bool translate(Build *build, Error *error) {
    translation_free(&build->translation);
    return wasm_translate(&build->input, &build->translation, error);
}

// Only a program that turns out to spawn is linked with the entry for children, and all that this brings.
static bool link_and_translate(Build *build, Error *error) {
    if (!link_objects(build, error) || !translate(build, error)) return false;
    if (!build->translation.lacks_child) return true;
    words_add(&build->link.exports, "__nop_child");
    return link_objects(build, error) && translate(build, error);
}

static bool assemble(Build *build, Error *error) {
    const Buffer *text = &build->translation.assembly;
    assembly_free(&build->assembly);
    if (!assemble_text("the translated program", text->data, text->size,
                       &(AssemblyOptions){.allow_oversize = true}, &build->assembly, error))
        return false;
    if (build->translation.symbols) {
        symbols_free(build->assembly.symbols);
        build->assembly.symbols = build->translation.symbols;
        build->translation.symbols = NULL;
    }
    return true;
}

static bool fits(const Build *build) {
    return sizes_total(&build->translation, &build->assembly) <= UNIT_BYTES;
}

// Each try makes less code than the one before.
static bool make_fit(Build *build, Error *error) {
    while (!fits(build) && build->input.preference != FOR_SIZE) {
        build->input.preference = build->input.preference == FOR_SPEED ? FOR_BALANCE : FOR_SIZE;
        if (!translate(build, error) || !assemble(build, error)) return false;
    }
    if (fits(build)) return true;
    uint64_t total = sizes_total(&build->translation, &build->assembly);
    Buffer sizes = {0};
    sizes_describe(&build->translation, &build->assembly, &sizes);
    error_format(error,
                 "the program does not fit: it needs %" PRIu64 " bytes, %" PRIu64
                 " more than the %d of a unit\n%s",
                 total, total - UNIT_BYTES, UNIT_BYTES, buffer_text(&sizes));
    buffer_free(&sizes);
    return false;
}

static bool try_to_make_image(Build *build, bool keeps_variables, Error *error) {
    build->link.keeps_variables = keeps_variables;
    build->input.preference = build->options->preference;
    return link_and_translate(build, error) && assemble(build, error) && make_fit(build, error);
}

// A variable that is kept only for the debugger may refer to what nothing defines, or take the last room.
static bool make_image(Build *build, Error *error) {
    Error ignored = {0};
    return (build->link.objects.size && try_to_make_image(build, true, &ignored)) ||
           try_to_make_image(build, false, error);
}

static bool write_result(const Build *build, Error *error) {
    if (build->options->goal == GOAL_ASSEMBLY)
        return output_write(build->output, &build->translation.assembly, error);
    return assembly_write(build->output, &build->assembly, error);
}

static bool build_program(Build *build, Buffer *report, Error *error) {
    const CcOptions *options = build->options;
    if (!check_output(options, build->output, error)) return false;
    for (size_t i = 0; i < words_count(&options->inputs); i++)
        if (!take_input(build, i, error)) return false;
    if (!runtime_read(build->tempdir->runtime, &build->runtime, error) || !make_image(build, error))
        return false;
    if (options->shows_sizes) {
        sizes_describe(&build->translation, &build->assembly, report);
        buffer_printf(report,
                      "\n%" PRIu64 " of a unit's %d bytes are left for the heap and for other processes\n",
                      UNIT_BYTES - sizes_total(&build->translation, &build->assembly), UNIT_BYTES);
    }
    return write_result(build, error);
}

bool build(TempDir *tempdir, const CcOptions *options, Buffer *report, Error *error) {
    if (options->goal >= GOAL_OBJECTS) {
        for (size_t i = 0; i < words_count(&options->inputs); i++)
            if (!compile_alone(tempdir, options, words_at(&options->inputs, i), error)) return false;
        return true;
    }
    const char *first = words_at(&options->inputs, 0);
    Build state = {.tempdir = tempdir, .options = options, .output = output_for(tempdir, options, first)};
    state.input = (TranslateInput){.path = first,
                                   .module = &state.module,
                                   .runtime = &state.runtime,
                                   .stack_bytes = options->stack_bytes};
    state.link = (Link){.tempdir = tempdir, .options = options};
    bool done = build_program(&state, report, error);

    buffer_free(&state.link.objects);
    buffer_free(&state.link.exports);
    buffer_free(&state.module);
    runtime_free(&state.runtime);
    translation_free(&state.translation);
    assembly_free(&state.assembly);
    return done;
}
