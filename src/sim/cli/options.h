// The command line of nopsim.
#ifndef SIM_CLI_OPTIONS_H
#define SIM_CLI_OPTIONS_H

#include "sim/host/settings.h"
#include "sim/host/sockets/socket_plan.h"
#include "sim/observe/symbolizer.h"

typedef struct SimOptions {
    Settings settings;
    SocketPlan sockets;     // its `first_port` is 0 without sockets
    unsigned links;         // 0 unless given
    const char *stats_path; // NULL for a summary on standard error
    bool debug;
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

// Checks that an output file can be written, and is none of the inputs. NULL passes.
bool sim_options_check_output(const SimOptions *options, const char *path, Error *error);

// The same for the files that assembly sources include, which are known only after loading.
bool sim_options_spare_sources(const SimOptions *options, const Symbolizer *symbolizer, Error *error);

#endif
