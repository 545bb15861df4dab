// The running instances: starts them, passes on what they say, and sees to it that none is left behind.
#ifndef SIM_LAUNCHER_SUPERVISOR_H
#define SIM_LAUNCHER_SUPERVISOR_H

#include "support/buffer.h"

// Each command is a Buffer of terminated words. The first instance shares all standard streams. The others
// share standard output, and their messages get their number. With `leave_interrupt`, Ctrl-C is the first
// one's affair. Gives the run's exit status; `error` has a message if that needs one.
int supervisor_run(const Buffer *commands, uint32_t count, bool leave_interrupt, Error *error);

#endif
