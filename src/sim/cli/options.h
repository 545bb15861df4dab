// The command line of nopsim.
#ifndef SIM_CLI_OPTIONS_H
#define SIM_CLI_OPTIONS_H

#include "sim/host/settings.h"
#include "sim/host/sockets/socket_plan.h"
#include "sim/observe/symbols/symbolizer.h"

typedef struct SimOptions {
    Settings settings;
    SocketPlan sockets;     // its `first_port` is 0 without sockets
    unsigned links;         // 0 unless given
    const char *stats_path; // NULL for a summary on standard error
    bool debug, dap;
    const char *commands_path; // NULL for the terminal
    bool help, version;
} SimOptions;

bool sim_options_parse(SimOptions *options, int argc, char **argv, Error *error);

// The steps of sim_options_parse, for a program that passes nopsim's options on. Splitting also knows the
// table `more`, which may be NULL; `words` ends with NULL.
OptionParser sim_options_parser(char **words, const Option *more);
bool sim_options_split(char **words, const Option *more, Buffer *arguments, Error *error);
bool sim_options_apply(SimOptions *options, Argument argument, Error *error);

void sim_options_append_list(Buffer *text);
void sim_options_append_help(Buffer *text);

// `programs` is NULL before they are loaded.
bool sim_options_check_outputs(const SimOptions *options, const Symbolizer *programs, Error *error);

#endif
