// Following an untrusted path without ever leaving a directory.
#ifndef SUPPORT_OS_CONFINED_PATH_H
#define SUPPORT_OS_CONFINED_PATH_H

#include <limits.h>
#include <stdbool.h>

// An entry, which need not exist. The caller closes the descriptor, and must not follow `name` if it is a
// link.
typedef struct ConfinedPath {
    int directory;
    char name[NAME_MAX + 1]; // has no slash, and is never ".."
} ConfinedPath;

// Follows symbolic links itself, but the last component only with `follows_last`. False with errno set;
// EACCES for an absolute path or link, and for one ".." too many.
bool confined_path_resolve(int root, const char *path, bool follows_last, ConfinedPath *result);

#endif
