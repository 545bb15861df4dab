#include "toolchain/disk/disk.h"

#include <endian.h>
#include <string.h>

#include "support/os/file.h"

enum { LARGEST_DISK = sizeof(DiskHeader) + DISK_MAX_FILES * (sizeof(DiskEntry) + DISK_MAX_FILE_SIZE) };

static size_t padded(size_t size) {
    return (size + sizeof(uint32_t) - 1) / sizeof(uint32_t) * sizeof(uint32_t);
}

// From the host's byte order to the disk's, or back.
static DiskEntry reorder(DiskEntry entry) {
    entry.size = htole32(entry.size);
    entry.data_words = htole32(entry.data_words);
    entry.start = htole32(entry.start);
    return entry;
}

// The shell must be able to spell the name without quotes.
static bool is_good_name(const char *name, size_t length) {
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)name[i] <= ' ' || strchr("|&;<>#'\"\x7f", name[i])) return false;
    return length > 0 && length < DISK_NAME_SIZE;
}

static bool decode(const char *path, const Buffer *bytes, Disk *disk, Error *error) {
    DiskHeader header = {0};
    if (bytes->size >= sizeof header) memcpy(&header, bytes->data, sizeof header);
    if (memcmp(header.magic, DISK_MAGIC, sizeof header.magic) != 0)
        return FAIL(error, "%s: not a disk image", path);
    if (le32toh(header.version) > DISK_VERSION)
        return FAIL(error, "%s: a disk image of version %u; this release reads up to version %d", path,
                    le32toh(header.version), DISK_VERSION);
    const char *at = (const char *)bytes->data + sizeof header,
               *end = (const char *)bytes->data + bytes->size;
    for (uint32_t number = 1; number <= le32toh(header.files); number++) {
        DiskEntry entry;
        if ((size_t)(end - at) < sizeof entry)
            return FAIL(error, "%s: cut short before file %u", path, number);
        memcpy(&entry, at, sizeof entry);
        entry = reorder(entry);
        at += sizeof entry;
        if (number > DISK_MAX_FILES || entry.size > DISK_MAX_FILE_SIZE ||
            !is_good_name(entry.name, strnlen(entry.name, sizeof entry.name)))
            return FAIL(error, "%s: the entry of file %u is damaged", path, number);
        if ((size_t)(end - at) < padded(entry.size))
            return FAIL(error, "%s: cut short in %s", path, entry.name);
        DiskFile file = {.entry = entry};
        buffer_append(&file.contents, at, entry.size);
        if (!disk_add(disk, entry.name, &file, error)) return false;
        at += padded(entry.size);
    }
    return at == end || FAIL(error, "%s: damaged: there are bytes after the last file", path);
}

bool disk_read(const char *path, Disk *disk, Error *error) {
    Buffer bytes = {0};
    bool done = file_read(path, LARGEST_DISK, &bytes, error) && decode(path, &bytes, disk, error);
    buffer_free(&bytes);
    return done;
}

bool disk_write(const char *path, const Disk *disk, Error *error) {
    Buffer bytes = {0};
    DiskHeader header = {DISK_MAGIC, htole32(DISK_VERSION), htole32(disk->count)};
    buffer_append(&bytes, &header, sizeof header);
    for (const DiskFile *file = disk->files; file < disk->files + disk->count; file++) {
        DiskEntry entry = reorder(file->entry);
        buffer_append(&bytes, &entry, sizeof entry);
        if (file->contents.size) buffer_append(&bytes, file->contents.data, file->contents.size);
        buffer_append(&bytes, "\0\0\0", padded(bytes.size) - bytes.size);
    }
    bool done = bytes.failed ? FAIL(error, "out of memory") : file_write(path, bytes.data, bytes.size, error);
    buffer_free(&bytes);
    return done;
}

void disk_free(Disk *disk) {
    while (disk->count) buffer_free(&disk->files[--disk->count].contents);
}

// Where that file is, or belongs.
static DiskFile *position_of(Disk *disk, const char *name) {
    DiskFile *file = disk->files;
    while (file < disk->files + disk->count && strcmp(file->entry.name, name) < 0) file++;
    return file;
}

bool disk_remove(Disk *disk, const char *name) {
    DiskFile *file = position_of(disk, name), *end = disk->files + disk->count;
    if (file == end || strcmp(file->entry.name, name) != 0) return false;
    buffer_free(&file->contents);
    memmove(file, file + 1, (size_t)(end - file - 1) * sizeof *file);
    disk->count--;
    return true;
}

static bool make_room(Disk *disk, const char *name, const Buffer *contents, Error *error) {
    if (contents->failed) return FAIL(error, "out of memory");
    if (!is_good_name(name, strlen(name)))
        return FAIL(
            error, "'%s' cannot be a name: it must have 1 to %d bytes, and no space or |&;<>#'\". Use --name",
            name, DISK_NAME_SIZE - 1);
    if (contents->size > DISK_MAX_FILE_SIZE)
        return FAIL(error, "%s has %zu bytes; a file may have %d", name, contents->size, DISK_MAX_FILE_SIZE);
    return disk_remove(disk, name) || disk->count < DISK_MAX_FILES ||
           FAIL(error, "no room for %s: a disk holds %d files", name, DISK_MAX_FILES);
}

bool disk_add(Disk *disk, const char *name, DiskFile *file, Error *error) {
    if (!make_room(disk, name, &file->contents, error)) {
        buffer_free(&file->contents);
        return false;
    }
    DiskFile *place = position_of(disk, name);
    memmove(place + 1, place, (size_t)(disk->files + disk->count - place) * sizeof *place);
    *place = *file;
    place->entry.size = (uint32_t)file->contents.size;
    strncpy(place->entry.name, name, DISK_NAME_SIZE - 1);
    disk->count++;
    return true;
}
