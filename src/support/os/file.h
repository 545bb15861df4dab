// Whole files in and out.
#ifndef SUPPORT_OS_FILE_H
#define SUPPORT_OS_FILE_H

#include "support/buffer.h"

// Appends the file to `contents`. Refuses directories and anything longer than `limit` bytes.
bool file_read(const char *path, size_t limit, Buffer *contents, Error *error);

// Replaces the file through a temporary one, so that a failure loses nothing, and keeps its permissions and
// any symbolic link to it. Devices and pipes are written in place, and so is a file that its directory
// protects. The name "-" means standard output.
bool file_write(const char *path, const void *bytes, size_t size, Error *error);

// Whether the path names an open descriptor, a device or a pipe.
bool file_is_stream(const char *path);

// Says early whether file_write could work, before a long run is spent on the contents.
bool file_check_writable(const char *path, Error *error);

// Makes the directory and those above it, as far as they are missing.
bool file_make_directory(const char *path, Error *error);

// Whether both paths exist and name one file.
bool file_is_same(const char *first, const char *second);

// What follows the path's last slash, or all of it.
const char *file_base_name(const char *path);

// The length of the path without the suffix of its base name. A leading dot begins no suffix.
size_t file_stem_length(const char *path);

// Whether the path ends in `suffix`, in any letter case.
bool file_has_suffix(const char *path, const char *suffix);

// Appends the directory of the shipped data (share/nopsim), found from the running program's own path.
bool file_data_directory(Buffer *path, Error *error);

// Writes the path of one of the project's programs, found likewise, to PATH_MAX bytes.
bool file_find_program(const char *name, char *path, Error *error);

// Waits until no other process has locked this path, which need not exist. Gives a descriptor that holds the
// lock until it is closed, or -1.
int file_lock(const char *path, Error *error);

#endif
