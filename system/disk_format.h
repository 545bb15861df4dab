// A disk image, as nopdisk writes it and the file store reads it: the header, then for each file an entry and
// its contents, padded with zeros to whole words. Numbers are little-endian.
#ifndef SYSTEM_DISK_FORMAT_H
#define SYSTEM_DISK_FORMAT_H

#include <stdint.h>

#define DISK_MAGIC "NOPDISK"

enum {
    DISK_VERSION = 1, // also that of the messages which the programs on the disk send
    DISK_NAME_SIZE = 24,
    DISK_MAX_FILES = 64,
    DISK_MAX_FILE_SIZE = 40 * 1024 // bytes; each file is kept in the memory of one unit
};

typedef struct DiskHeader {
    char magic[8];
    uint32_t version, files;
} DiskHeader;

typedef struct DiskEntry {
    char name[DISK_NAME_SIZE]; // ends in at least one zero
    uint32_t size;             // bytes
    uint32_t data_words;       // what each process of this program needs; 0 if the file is not a program
    uint32_t start;            // the program's start position
} DiskEntry;

#endif
