// nopas: assembly source to an image, its symbols and a listing.
#include <stdlib.h>
#include <string.h>

#include "support/os/file.h"
#include "support/os/output.h"
#include "support/tool.h"
#include "toolchain/asm/assembler.h"

typedef struct AsOptions {
    const char *source, *output, *listing;
    Buffer directories; // of const char *
} AsOptions;

static bool set_output(void *target, const char *value, UNUSED Error *error) {
    ((AsOptions *)target)->output = value;
    return true;
}

static bool set_listing(void *target, const char *value, UNUSED Error *error) {
    ((AsOptions *)target)->listing = value;
    return true;
}

static bool add_directory(void *target, const char *value, Error *error) {
    return buffer_append(&((AsOptions *)target)->directories, (const void *)&value, sizeof value) ||
           FAIL(error, "out of memory");
}

static const Option option_table[] = {
    {"output", 'o', VALUE_REQUIRED, "FILE", set_output, "the image (default: SOURCE.nop)"},
    {"include-dir", 'I', VALUE_REQUIRED, "DIR", add_directory, "look for included files in DIR too"},
    {"listing", 'l', VALUE_REQUIRED, "FILE", set_listing, "also write a listing"},
    {0},
};

static const ToolSyntax syntax = {
    "nopas",
    "Usage: nopas [OPTION]... SOURCE.s\n"
    "Assemble SOURCE.s into an image for 'nopsim --init', with a symbol file beside it.\n",
    "A file named - is standard input or output. 'man nopas' sums up the language.\n",
    option_table,
};

static int take_source(const Buffer *operands, AsOptions *command) {
    size_t count = BUFFER_COUNT(operands, const char *);
    if (count != 1)
        return tool_refuse("nopas",
                           count ? "give one source file; it can .include others" : "no source file given");
    const char *source = *(const char **)operands->data;
    bool piped = strcmp(source, "-") == 0;
    command->source = piped ? "/dev/stdin" : source;
    return piped && !command->output ? tool_refuse("nopas", "source from standard input needs -o")
                                     : TOOL_GO_ON;
}

// x.nop for x.s; a source that is itself named x.nop is then refused as its own output.
static const char *default_output(const char *source, Buffer *path) {
    buffer_printf(path, "%.*s.nop", (int)file_stem_length(source), source);
    return buffer_text(path);
}

static bool check_listing(const AsOptions *command, const Assembly *assembly, Error *error) {
    Buffer symbols = {0};
    symbols_path_beside(command->output, &symbols);
    bool taken = output_collides(command->listing, command->output) ||
                 output_collides(command->listing, buffer_text(&symbols));
    buffer_free(&symbols);
    if (taken) return FAIL(error, "%s: the listing needs a file of its own", command->listing);
    return output_is_standard(command->listing) || assembly_check_output(command->listing, assembly, error);
}

static bool assemble(const AsOptions *command, Error *error) {
    Buffer listing = {0};
    AssemblyOptions options = {.include_directories = command->directories.data,
                               .include_count = BUFFER_COUNT(&command->directories, const char *),
                               .listing = command->listing ? &listing : NULL};
    Assembly assembly;
    bool done = assemble_file(command->source, &options, &assembly, error) &&
                (!command->listing || check_listing(command, &assembly, error)) &&
                assembly_write(command->output, &assembly, error) &&
                (!command->listing || output_write(command->listing, &listing, error));
    assembly_free(&assembly);
    buffer_free(&listing);
    return done;
}

int main(int argc, char **argv) {
    AsOptions command = {0};
    Buffer operands = {0}, output = {0};
    Error error;
    int status = tool_parse(&syntax, argv + (argc > 0), &command, &operands);
    if (status == TOOL_GO_ON) status = take_source(&operands, &command);
    if (status == TOOL_GO_ON) {
        if (!command.output) command.output = default_output(command.source, &output);
        status = assemble(&command, &error) ? EXIT_SUCCESS : tool_complain(NULL, &error);
    }
    buffer_free(&operands);
    buffer_free(&output);
    buffer_free(&command.directories);
    return status;
}
