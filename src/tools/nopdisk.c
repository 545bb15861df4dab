// nopdisk: disk images for the operating system.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/os/file.h"
#include "support/os/output.h"
#include "support/text.h"
#include "support/tool.h"
#include "toolchain/disk/program.h"

enum { USUAL_HEAP = 16 * 1024, LARGEST_HEAP = 64 * 1024 };

typedef struct DiskOptions {
    const char *path, *name;
    char **operands;
    int count;
    Recipe recipe;
} DiskOptions;

static bool set_name(void *target, const char *value, UNUSED Error *error) {
    ((DiskOptions *)target)->name = value;
    return true;
}

static bool set_heap(void *target, const char *value, Error *error) {
    uint64_t bytes;
    if (!option_number(value, 0, LARGEST_HEAP, &bytes, error)) return false;
    ((DiskOptions *)target)->recipe.heap_bytes = (uint32_t)bytes;
    return true;
}

static const Option option_table[] = {
    {"name", 'n', VALUE_REQUIRED, "NAME", set_name, "name the file so; several C files make one program"},
    {"heap", 0, VALUE_REQUIRED, "BYTES", set_heap, "what each process of the program can allocate (16384)"},
    {0},
};

static const ToolSyntax syntax = {
    "nopdisk",
    "Usage: nopdisk add [OPTION]... DISK FILE... [-- NOPCC-OPTION...]\n"
    "       nopdisk remove DISK NAME...\n"
    "       nopdisk list DISK\n"
    "       nopdisk create DISK\n"
    "Change or show a disk image for the NOP operating system.\n"
    "\n"
    "add compiles each NAME.c into the program NAME, and stores any other file as it is.\n"
    "A DISK that does not exist begins as a copy of the system's own. create makes an empty one.\n",
    NULL,
    option_table,
};

static bool add_file(Disk *disk, const DiskOptions *given, char **paths, int count, Error *error) {
    bool is_source = file_has_suffix(*paths, ".c");
    for (int i = 0; i < count; i++)
        if (count > 1 && !file_has_suffix(paths[i], ".c"))
            return FAIL(error, "%s: only C files can share one --name", paths[i]);
    if (file_has_suffix(*paths, ".nop"))
        return FAIL(error, "%s: an image for the bare machine cannot run on the system; add its C source",
                    *paths);
    Buffer name = {0};
    const char *base = given->name ? given->name : basename(*paths);
    buffer_append(&name, base, strlen(base) - (is_source && !given->name ? strlen(".c") : 0));
    Recipe recipe = given->recipe;
    recipe.sources = paths;
    recipe.source_count = count;
    DiskFile file = {0};
    bool done = is_source ? program_build(buffer_text(&name), &recipe, &file, error)
                          : file_read(*paths, DISK_MAX_FILE_SIZE, &file.contents, error);
    if (done)
        done = disk_add(disk, buffer_text(&name), &file, error);
    else
        buffer_free(&file.contents);
    buffer_free(&name);
    return done;
}

static bool exists(const char *path) {
    return !output_is_standard(path) && access(path, F_OK) == 0;
}

static bool read_or_begin(const char *path, Disk *disk, Error *error) {
    if (exists(path)) return disk_read(path, disk, error);
    Buffer original = {0};
    bool done = file_data_directory(&original, error) && buffer_printf(&original, "/system/disk.img") &&
                disk_read(buffer_text(&original), disk, error);
    buffer_free(&original);
    return done;
}

static bool add(Disk *disk, const DiskOptions *given, Error *error) {
    if (!read_or_begin(given->path, disk, error)) return false;
    int step = given->name ? given->count : 1;
    for (int i = 0; i < given->count; i += step)
        if (!add_file(disk, given, given->operands + i, step, error)) return false;
    return disk_write(given->path, disk, error);
}

static bool remove_files(Disk *disk, const DiskOptions *given, Error *error) {
    if (!disk_read(given->path, disk, error)) return false;
    for (int i = 0; i < given->count; i++)
        if (!disk_remove(disk, given->operands[i]))
            return FAIL(error, "%s has no file %s", given->path, given->operands[i]);
    return disk_write(given->path, disk, error);
}

static bool list(Disk *disk, const DiskOptions *given, Error *error) {
    if (!disk_read(given->path, disk, error)) return false;
    Buffer lines = {0}, text = {0};
    for (uint32_t i = 0; i < disk->count; i++) {
        const DiskEntry *entry = &disk->files[i].entry;
        buffer_printf(&lines, "%-12s %6u bytes", entry->name, entry->size);
        if (entry->data_words) buffer_printf(&lines, "  program, %u words of data", entry->data_words);
        buffer_printf(&lines, "\n");
    }
    text_append_printable(&text, lines.data, lines.size);
    text.failed |= lines.failed;
    bool done = output_write("-", &text, error);
    buffer_free(&lines);
    buffer_free(&text);
    return done;
}

static bool create(Disk *disk, const DiskOptions *given, Error *error) {
    if (exists(given->path)) return FAIL(error, "%s exists already", given->path);
    return disk_write(given->path, disk, error);
}

typedef struct DiskCommand {
    const char *name;
    bool has_operands, writes;
    bool (*run)(Disk *, const DiskOptions *, Error *);
} DiskCommand;

// The lock spans reading and writing, or two changes at once would lose one.
static bool run_locked(const DiskCommand *command, const DiskOptions *given, Error *error) {
    bool locks = command->writes && !output_is_standard(given->path);
    int lock = locks ? file_lock(given->path, error) : -1;
    if (locks && lock < 0) return false;
    Disk disk = {0};
    bool done = command->run(&disk, given, error);
    disk_free(&disk);
    if (locks) close(lock);
    return done;
}

static int run(char **words, size_t count, DiskOptions *given) {
    static const DiskCommand commands[] = {{"add", true, true, add},
                                           {"remove", true, true, remove_files},
                                           {"list", false, false, list},
                                           {"create", false, true, create}};
    if (count < 2) return tool_refuse("nopdisk", "give a command and a disk image");
    given->path = words[1];
    given->operands = words + 2;
    given->count = (int)count - 2;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(words[0], commands[i].name) != 0) continue;
        if (commands[i].has_operands != (given->count > 0))
            return tool_refuse("nopdisk", given->count ? "too many arguments"
                                                       : "name the disk, and then at least one file");
        Error error;
        return run_locked(&commands[i], given, &error) ? EXIT_SUCCESS : tool_complain("nopdisk", &error);
    }
    return tool_refuse("nopdisk", "the command must be add, remove, list or create");
}

int main(int argc, char **argv) {
    char **words = argv + (argc > 0), **rest = words;
    while (*rest && strcmp(*rest, "--") != 0) rest++;
    if (*rest) *rest++ = NULL;
    DiskOptions given = {.recipe = {.options = rest, .heap_bytes = USUAL_HEAP}};
    Buffer operands = {0};
    int status = tool_parse(&syntax, words, &given, &operands);
    if (status == TOOL_GO_ON) status = run(operands.data, BUFFER_COUNT(&operands, char *), &given);
    buffer_free(&operands);
    return status;
}
