// What the library knows of its process. The shell uses it too.
#ifndef SYSTEM_SELF_H
#define SYSTEM_SELF_H

#include "../protocol.h"

nop_word own_id(void);

// Sends stdout elsewhere, where a reader that quits does not end this process, or back with os_output().
void redirect_output(os_stream stream);

// Returns 0 and leaves the File in the reply, or OS_NOT_FOUND.
int look_up(const char *name, Message *reply);

#endif
