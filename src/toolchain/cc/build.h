// Carries out a command line: the stages from the inputs to the outputs.
#ifndef TOOLCHAIN_CC_BUILD_H
#define TOOLCHAIN_CC_BUILD_H

#include "toolchain/cc/tempdir.h"

// If the command line asks for sizes, they are appended to `report`. The error's message is empty where
// clang has already said what is wrong.
bool build(TempDir *tempdir, const CcOptions *options, Buffer *report, Error *error);

#endif
