#include "toolchain/disk/program.h"

#include <endian.h>
#include <limits.h>
#include <stdio.h>

#include "isa/image.h"
#include "support/os/file.h"
#include "support/os/subprocess.h"

enum {
    DATA_WORDS_AT = 2,   // the word of nopcc's images that tells what a process needs
    ROOM_IN_UNIT = 11500 // words that the kernel leaves for a program's code and one process, with a margin
};

static void add_word(Buffer *command, const char *word) {
    buffer_append(command, &word, sizeof word);
}

static bool run(const char *const *command, Buffer *output, Error *error) {
    if (subprocess_run(&(Subprocess){.output = output}, command, error)) return true;
    return *error->message ? false : FAIL(error, "nopcc failed; the disk is unchanged");
}

static bool compile(const Recipe *recipe, const char *data, Buffer *image, Error *error) {
    char nopcc[PATH_MAX], include[PATH_MAX + 32], library[PATH_MAX + 32];
    if (!file_find_program("nopcc", nopcc, error)) return false;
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
