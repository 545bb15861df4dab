// Output that a user may send to a file or, by the name "-", to standard output.
#ifndef SUPPORT_OS_OUTPUT_H
#define SUPPORT_OS_OUTPUT_H

#include "support/buffer.h"

bool output_is_standard(const char *name);
bool output_write(const char *name, const Buffer *contents, Error *error);

// Whether two names lead to one file, which need not exist yet.
bool output_collides(const char *first, const char *second);

#endif
