// The command line of nopsim.
#ifndef SIM_CLI_OPTIONS_H
#define SIM_CLI_OPTIONS_H

#include "sim/host/settings.h"
#include "sim/host/sockets/socket_plan.h"
#include "sim/observe/trace.h"

typedef struct Request {
    Settings settings;
    SocketPlan sockets; // its `first_port` is 0 without sockets
    unsigned links;     // 0 unless given
    TraceMasks trace;
    Filter filter;
    bool stats;
    const char *stats_path; // NULL for a summary on standard error
    const char *timeline_path, *profile_path, *report_path;
    bool debug;
    const char *commands_path; // NULL for the terminal
    bool help, version;
} Request;

bool request_parse(Request *request, int argc, char **argv, Error *error);

// The steps of request_parse, for a program that passes nopsim's options on. Splitting also knows the table
// `more`, which may be NULL; `words` ends with NULL.
typedef struct Argument {
    const Option *option; // NULL for an operand
    const char *value;
} Argument;
bool request_split(char **words, const Option *more, Buffer *arguments, Error *error);
bool request_apply(Request *request, Argument argument, Error *error);

void request_append_help(Buffer *text);

// Checks that an output file can be written, and is none of the inputs. NULL passes.
bool request_check_output(const Request *request, const char *path, Error *error);

// The same for the files that assembly sources include, which are known only after loading.
bool request_spares_sources(const Request *request, const Atlas *atlas, Error *error);

#endif
