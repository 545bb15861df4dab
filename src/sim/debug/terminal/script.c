#include "sim/debug/terminal/script.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/text.h"

enum { MAX_SCRIPT_BYTES = 16 << 20, CHUNK = 4096 };

struct Script {
    const char *path;
    int descriptor; // -1 once all has been read
    Buffer raw;     // from a pipe: a line that is not whole yet
    Buffer text;
    size_t used;
    unsigned long line;
};

static bool fail_to_read(const Script *script, Error *error) {
    return FAIL(error, "%s: cannot read: %s", script->path, strerror(errno));
}

Script *script_open(const char *path, Error *error) {
    Script *script = malloc(sizeof *script);
    if (!script) {
        error_format(error, "%s: out of memory", path);
        return NULL;
    }
    *script = (Script){.path = path, .descriptor = -1};
    struct stat status;
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) {
        if (text_read(path, MAX_SCRIPT_BYTES, &script->text, error)) return script;
    } else {
        script->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
        if (script->descriptor >= 0) return script;
        fail_to_read(script, error);
    }
    script_close(script);
    return NULL;
}

void script_close(Script *script) {
    if (!script) return;
    if (script->descriptor >= 0) close(script->descriptor);
    buffer_free(&script->raw);
    buffer_free(&script->text);
    free(script);
}

// Decodes what has come once it ends with a whole line. Text with zero bytes is wide, and waits for its end.
static bool refill(Script *script, Error *error) {
    char chunk[CHUNK];
    ssize_t count = read(script->descriptor, chunk, sizeof chunk);
    if (count < 0) return errno == EAGAIN || errno == EINTR || fail_to_read(script, error);
    Buffer *raw = &script->raw;
    if (raw->size + (size_t)count > MAX_SCRIPT_BYTES || !buffer_append(raw, chunk, (size_t)count))
        return FAIL(error, "%s: is longer than %d MiB", script->path, MAX_SCRIPT_BYTES >> 20);
    if (count > 0 && (chunk[count - 1] != '\n' || memchr(raw->data, 0, raw->size))) return true;
    if (count == 0) {
        close(script->descriptor);
        script->descriptor = -1;
    }
    size_t size = raw->size;
    raw->size = script->text.size = script->used = 0;
    return !size || text_decode(script->path, raw->data, size, &script->text, error);
}

LineResult script_read(Script *script, int wake_up, Buffer *line, Error *error) {
    while (script->used >= script->text.size) {
        if (script->descriptor < 0) return LINE_NO_MORE;
        struct pollfd watches[] = {{script->descriptor, POLLIN, 0}, {wake_up, POLLIN, 0}};
        if (poll(watches, COUNT_OF(watches), -1) < 0 || watches[1].revents) return LINE_WOKEN;
        if (!refill(script, error)) return LINE_FAILED;
    }
    const char *start = buffer_text(&script->text) + script->used;
    size_t length = strcspn(start, "\n");
    script->used += length + 1;
    script->line++;
    line->size = 0;
    buffer_append(line, start, length);
    return LINE_READ;
}

void script_append_place(const Script *script, Buffer *text) {
    buffer_printf(text, "%s:%lu: ", script->path, script->line);
}
