// The command line of noprun, and the one for nopsim that it stands for.
#ifndef SIM_CLI_NOPRUN_OPTIONS_H
#define SIM_CLI_NOPRUN_OPTIONS_H

#include "sim/cli/options.h"

typedef struct NopsimCommand {
    char **words; // from the program's name to NULL
    int count;
    bool help, version; // were asked of noprun, so there are no words
    Buffer text, pointers;
} NopsimCommand;

// `words` follow noprun's name and end with NULL. Free the command whatever the result.
bool noprun_translate(char **words, NopsimCommand *command, Error *error);
void nopsim_command_free(NopsimCommand *command);

void noprun_append_help(Buffer *text);

#endif
