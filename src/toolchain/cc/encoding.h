// Clang takes a file's bytes as they are, which is right for UTF-8 and Latin-1. For one in UTF-16 or UTF-32
// it is told to read a copy in UTF-8 instead, under the same name.
#ifndef TOOLCHAIN_CC_ENCODING_H
#define TOOLCHAIN_CC_ENCODING_H

#include "toolchain/cc/tempdir.h"

typedef struct Recodings {
    Words flags; // for clang
    Words seen;  // the headers that have been looked at
} Recodings;

// Also copies a source that can be read only once. For "-", the copy becomes standard input.
bool recode_source(TempDir *tempdir, Recodings *recodings, const char *source, Error *error);

// Those that `clang -H` lists in these messages, or complains of.
void recode_named_headers(TempDir *tempdir, Recodings *recodings, const char *messages);

void recodings_free(Recodings *recodings);

#endif
