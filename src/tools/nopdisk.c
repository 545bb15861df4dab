// nopdisk: disk images for the operating system.
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/file.h"
#include "support/text.h"
#include "toolchain/disk/program.h"

enum { STATUS_FAILED = 1, STATUS_USAGE = 2, USUAL_HEAP = 16 * 1024, LARGEST_HEAP = 64 * 1024 };

static const char usage[] =
    "Usage: nopdisk add [OPTION]... DISK FILE... [-- NOPCC-OPTION...]\n"
    "       nopdisk remove DISK NAME...\n"
    "       nopdisk list DISK\n"
    "       nopdisk create DISK\n"
    "Change or show a disk image for the NOP operating system.\n"
    "\n"
    "add compiles each NAME.c into the program NAME, and stores any other file as it is.\n"
    "A DISK that does not exist begins as a copy of the system's own. create makes an empty one.\n"
    "\n"
    "  -n, --name NAME   name the file so; several C files make one program\n"
    "      --heap BYTES  what each process of the program can allocate (default 16384)\n"
    "  -h, --help        show this help\n"
    "      --version     show the version\n";

typedef struct DiskOptions {
    const char *path, *name;
    char **operands;
    int count;
    Recipe recipe;
} DiskOptions;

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

static bool read_or_begin(const char *path, Disk *disk, Error *error) {
    if (access(path, F_OK) == 0) return disk_read(path, disk, error);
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
    for (uint32_t i = 0; i < disk->count; i++) {
        const DiskEntry *entry = &disk->files[i].entry;
        printf("%-12s %6u bytes", entry->name, entry->size);
        if (entry->data_words) printf("  program, %u words of data", entry->data_words);
        putchar('\n');
    }
    return fflush(stdout) == 0 || FAIL(error, "cannot write to standard output");
}

static bool create(Disk *disk, const DiskOptions *given, Error *error) {
    if (access(given->path, F_OK) == 0) return FAIL(error, "%s exists already", given->path);
    return disk_write(given->path, disk, error);
}

static int refuse(const char *reason) {
    if (reason) fprintf(stderr, "nopdisk: %s\n", reason);
    fputs("Try 'nopdisk --help'.\n", stderr);
    return STATUS_USAGE;
}

static int run(const char *command, const DiskOptions *given) {
    static const struct {
        const char *name;
        bool has_operands;
        bool (*run)(Disk *, const DiskOptions *, Error *);
    } commands[] = {
        {"add", true, add}, {"remove", true, remove_files}, {"list", false, list}, {"create", false, create}};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(command, commands[i].name) != 0) continue;
        if (commands[i].has_operands != (given->count > 0))
            return refuse(given->count ? "too many arguments" : "name the disk, and then at least one file");
        Disk disk = {0};
        Error error;
        bool done = commands[i].run(&disk, given, &error);
        disk_free(&disk);
        if (!done) fprintf(stderr, "nopdisk: %s\n", error.message);
        return done ? EXIT_SUCCESS : STATUS_FAILED;
    }
    return refuse("the command must be add, remove, list or create");
}

int main(int argc, char **argv) {
    static const struct option options[] = {{"name", required_argument, NULL, 'n'},
                                            {"heap", required_argument, NULL, 'H'},
                                            {"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'V'},
                                            {0}};
    int own = 1;
    while (own < argc && strcmp(argv[own], "--") != 0) own++;
    DiskOptions given = {.recipe.options = argv + (own < argc ? own + 1 : argc)};
    uint64_t heap = USUAL_HEAP;
    for (int option; (option = getopt_long(own, argv, "n:h", options, NULL)) != -1;) {
        switch (option) {
        case 'n': given.name = optarg; break;
        case 'H':
            if (!text_to_number(optarg, LARGEST_HEAP, &heap))
                return refuse("--heap takes a number up to 65536");
            break;
        case 'h': return fputs(usage, stdout) < 0;
        case 'V': return puts("nopdisk " NOPSIM_VERSION) < 0;
        default: return refuse(NULL);
        }
    }
    if (own - optind < 2) return refuse("give a command and a disk image");
    given.recipe.heap_bytes = (uint32_t)heap;
    given.path = argv[optind + 1];
    given.operands = argv + optind + 2;
    given.count = own - optind - 2;
    return run(argv[optind], &given);
}
