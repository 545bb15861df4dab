// The programs that nopcc runs.
#ifndef TOOLCHAIN_CC_TOOLS_H
#define TOOLCHAIN_CC_TOOLS_H

#include "toolchain/cc/tempdir.h"

typedef enum Tool { TOOL_CLANG, TOOL_LINKER } Tool;

// Runs the tool, frees its arguments, and replaces `messages` by what it wrote to standard error. If it ran
// but failed, the error's message is empty.
bool tool_run(TempDir *tempdir, Tool tool, Words *arguments, Buffer *messages, Error *error);

#endif
