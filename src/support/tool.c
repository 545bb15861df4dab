#include "support/tool.h"

#include <string.h>
#include <unistd.h>

#include "support/os/descriptor.h"
#include "support/os/output.h"
#include "support/text.h"

static void say(const char *name, const char *message, bool points_to_help) {
    Buffer text = {0};
    if (name) buffer_printf(&text, "%s: ", name);
    text_append_printable(&text, message, strlen(message));
    buffer_printf(&text, "\n");
    if (points_to_help) buffer_printf(&text, "Try '%s --help'.\n", name);
    descriptor_write(STDERR_FILENO, text.data, text.size);
    buffer_free(&text);
}

int tool_complain(const char *name, const Error *error) {
    if (*error->message) say(name, error->message, false);
    return TOOL_FAILED;
}

int tool_refuse(const char *name, const char *reason) {
    say(name, reason, true);
    return TOOL_USAGE;
}

int tool_print(const char *name, Buffer *text) {
    Error error;
    bool done = output_write("-", text, &error);
    buffer_free(text);
    return done ? 0 : tool_complain(name, &error);
}

static const Option common_options[] = {
    {"help", 'h', VALUE_NONE, NULL, NULL, "show this help"},
    {"version", 0, VALUE_NONE, NULL, NULL, "show the version"},
    {0},
};

static int print_help_or_version(const ToolSyntax *tool, bool help) {
    Buffer text = {0};
    if (help) {
        buffer_printf(&text, "%s\n", tool->before);
        option_append_help(tool->options, &text);
        option_append_help(common_options, &text);
        if (tool->after) buffer_printf(&text, "\n%s", tool->after);
    } else {
        buffer_printf(&text, "%s %s\n", tool->name, NOPSIM_VERSION);
    }
    return tool_print(tool->name, &text);
}

int tool_parse(const ToolSyntax *tool, char **words, void *target, Buffer *operands) {
    OptionParser parser = {.next = words, .tables = {tool->options, common_options}, .like_getopt = true};
    Error error = {"out of memory"};
    Argument argument;
    ParseResult result;
    while ((result = option_next(&parser, &argument, &error)) == PARSE_FOUND) {
        if (argument.option && option_is_in(common_options, argument.option))
            return print_help_or_version(tool, argument.option->letter == 'h');
        if (argument.option ? !option_apply(argument.option, target, argument.value, &error)
                            : !buffer_append(operands, (const void *)&argument.value, sizeof argument.value))
            break;
    }
    return result == PARSE_END ? TOOL_GO_ON : tool_refuse(tool->name, error.message);
}
