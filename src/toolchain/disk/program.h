// C sources to a program for the operating system, by way of nopcc.
#ifndef TOOLCHAIN_DISK_PROGRAM_H
#define TOOLCHAIN_DISK_PROGRAM_H

#include "toolchain/disk/disk.h"

typedef struct Recipe {
    char **sources;
    int source_count;
    char **options; // for nopcc; ends with NULL
    uint32_t heap_bytes;
} Recipe;

// nopcc prints its own messages. `name` is for ours.
bool program_build(const char *name, const Recipe *recipe, DiskFile *program, Error *error);

#endif
