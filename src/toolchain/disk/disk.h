// Disk images for the operating system in system/.
#ifndef TOOLCHAIN_DISK_DISK_H
#define TOOLCHAIN_DISK_DISK_H

#include "../../../system/disk_format.h"
#include "support/buffer.h"

typedef struct DiskFile {
    DiskEntry entry;
    Buffer contents;
} DiskFile;

// All zeros is an empty disk.
typedef struct Disk {
    DiskFile files[DISK_MAX_FILES]; // in order of name
    uint32_t count;
} Disk;

bool disk_read(const char *path, Disk *disk, Error *error);
bool disk_write(const char *path, const Disk *disk, Error *error);
void disk_free(Disk *disk);

// Adds the file, in place of any of that name. The disk takes over its contents, even if it refuses it.
bool disk_add(Disk *disk, const char *name, DiskFile *file, Error *error);

// Returns whether there was such a file.
bool disk_remove(Disk *disk, const char *name);

#endif
