// From C to an object file, by clang.
#ifndef TOOLCHAIN_CC_COMPILE_H
#define TOOLCHAIN_CC_COMPILE_H

#include "toolchain/cc/tempdir.h"

// Compiles, or only preprocesses or checks, into the file `result`. Clang's messages go to standard error.
// `final_name` is what the result will be called, for the files of -MD.
bool compile_source(TempDir *tempdir, const CcOptions *options, const char *source, const char *result,
                    const char *final_name, Error *error);

#endif
