#include "toolchain/asm/assembler.h"

#include <string.h>

#include "support/os/file.h"
#include "toolchain/asm/program.h"

static Program program_create(const AssemblyOptions *options, Error *error) {
    return (Program){.options = options ? *options : (AssemblyOptions){0}, .error = error};
}

static void program_free(Program *program) {
    for (uint32_t i = 0; i < BUFFER_COUNT(&program->sources, Source); i++) {
        buffer_free(&program_source(program, i)->text);
        buffer_free(&program_source(program, i)->tokens);
    }
    Buffer *buffers[] = {&program->sources,     &program->expansions, &program->macros,   &program->nodes,
                         &program->definitions, &program->constants,  &program->variables};
    for (size_t i = 0; i < COUNT_OF(buffers); i++) buffer_free(buffers[i]);
    for (size_t i = 0; i < SECTIONS; i++) buffer_free(&program->sections[i]);
    intern_free(&program->strings);
    intern_free(&program->names);
    intern_free(&program->macro_names);
}

// Runs the stages if the first source could be added, and frees the program.
static bool finish(Program *program, bool has_source, Assembly *assembly) {
    Buffer *listing = program->options.listing;
    *assembly = (Assembly){0};
    bool done = has_source && program_parse(program) && program_resolve(program) &&
                program_lay_out(program) && program_emit(program, assembly) &&
                (!listing || program_list(program, &assembly->image, listing));
    assembly->inputs = program->inputs;
    program_free(program);
    if (!done) assembly_free(assembly);
    return done;
}

bool assemble_file(const char *path, const AssemblyOptions *options, Assembly *assembly, Error *error) {
    Program program = program_create(options, error);
    return finish(&program, source_read(&program, path), assembly);
}

bool assemble_text(const char *name, const char *text, size_t size, const AssemblyOptions *options,
                   Assembly *assembly, Error *error) {
    Program program = program_create(options, error);
    return finish(&program, source_add(&program, name, text, size), assembly);
}

bool assembly_check_output(const char *path, const Assembly *assembly, Error *error) {
    for (uint32_t i = 0; !file_is_stream(path) && i < intern_count(&assembly->inputs); i++)
        if (file_is_same(path, intern_text(&assembly->inputs, i)))
            return FAIL(error, "%s: will not overwrite a source file", path);
    return file_check_writable(path, error);
}

bool assembly_write(const char *path, const Assembly *assembly, Error *error) {
    if (!assembly_check_output(path, assembly, error)) return false;
    if (file_is_stream(path)) return image_write(path, &assembly->image, error);
    Buffer beside = {0}, text = {0};
    bool done =
        (symbols_path_beside(path, &beside) && symbols_encode(assembly->symbols, &assembly->image, &text)) ||
        FAIL(error, "%s: out of memory", path);
    done = done && assembly_check_output(buffer_text(&beside), assembly, error) &&
           image_write(path, &assembly->image, error) &&
           file_write(buffer_text(&beside), text.data, text.size, error);
    buffer_free(&beside);
    buffer_free(&text);
    return done;
}

void assembly_free(Assembly *assembly) {
    image_free(&assembly->image);
    symbols_free(assembly->symbols);
    intern_free(&assembly->inputs);
    buffer_free(&assembly->marks);
    *assembly = (Assembly){0};
}
