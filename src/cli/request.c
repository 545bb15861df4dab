#include "cli/request.h"

#include <string.h>

#include "support/file.h"
#include "support/text.h"

static bool parse_mask(const char *value, uint32_t all, uint32_t *mask, Error *error) {
    uint64_t number = all;
    if (value && !text_to_number(value, all, &number))
        return FAIL(error, "expected a mask up to 0x%x, in decimal or with 0x or 0b", all);
    *mask |= (uint32_t)number;
    return true;
}

static bool set_trace(void *target, const char *value, Error *error) {
    return parse_mask(value, UINT32_MAX, &((Request *)target)->trace.instructions, error);
}

static bool set_extern(void *target, const char *value, Error *error) {
    return parse_mask(value, ALL_EXTERNAL, &((Request *)target)->trace.external, error);
}

static bool set_intern(void *target, const char *value, Error *error) {
    return parse_mask(value, UINT32_MAX, &((Request *)target)->trace.internal, error);
}

static bool set_only_processors(void *target, const char *value, Error *error) {
    return ranges_parse(&((Request *)target)->filter.processors, value, error);
}

static bool set_only_ticks(void *target, const char *value, Error *error) {
    return ranges_parse(&((Request *)target)->filter.ticks, value, error);
}

static bool set_stats(void *target, const char *value, UNUSED Error *error) {
    ((Request *)target)->stats = true;
    ((Request *)target)->stats_path = value;
    return true;
}

static bool set_help(void *target, UNUSED const char *value, UNUSED Error *error) {
    return ((Request *)target)->help = true;
}

static bool set_version(void *target, UNUSED const char *value, UNUSED Error *error) {
    return ((Request *)target)->version = true;
}

static const Option own_options[] = {
    {.help = "Watching (on standard error, or in files):"},
    {"trace", 't', VALUE_OPTIONAL, "MASK", set_trace, "instructions; bit 8*unit+thread picks a thread"},
    {"intern", 'l', VALUE_OPTIONAL, "MASK", set_intern, "tokens from and to threads; the same mask"},
    {"extern", 'x', VALUE_OPTIONAL, "MASK", set_extern,
     "tokens on links (bits 0-3), lines (4-11), configuration (12)"},
    {"only-processors", 0, VALUE_REQUIRED, "LIST", set_only_processors, "watch only these, by index: 0,4-7"},
    {"only-ticks", 0, VALUE_REQUIRED, "LIST", set_only_ticks, "watch only these ticks: 1000-2000"},
    {"stats", 0, VALUE_OPTIONAL, "FILE", set_stats, "counters at the end; as JSON if FILE is given"},
    {.help = "Other:"},
    {"help", 'h', VALUE_NONE, NULL, set_help, "show this help"},
    {"version", 0, VALUE_NONE, NULL, set_version, "show the version"},
    {0},
};

typedef struct Parser {
    Request *request;
    char **next; // the list ends with NULL
    Error *error;
} Parser;

// Exactly one of `shared` and `own` is an option.
static bool apply(Parser *parser, const Option *shared, const Option *own, const char *value) {
    const Option *option = shared ? shared : own;
    if (!value && option->value == VALUE_REQUIRED && *parser->next) value = *parser->next++;
    return option_apply(option, shared ? (void *)&parser->request->settings : parser->request, value,
                        parser->error);
}

// Names are not abbreviated, so that a new option can never change the meaning of an old command.
static bool parse_long(Parser *parser, const char *name) {
    size_t length = strcspn(name, "=");
    const Option *shared = option_named(settings_options, name, length),
                 *own = option_named(own_options, name, length);
    if (!shared && !own) return FAIL(parser->error, "unknown option --%.*s", (int)length, name);
    return apply(parser, shared, own, name[length] ? name + length + 1 : NULL);
}

static bool parse_letters(Parser *parser, const char *letters) {
    for (; *letters; letters++) {
        const Option *shared = option_lettered(settings_options, *letters),
                     *own = option_lettered(own_options, *letters);
        if (!shared && !own) return FAIL(parser->error, "unknown option -%c", *letters);
        if ((shared ? shared : own)->value != VALUE_NONE && letters[1])
            return apply(parser, shared, own, letters + 1 + (letters[1] == '='));
        if (!apply(parser, shared, own, NULL)) return false;
    }
    return true;
}

static bool parse_operand(Parser *parser, const char *operand) {
    return FAIL(parser->error, "unexpected argument '%s'; to boot an image, write --init %s", operand,
                operand);
}

bool request_parse(Request *request, int argc, char **argv, Error *error) {
    *request = (Request){.settings = settings_default()};
    Parser parser = {request, argv + (argc > 0), error};
    for (bool options_end = false; *parser.next;) {
        const char *argument = *parser.next++;
        bool done = true;
        if (options_end || argument[0] != '-' || !argument[1])
            done = parse_operand(&parser, argument);
        else if (strcmp(argument, "--") == 0)
            options_end = true;
        else
            done =
                argument[1] == '-' ? parse_long(&parser, argument + 2) : parse_letters(&parser, argument + 1);
        if (!done) return false;
    }
    return request_check_output(request, request->stats_path, error);
}

bool request_check_output(const Request *request, const char *path, Error *error) {
    if (!path) return true;
    const Settings *settings = &request->settings;
    bool is_input = (settings->init && file_is_same(path, settings->init)) ||
                    (settings->topology_path && file_is_same(path, settings->topology_path));
    for (unsigned i = 0; i < settings->file_count; i++) is_input |= file_is_same(path, settings->files[i]);
    for (unsigned i = 0; i < settings->symbol_image_count; i++)
        is_input |= file_is_same(path, settings->symbol_images[i]);
    return is_input ? FAIL(error, "%s: is an input of this run; it will not be overwritten", path)
                    : file_check_writable(path, error);
}

void request_append_help(Buffer *text) {
    buffer_printf(text, "Usage: nopsim [OPTION...] [FIRST-OWN-SOCKET [CONNECT-TO-SOCKET...]]\n"
                        "Simulates Null Operand Parallel processors. Try: nopsim --init program.nop\n");
    option_append_help(settings_options, text);
    option_append_help(own_options, text);
    buffer_printf(text,
                  "\nExit status: 0 or the program's own; 2 bad arguments, 70 unhandled fault, 71 deadlock,\n"
                  "74 a file, line or link failed, 124 --max-ticks reached. More in nopsim(1).\n");
}
