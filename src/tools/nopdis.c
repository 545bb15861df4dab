// nopdis: an image to assembly source.
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/file.h"
#include "support/output.h"
#include "toolchain/asm/disassembler.h"

enum { STATUS_FAILED = 1, STATUS_USAGE = 2 };

static const char usage[] = "Usage: nopdis [OPTION]... IMAGE.nop\n"
                            "Print source that nopas assembles back to the same image.\n"
                            "Labels come from IMAGE.sym, if there is one.\n"
                            "\n"
                            "  -o, --output FILE  write the source there\n"
                            "  -h, --help         show this help\n"
                            "      --version      show the version\n"
                            "\n"
                            "A file named - is standard input or output.\n";

static int refuse(const char *reason) {
    if (reason) fprintf(stderr, "nopdis: %s\n", reason);
    fputs("Try 'nopdis --help'.\n", stderr);
    return STATUS_USAGE;
}

static bool check_output(const char *output, const char *input, Error *error) {
    Buffer symbols = {0};
    symbols_path_beside(input, &symbols);
    bool is_input = file_is_same(output, input) || file_is_same(output, buffer_text(&symbols));
    buffer_free(&symbols);
    return !is_input || FAIL(error, "%s: will not overwrite an input file", output);
}

static bool convert(const char *input, const char *output, Error *error) {
    Image image;
    Symbols *symbols;
    if (!check_output(output, input, error) || !image_read(input, &image, error)) return false;
    if (!symbols_read_beside(input, &image, &symbols, error))
        fprintf(stderr, "nopdis: warning: %s; going on without it\n", error->message);
    Buffer source = {0};
    bool done = disassemble(&image, symbols, &source) ? output_write(output, &source, error)
                                                      : FAIL(error, "out of memory");
    buffer_free(&source);
    symbols_free(symbols);
    image_free(&image);
    return done;
}

int main(int argc, char **argv) {
    static const struct option options[] = {{"output", required_argument, NULL, 'o'},
                                            {"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'V'},
                                            {0}};
    const char *output = "-";
    for (int option; (option = getopt_long(argc, argv, "o:h", options, NULL)) != -1;) {
        switch (option) {
        case 'o': output = optarg; break;
        case 'h': return fputs(usage, stdout) < 0;
        case 'V': return puts("nopdis " NOPSIM_VERSION) < 0;
        default: return refuse(NULL);
        }
    }
    if (optind + 1 != argc) return refuse(optind == argc ? "no image given" : "give only one image");
    Error error;
    if (convert(strcmp(argv[optind], "-") == 0 ? "/dev/stdin" : argv[optind], output, &error))
        return EXIT_SUCCESS;
    fprintf(stderr, "nopdis: %s\n", error.message);
    return STATUS_FAILED;
}
