// From object files to a WebAssembly module, by wasm-ld.
#ifndef TOOLCHAIN_CC_LINK_H
#define TOOLCHAIN_CC_LINK_H

#include "toolchain/cc/tempdir.h"

typedef struct Link {
    TempDir *tempdir;
    const CcOptions *options;
    Words objects;        // one for each of the command line's inputs
    Words exports;        // functions that the translator needs beyond the usual ones
    bool keeps_variables; // even those that the program does not need, for the debugger; see llvm_keep.c
} Link;

// Links the objects with the C library, and replaces `module` by the result.
bool link_module(Link *link, Buffer *module, Error *error);

// link_messages.c: appends what the linker's messages mean in terms of C. A function that is called with
// another type than it has is added to the exports instead, so that the translator can adapt the call or name
// its line.
void link_explain(Link *link, const char *messages, Buffer *explanation);

#endif
