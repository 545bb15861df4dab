// The files by name that --dir gives the first processor (docs/services.md).
#ifndef SIM_HOST_NAMED_FILES_H
#define SIM_HOST_NAMED_FILES_H

#include "sim/machine/io/peripherals.h"
#include "support/error.h"

enum { MAX_OPEN_FILES = 16 };

// All zeros is a set without a directory.
typedef struct NamedFiles {
    bool is_open;
    int directory;
    int descriptors[MAX_OPEN_FILES]; // by handle; -1 if free
} NamedFiles;

bool named_files_open(NamedFiles *files, const char *directory, Error *error);
void named_files_close(NamedFiles *files);

// Whatever the request says, it reaches only regular files below the directory.
void named_files_serve(NamedFiles *files, const FileRequest *request, FileReply *reply);

#endif
