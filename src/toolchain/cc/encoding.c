#include "toolchain/cc/encoding.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "support/os/file.h"
#include "support/text.h"

enum { MAX_SOURCE_BYTES = 64 << 20 };

static bool has_wide_characters(const Buffer *raw) {
    return raw->size >= 2 && (memchr(raw->data, 0, raw->size) || !memcmp(raw->data, "\xFF\xFE", 2) ||
                              !memcmp(raw->data, "\xFE\xFF", 2));
}

static bool is_regular(const char *path) {
    struct stat status;
    return stat(path, &status) != 0 || S_ISREG(status.st_mode);
}

static bool substitute(TempDir *tempdir, Recodings *recodings, const char *path, const Buffer *contents,
                       Error *error) {
    const char *copy =
        tempdir_text(tempdir, "%s/copy%zu", tempdir->directory, words_count(&recodings->flags));
    if (!file_write(copy, contents->data, contents->size, error)) return false;
    if (!strcmp(path, "-"))
        return freopen(copy, "r", stdin) ||
               FAIL(error, "cannot read standard input again: %s", strerror(errno));
    if (strchr(path, ';'))
        return FAIL(error, "%s: with ';' in its name, a source must be a file in UTF-8", path);
    WORDS_ADD(&recodings->flags, "-Xclang", "-remap-file", "-Xclang",
              tempdir_text(tempdir, "%s;%s", path_as_operand(tempdir, path), copy));
    return true;
}

bool recode_source(TempDir *tempdir, Recodings *recodings, const char *source, Error *error) {
    Buffer raw = {0}, text = {0};
    bool is_piped = !strcmp(source, "-");
    bool done = file_read(is_piped ? "/dev/stdin" : source, MAX_SOURCE_BYTES, &raw, error);
    if (done && has_wide_characters(&raw))
        done = text_decode(source, raw.data, raw.size, &text, error) &&
               substitute(tempdir, recodings, source, &text, error);
    else if (done && (is_piped || !is_regular(source)))
        done = substitute(tempdir, recodings, source, &raw, error);
    buffer_free(&raw);
    buffer_free(&text);
    return done;
}

static void recode_header(TempDir *tempdir, Recodings *recodings, const char *name, const char *end) {
    const char *path = tempdir_text(tempdir, "%.*s", (int)(end - name), name);
    if (words_has(&recodings->seen, path) || !strcmp(path, "-") || !is_regular(path)) return;
    words_add(&recodings->seen, path);
    Error ignored; // clang says what is wrong with a header that stays as it is
    recode_source(tempdir, recodings, path, &ignored);
}

void recode_named_headers(TempDir *tempdir, Recodings *recodings, const char *messages) {
    static const char before[] = "byte order mark detected in '", after[] = "', but encoding";
    for (const char *line = messages, *end; (end = strchr(line, '\n')); line = end + 1) {
        size_t dots = strspn(line, ".");
        const char *name = memmem(line, (size_t)(end - line), before, strlen(before));
        const char *name_end = name ? memmem(name, (size_t)(end - name), after, strlen(after)) : NULL;
        if (name_end && name_end > name + strlen(before))
            recode_header(tempdir, recodings, name + strlen(before), name_end);
        else if (dots && line[dots] == ' ')
            recode_header(tempdir, recodings, line + dots + 1, end);
    }
}

void recodings_free(Recodings *recodings) {
    buffer_free(&recodings->flags);
    buffer_free(&recodings->seen);
}
