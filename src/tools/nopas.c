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

typedef struct Request {
    const char *source, *output, *listing;
    Buffer directories; // of const char *
} Request;

static int refuse(const char *reason) {
    if (reason) fprintf(stderr, "nopas: %s\n", reason);
    fputs("Try 'nopas --help'.\n", stderr);
    return STATUS_USAGE;
}

static int parse_arguments(int argc, char **argv, Request *request) {
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'},  {"include-dir", required_argument, NULL, 'I'},
        {"listing", required_argument, NULL, 'l'}, {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},       {0}};
    for (int option; (option = getopt_long(argc, argv, "o:I:l:h", options, NULL)) != -1;) {
        switch (option) {
        case 'o': request->output = optarg; break;
        case 'l': request->listing = optarg; break;
        case 'I': buffer_append(&request->directories, &optarg, sizeof optarg); break;
        case 'h': return fputs(usage, stdout) < 0;
        case 'V': return puts("nopas " NOPSIM_VERSION) < 0;
        default: return refuse(NULL);
        }
    }
    if (optind == argc) return refuse("no source file given");
    if (optind + 1 < argc) return refuse("give one source file; it can .include others");
    bool piped = strcmp(argv[optind], "-") == 0;
    request->source = piped ? "/dev/stdin" : argv[optind];
    return piped && !request->output ? refuse("source from standard input needs -o") : GO_ON;
}

// x.nop for x.s; a source that is itself named x.nop is then refused as its own output.
static const char *default_output(const char *source, Buffer *path) {
    buffer_printf(path, "%.*s.nop", (int)file_stem_length(source), source);
    return buffer_text(path);
}

static bool check_listing(const Request *request, const Assembly *assembly, Error *error) {
    Buffer symbols = {0};
    symbols_path_beside(request->output, &symbols);
    bool taken = output_collides(request->listing, request->output) ||
                 output_collides(request->listing, buffer_text(&symbols));
    buffer_free(&symbols);
    if (taken) return FAIL(error, "%s: the listing needs a file of its own", request->listing);
    return output_is_standard(request->listing) || assembly_check_output(request->listing, assembly, error);
}

static bool write_image(const char *output, const Assembly *assembly, Error *error) {
    if (!output_is_standard(output)) return assembly_write(output, assembly, error);
    Buffer bytes = {0};
    image_encode(&assembly->image, &bytes);
    bool done = output_write(output, &bytes, error);
    buffer_free(&bytes);
    return done;
}

static bool assemble(const Request *request, Error *error) {
    Buffer listing = {0};
    AssemblyOptions options = {.include_directories = request->directories.data,
                               .include_count = BUFFER_COUNT(&request->directories, const char *),
                               .listing = request->listing ? &listing : NULL};
    Assembly assembly;
    bool done = assemble_file(request->source, &options, &assembly, error) &&
                (!request->listing || check_listing(request, &assembly, error)) &&
                write_image(request->output, &assembly, error) &&
                (!request->listing || output_write(request->listing, &listing, error));
    assembly_free(&assembly);
    buffer_free(&listing);
    return done;
}

int main(int argc, char **argv) {
    Request request = {0};
    Buffer output = {0};
    Error error;
    int status = parse_arguments(argc, argv, &request);
    if (status == GO_ON) {
        if (!request.output) request.output = default_output(request.source, &output);
        status = assemble(&request, &error) ? EXIT_SUCCESS : STATUS_FAILED;
        if (status == STATUS_FAILED) fprintf(stderr, "%s\n", error.message);
    }
    buffer_free(&output);
    buffer_free(&request.directories);
    return status;
}
