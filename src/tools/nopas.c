// nopas: assembly source to an image, its symbols and a listing.
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/file.h"
#include "support/output.h"
#include "toolchain/asm/assembler.h"

enum { STATUS_FAILED = 1, STATUS_USAGE = 2, GO_ON = -1 };

static const char usage[] =
    "Usage: nopas [OPTION]... SOURCE.s\n"
    "Assemble SOURCE.s into an image for 'nopsim --init', with a symbol file beside it.\n"
    "\n"
    "  -o, --output FILE      the image (default: SOURCE.nop)\n"
    "  -I, --include-dir DIR  look for included files in DIR too\n"
    "  -l, --listing FILE     also write a listing\n"
    "  -h, --help             show this help\n"
    "      --version          show the version\n"
    "\n"
    "A file named - is standard input or output. 'man nopas' sums up the language.\n";

typedef struct AsOptions {
    const char *source, *output, *listing;
    Buffer directories; // of const char *
} AsOptions;

static int refuse(const char *reason) {
    if (reason) fprintf(stderr, "nopas: %s\n", reason);
    fputs("Try 'nopas --help'.\n", stderr);
    return STATUS_USAGE;
}

static int parse_arguments(int argc, char **argv, AsOptions *command) {
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'},  {"include-dir", required_argument, NULL, 'I'},
        {"listing", required_argument, NULL, 'l'}, {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},       {0}};
    for (int option; (option = getopt_long(argc, argv, "o:I:l:h", options, NULL)) != -1;) {
        switch (option) {
        case 'o': command->output = optarg; break;
        case 'l': command->listing = optarg; break;
        case 'I': buffer_append(&command->directories, &optarg, sizeof optarg); break;
        case 'h': return fputs(usage, stdout) < 0;
        case 'V': return puts("nopas " NOPSIM_VERSION) < 0;
        default: return refuse(NULL);
        }
    }
    if (optind == argc) return refuse("no source file given");
    if (optind + 1 < argc) return refuse("give one source file; it can .include others");
    bool piped = strcmp(argv[optind], "-") == 0;
    command->source = piped ? "/dev/stdin" : argv[optind];
    return piped && !command->output ? refuse("source from standard input needs -o") : GO_ON;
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

static bool write_image(const char *output, const Assembly *assembly, Error *error) {
    if (!output_is_standard(output)) return assembly_write(output, assembly, error);
    Buffer bytes = {0};
    image_encode(&assembly->image, &bytes);
    bool done = output_write(output, &bytes, error);
    buffer_free(&bytes);
    return done;
}

static bool assemble(const AsOptions *command, Error *error) {
    Buffer listing = {0};
    AssemblyOptions options = {.include_directories = command->directories.data,
                               .include_count = BUFFER_COUNT(&command->directories, const char *),
                               .listing = command->listing ? &listing : NULL};
    Assembly assembly;
    bool done = assemble_file(command->source, &options, &assembly, error) &&
                (!command->listing || check_listing(command, &assembly, error)) &&
                write_image(command->output, &assembly, error) &&
                (!command->listing || output_write(command->listing, &listing, error));
    assembly_free(&assembly);
    buffer_free(&listing);
    return done;
}

int main(int argc, char **argv) {
    AsOptions command = {0};
    Buffer output = {0};
    Error error;
    int status = parse_arguments(argc, argv, &command);
    if (status == GO_ON) {
        if (!command.output) command.output = default_output(command.source, &output);
        status = assemble(&command, &error) ? EXIT_SUCCESS : STATUS_FAILED;
        if (status == STATUS_FAILED) fprintf(stderr, "%s\n", error.message);
    }
    buffer_free(&output);
    buffer_free(&command.directories);
    return status;
}
