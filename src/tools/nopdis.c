// nopdis: an image to assembly source.
#include <stdlib.h>
#include <string.h>

#include "support/os/file.h"
#include "support/os/output.h"
#include "support/tool.h"
#include "toolchain/asm/disassembler.h"

static bool set_output(void *target, const char *value, UNUSED Error *error) {
    *(const char **)target = value;
    return true;
}

static const Option option_table[] = {
    {"output", 'o', VALUE_REQUIRED, "FILE", set_output, "write the source there"},
    {0},
};

static const ToolSyntax syntax = {
    "nopdis",
    "Usage: nopdis [OPTION]... IMAGE.nop\n"
    "Print source that nopas assembles back to the same image.\n"
    "Labels come from IMAGE.sym, if there is one.\n",
    "A file named - is standard input or output.\n",
    option_table,
};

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
    if (!symbols_read_beside(input, &image, &symbols, error)) {
        Error warning;
        error_format(&warning, "warning: %s; going on without it", error->message);
        tool_complain("nopdis", &warning);
    }
    Buffer source = {0};
    bool done = disassemble(&image, symbols, &source) ? output_write(output, &source, error)
                                                      : FAIL(error, "out of memory");
    buffer_free(&source);
    symbols_free(symbols);
    image_free(&image);
    return done;
}

static int run(const Buffer *operands, const char *output) {
    size_t count = BUFFER_COUNT(operands, const char *);
    if (count != 1) return tool_refuse("nopdis", count ? "give only one image" : "no image given");
    const char *input = *(const char **)operands->data;
    Error error;
    return convert(strcmp(input, "-") == 0 ? "/dev/stdin" : input, output, &error)
               ? EXIT_SUCCESS
               : tool_complain("nopdis", &error);
}

int main(int argc, char **argv) {
    const char *output = "-";
    Buffer operands = {0};
    int status = tool_parse(&syntax, argv + (argc > 0), (void *)&output, &operands);
    if (status == TOOL_GO_ON) status = run(&operands, output);
    buffer_free(&operands);
    return status;
}
