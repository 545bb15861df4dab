// Carries out a request: the stages from the inputs to the outputs.
#ifndef TOOLCHAIN_CC_BUILD_H
#define TOOLCHAIN_CC_BUILD_H

#include "toolchain/cc/tempdir.h"

// If the request asks for sizes, they are appended to `report`. The error's message is empty where
// clang has already said what is wrong.
bool build(Workshop *workshop, const Request *request, Buffer *report, Error *error);

#endif
