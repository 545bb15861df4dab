#include "toolchain/disk/program.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "isa/image.h"
#include "support/file.h"

enum {
    DATA_WORDS_AT = 2,   // the word of nopcc's images that tells what a process needs
    ROOM_IN_UNIT = 11500 // words that the kernel leaves for a program's code and one process, with a margin
};

static void add_word(Buffer *command, const char *word) {
    buffer_append(command, &word, sizeof word);
}

// Runs the command without a shell, and reads what it prints.
static bool run(char **command, Buffer *output, Error *error) {
    int ends[2], status = 0;
    if (pipe2(ends, O_CLOEXEC) != 0) return FAIL(error, "cannot make a pipe: %s", strerror(errno));
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    pid_t child;
    int problem = posix_spawn(&child, command[0], &actions, NULL, command, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    char chunk[4096];
    for (ssize_t count; (count = read(ends[0], chunk, sizeof chunk)) > 0;)
        buffer_append(output, chunk, (size_t)count);
    close(ends[0]);
    if (problem) return FAIL(error, "cannot run %s: %s", command[0], strerror(problem));
    return (waitpid(child, &status, 0) == child && status == 0) ||
           FAIL(error, "nopcc failed; the disk is unchanged");
}

static bool compile(const Recipe *recipe, const char *data, Buffer *image, Error *error) {
    char self[PATH_MAX], nopcc[PATH_MAX + 32], include[PATH_MAX + 32], library[PATH_MAX + 32];
    if (!realpath("/proc/self/exe", self)) return FAIL(error, "cannot find nopcc: %s", strerror(errno));
    snprintf(nopcc, sizeof nopcc, "%s/nopcc", dirname(self));
    snprintf(include, sizeof include, "-I%s/system/include", data);
    snprintf(library, sizeof library, "%s/system/library.o", data);
    Buffer command = {0};
    add_word(&command, nopcc);
    for (char **option = recipe->options; *option; option++) add_word(&command, *option);
    for (int i = 0; i < recipe->source_count; i++) add_word(&command, recipe->sources[i]);
    const char *rest[] = {include, library, "-o", "-", NULL};
    bool done = buffer_append(&command, rest, sizeof rest) && !command.failed
                    ? run(command.data, image, error)
                    : FAIL(error, "out of memory");
    buffer_free(&command);
    return done;
}

static bool from_image(const char *name, const Image *image, uint32_t heap_bytes, DiskFile *program,
                       Error *error) {
    if (image->count <= DATA_WORDS_AT) return FAIL(error, "%s: nopcc gave no program", name);
    program->entry.start = image->start;
    program->entry.data_words = image->words[DATA_WORDS_AT] + (heap_bytes + 3) / 4;
    uint32_t words = image->count + program->entry.data_words;
    if (words > ROOM_IN_UNIT)
        return FAIL(
            error,
            "%s does not fit beside the kernel, by %u bytes: it has %u of code, %u of data and stack, "
            "and %u of heap (--heap)",
            name, 4 * (words - ROOM_IN_UNIT), 4 * image->count, 4 * image->words[DATA_WORDS_AT], heap_bytes);
    for (uint32_t i = 0; i < image->count; i++)
        buffer_append(&program->contents, &(Word){htole32(image->words[i])}, sizeof(Word));
    return true;
}

bool program_build(const char *name, const Recipe *recipe, DiskFile *program, Error *error) {
    Buffer data = {0}, bytes = {0};
    Image image = {0};
    bool done = file_data_directory(&data, error) && compile(recipe, buffer_text(&data), &bytes, error) &&
                image_decode("nopcc's output", bytes.data, bytes.size, &image, error) &&
                from_image(name, &image, recipe->heap_bytes, program, error);
    image_free(&image);
    buffer_free(&bytes);
    buffer_free(&data);
    return done;
}
