#include "sim/cli/options.h"

#include <stdlib.h>
#include <string.h>

#include "sim/host/output_check.h"
#include "support/os/clock.h"
#include "support/text.h"

static bool set_stats(void *target, const char *value, UNUSED Error *error) {
    ((SimOptions *)target)->settings.reports.stats = true;
    ((SimOptions *)target)->stats_path = value;
    return true;
}

static bool set_debug(void *target, UNUSED const char *value, UNUSED Error *error) {
    return ((SimOptions *)target)->debug = true;
}

static bool set_dap(void *target, UNUSED const char *value, UNUSED Error *error) {
    return ((SimOptions *)target)->dap = true;
}

static bool set_commands(void *target, const char *value, UNUSED Error *error) {
    ((SimOptions *)target)->commands_path = value;
    return ((SimOptions *)target)->debug = true;
}

static bool set_links(void *target, const char *value, Error *error) {
    uint64_t links;
    if (!option_number(value, 1, LINKS, &links, error)) return false;
    ((SimOptions *)target)->links = (unsigned)links;
    return true;
}

static bool set_listen(void *target, const char *value, UNUSED Error *error) {
    ((SimOptions *)target)->sockets.listen = value;
    return true;
}

static bool set_connect_timeout(void *target, const char *value, Error *error) {
    char *unit;
    double seconds = strtod(value, &unit);
    if (!(seconds >= 1e-3 && seconds <= 1e9) || (*unit && strcmp(unit, "s") != 0))
        return FAIL(error, "expected a number of seconds above 0, such as 30 or 0.5");
    ((SimOptions *)target)->sockets.timeout = (uint64_t)(seconds * (double)SECOND);
    return true;
}

static bool set_help(void *target, UNUSED const char *value, UNUSED Error *error) {
    return ((SimOptions *)target)->help = true;
}

static bool set_version(void *target, UNUSED const char *value, UNUSED Error *error) {
    return ((SimOptions *)target)->version = true;
}

// It goes on from the last heading of report_options.
static const Option own_options[] = {
    {"stats", 0, VALUE_OPTIONAL, "FILE", set_stats, "counters at the end; as JSON if FILE is given"},
    {.help = "Sockets (links 0 to 3 are TCP ports from FIRST-OWN-SOCKET on; each CONNECT-TO-SOCKET is\n"
             "PORT, HOST:PORT, 'accept' or 'none'; the remaining links accept):"},
    {"links", 0, VALUE_REQUIRED, "N", set_links, "use only the first N links"},
    {"listen", 0, VALUE_REQUIRED, "ADDRESS", set_listen, "accept on this address (" LOOPBACK ")"},
    {"connect-timeout", 0, VALUE_REQUIRED, "SECONDS", set_connect_timeout,
     "give up if the links are not up by then"},
    {.help = "Debugging:"},
    {"debug", 'd', VALUE_NONE, NULL, set_debug,
     "stop at the start and at BREAK, and take commands; try 'help'"},
    {"commands", 0, VALUE_REQUIRED, "FILE", set_commands,
     "debug with the commands in FILE, not the terminal's"},
    {"dap", 0, VALUE_NONE, NULL, set_dap, "be an editor's debug adapter, on standard input and output"},
    {.help = "Other:"},
    {"help", 'h', VALUE_NONE, NULL, set_help, "show this help"},
    {"version", 0, VALUE_NONE, NULL, set_version, "show the version"},
    {0},
};

OptionParser sim_options_parser(char **words, const Option *more) {
    return (OptionParser){.next = words,
                          .tables = {settings_options, trace_options, report_options, own_options, more}};
}

// `-t 3` would wait for ever on ports that nobody means.
static bool check_operand(Argument last, const char *word, Error *error) {
    enum { FIRST_ORDINARY_PORT = 1024 };
    uint64_t number;
    if (last.option && last.option->value == VALUE_OPTIONAL && last.option->letter && !last.value &&
        text_to_number(word, UINT32_MAX, &number) && (number < FIRST_ORDINARY_PORT || word[0] == '0'))
        return FAIL(error, "a mask is joined to its option: write -%c%s or --%s=%s", last.option->letter,
                    word, last.option->name, word);
    return true;
}

bool sim_options_split(char **words, const Option *more, Buffer *arguments, Error *error) {
    OptionParser parser = sim_options_parser(words, more);
    ParseResult result;
    for (Argument argument, last = {0}; (result = option_next(&parser, &argument, error)) == PARSE_FOUND;
         last = argument) {
        if (!argument.option && !check_operand(last, argument.value, error)) return false;
        if (!buffer_append(arguments, &argument, sizeof argument)) return FAIL(error, "out of memory");
    }
    return result == PARSE_END;
}

bool sim_options_apply(SimOptions *options, Argument argument, Error *error) {
    if (!argument.option) return socket_plan_add(&options->sockets, argument.value, error);
    bool is_setting = !option_is_in(own_options, argument.option);
    return option_apply(argument.option, is_setting ? (void *)&options->settings : options, argument.value,
                        error);
}

static bool check_sockets(SimOptions *options, Error *error) {
    SocketPlan *plan = &options->sockets;
    if (!plan->first_port)
        return !(options->links || plan->listen || plan->timeout) ||
               FAIL(error, "--links, --listen and --connect-timeout need a FIRST-OWN-SOCKET, such as 5000");
    if (options->settings.shape != SHAPE_ALONE)
        return FAIL(error, "a socket instance is one processor; nopnet starts a network of them");
    return socket_plan_complete(plan, options->links ? options->links : LINKS, error);
}

bool sim_options_check_outputs(const SimOptions *options, const Symbolizer *programs, Error *error) {
    return outputs_check(&options->settings,
                         (OtherFiles){options->stats_path, options->commands_path, programs}, error);
}

bool sim_options_parse(SimOptions *options, int argc, char **argv, Error *error) {
    *options = (SimOptions){.settings = settings_default()};
    Buffer arguments = {0};
    bool done = sim_options_split(argv + (argc > 0), NULL, &arguments, error);
    for (size_t i = 0; done && i < BUFFER_COUNT(&arguments, Argument); i++)
        done = sim_options_apply(options, ((const Argument *)arguments.data)[i], error);
    buffer_free(&arguments);
    return done && check_sockets(options, error) && sim_options_check_outputs(options, NULL, error);
}

void sim_options_append_list(Buffer *text) {
    option_append_help(settings_options, text);
    option_append_help(trace_options, text);
    option_append_help(report_options, text);
    option_append_help(own_options, text);
}

void sim_options_append_help(Buffer *text) {
    buffer_printf(text, "Usage: nopsim [OPTION...] [FIRST-OWN-SOCKET [CONNECT-TO-SOCKET...]]\n"
                        "Simulates Null Operand Parallel processors. Try: nopsim --init program.nop\n");
    sim_options_append_list(text);
    buffer_printf(text,
                  "\nExit status: 0 or the program's own; 2 bad arguments, 70 unhandled fault, 71 deadlock,\n"
                  "74 a file, line or link failed, 124 --max-ticks reached. More in nopsim(1).\n");
}
