// The command line of nopsim.
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include "host/settings.h"
#include "observe/trace.h"

typedef struct Request {
    Settings settings;
    TraceMasks trace;
    Filter filter;
    bool stats;
    const char *stats_path; // NULL for a summary on standard error
    bool help, version;
} Request;

bool request_parse(Request *request, int argc, char **argv, Error *error);
void request_append_help(Buffer *text);

// Checks that an output file can be written, and is none of the inputs. NULL passes.
bool request_check_output(const Request *request, const char *path, Error *error);

#endif
