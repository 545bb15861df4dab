// From C to a linked WebAssembly module, by clang and wasm-ld.
#ifndef TOOLCHAIN_CC_TOOLCHAIN_H
#define TOOLCHAIN_CC_TOOLCHAIN_H

#include "toolchain/cc/tempdir.h"

// Compiles, or only preprocesses, into the file `result`. Clang reports its errors itself.
// `final_name` is what the result will be called, for the files of -MD.
bool toolchain_compile(TempDir *tempdir, const CcOptions *options, const char *source, const char *result,
                       const char *final_name, Error *error);

typedef enum LinkProduct { LINK_MODULE, LINK_MAP } LinkProduct;

// Links the objects, one for each of the command line's inputs, with the C library.
bool toolchain_link(TempDir *tempdir, const CcOptions *options, const Words *objects, bool with_child,
                    LinkProduct product, Buffer *result, Error *error);

// The path without its suffix.
const char *path_stem(TempDir *tempdir, const char *path);

#endif
