// From the name of an image, an assembly source or a C source to a program that can be booted.
#ifndef SIM_HOST_PROGRAM_FILE_H
#define SIM_HOST_PROGRAM_FILE_H

#include "toolchain/asm/assembler.h"

// Whether nopcc takes files of this name: C, objects, archives and WebAssembly modules.
bool program_file_is_for_compiler(const char *path);

// C is compiled by nopcc -g, with these further words. `messages` gets warnings, and all that nopcc says.
bool program_file_load(const char *path, const char *const *compiler_words, size_t word_count,
                       Assembly *program, Buffer *messages, Error *error);

#endif
