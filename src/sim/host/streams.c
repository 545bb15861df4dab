#include "sim/host/streams.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/machine/io/line.h"

static bool fail(Streams *streams, const Stream *stream, const char *action) {
    if (!streams->failed)
        error_format(&streams->error, "%s (line %d): cannot %s: %s",
                     stream->path ? stream->path : "standard input", (int)(stream - streams->streams), action,
                     strerror(errno));
    streams->failed = true;
    return false;
}

static bool is_regular(int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
}

bool streams_open(Streams *streams, int input, bool patient, const char *const *files, unsigned file_count,
                  Error *error) {
    *streams = (Streams){.file_count = file_count};
    for (unsigned line = 0; line < LINES; line++)
        streams->streams[line] = (Stream){.input = -1, .output = -1};
    streams->streams[LINE_STDIN].input = input;
    streams->streams[LINE_STDIN].always_ready = patient || is_regular(input);
    for (unsigned i = 0; i < file_count; i++) {
        struct stat status;
        if (stat(files[i], &status) == 0 && S_ISDIR(status.st_mode))
            return FAIL(error, "--file %s: %s", files[i], strerror(EISDIR));
        streams->streams[FIRST_FILE_LINE + i].path = files[i];
        streams->streams[FIRST_FILE_LINE + i].always_ready = patient;
    }
    return true;
}

static bool flush(Streams *streams, Stream *stream) {
    size_t size = stream->unwritten.size;
    stream->unwritten.size = 0;
    return descriptor_write(stream->output, stream->unwritten.data, size) || fail(streams, stream, "write");
}

bool streams_flush(Streams *streams) {
    bool done = true;
    for (unsigned i = 0; i < streams->file_count; i++)
        done &= flush(streams, &streams->streams[FIRST_FILE_LINE + i]);
    return done;
}

static bool write_byte(void *context, unsigned line, uint8_t byte) {
    Streams *streams = context;
    Stream *stream = &streams->streams[line];
    if (streams->last_written != line) { // two lines may name one file, whose bytes must keep their order
        if (!streams_flush(streams)) return false;
        streams->last_written = line;
    }
    if (stream->output < 0) stream->output = descriptor_open(stream->path, O_WRONLY | O_APPEND | O_CREAT);
    if (stream->output < 0 || !buffer_append(&stream->unwritten, &byte, 1))
        return fail(streams, stream, "write");
    return stream->unwritten.size < STREAM_CHUNK || flush(streams, stream);
}

static bool prepare_input(Streams *streams, Stream *stream) {
    if (stream->input < 0) {
        stream->input = descriptor_open(stream->path, O_RDONLY | O_NONBLOCK);
        if (stream->input < 0) return fail(streams, stream, "open for input");
        stream->always_ready |= is_regular(stream->input);
    }
    if (!stream->chunk) stream->chunk = malloc(STREAM_CHUNK);
    return stream->chunk || fail(streams, stream, "read");
}

// Gives 0 if the chunk has bytes again, else one of the INPUT_ values.
static int refill(Streams *streams, Stream *stream) {
    if (!stream->path && stream->input < 0) return INPUT_END;
    if (!streams_flush(streams) || !prepare_input(streams, stream))
        return INPUT_FAILED; // a file reads what it was written
    if (poll(&(struct pollfd){stream->input, POLLIN, 0}, 1, stream->always_ready ? -1 : 0) <= 0)
        return INPUT_NOT_YET;
    ssize_t count = read(stream->input, stream->chunk, STREAM_CHUNK);
    if (count == 0) return INPUT_END;
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return INPUT_NOT_YET;
    if (count < 0 && errno == EIO && isatty(stream->input)) return INPUT_END; // the terminal has hung up
    if (count < 0) return fail(streams, stream, "read"), INPUT_FAILED;
    stream->used = 0;
    stream->count = (size_t)count;
    return 0;
}

static int read_byte(void *context, unsigned line) {
    Streams *streams = context;
    Stream *stream = &streams->streams[line];
    int lack = stream->used < stream->count ? 0 : refill(streams, stream);
    return lack ? lack : stream->chunk[stream->used++];
}

// A line and a name may lead to one file, whose bytes must keep their order.
static void serve_file(void *context, const FileRequest *request, FileReply *reply) {
    Streams *streams = context;
    streams_flush(streams);
    named_files_serve(&streams->named, request, reply);
}

Peripherals streams_peripherals(Streams *streams) {
    return (Peripherals){.context = streams,
                         .file_count = streams->file_count,
                         .read = read_byte,
                         .write = write_byte,
                         .file = streams->named.is_open ? serve_file : NULL};
}

size_t streams_descriptors(const Streams *streams, unsigned lines, struct pollfd *descriptors) {
    size_t count = 0;
    FOR_EACH_BIT (line, lines)
        descriptors[count++] = (struct pollfd){streams->streams[line].input, POLLIN, 0};
    return count;
}

bool streams_close(Streams *streams) {
    bool done = streams_flush(streams);
    for (unsigned line = 0; line < LINES; line++) {
        Stream *stream = &streams->streams[line];
        if (stream->path && stream->input >= 0) close(stream->input);
        if (stream->path && stream->output >= 0 && close(stream->output) != 0)
            done = fail(streams, stream, "write");
        free(stream->chunk);
        buffer_free(&stream->unwritten);
        *stream = (Stream){.input = -1, .output = -1};
    }
    named_files_close(&streams->named);
    streams->file_count = 0;
    return done;
}
