#include "sim/debug/dap/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/os/descriptor.h"
#include "support/text.h"

enum { MAX_MESSAGE_BYTES = 1 << 20, MAX_HEADER_BYTES = 1024, MAX_QUEUED = 256, CHUNK = 16 << 10 };

#define LENGTH_FIELD "Content-Length:"
#define HEADER_END "\r\n\r\n"

bool transport_open(Transport *transport, Error *error) {
    *transport = (Transport){.input = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1),
                             .output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1),
                             .queue = json_array()};
    int nothing = descriptor_open("/dev/null", O_RDONLY);
    bool done = transport->input >= 0 && transport->output >= 0 && transport->queue && nothing >= 0 &&
                dup2(nothing, STDIN_FILENO) >= 0 && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0;
    if (nothing >= 0) descriptor_discard(nothing);
    return done || FAIL(error, "cannot take over standard input and output: %s", strerror(errno));
}

void transport_close(Transport *transport) {
    if (transport->input >= 0) close(transport->input);
    if (transport->output >= 0) close(transport->output);
    buffer_free(&transport->received);
    json_decref(transport->queue);
}

// Receiving

// Where the length's field begins, in any letter case, or `size`.
static size_t find_length_field(const char *bytes, size_t size) {
    for (size_t at = 0; at + strlen(LENGTH_FIELD) <= size; at++)
        if (strncasecmp(bytes + at, LENGTH_FIELD, strlen(LENGTH_FIELD)) == 0) return at;
    return size;
}

// The header must end with HEADER_END.
static bool read_length(const char *header, size_t size, size_t *length) {
    size_t field = find_length_field(header, size);
    if (field == size) return false;
    const char *digits = header + field + strlen(LENGTH_FIELD);
    digits += strspn(digits, " \t");
    size_t count = strspn(digits, "0123456789");
    *length = strtoull(digits, NULL, 10);
    return count && digits[count + strspn(digits + count, " \t")] == '\r';
}

static void queue_complaint(Transport *transport, const char *complaint) {
    json_array_append_new(transport->queue, json_from_text(complaint));
}

static void queue_message(Transport *transport, const char *bytes, size_t size) {
    json_error_t problem;
    json_t *message = json_loadb(bytes, size, 0, &problem);
    if (json_is_object(message)) {
        json_array_append_new(transport->queue, message);
        return;
    }
    Error error;
    error_format(&error, "a message must be a JSON object%s%s", message ? "" : ": ",
                 message ? "" : problem.text);
    queue_complaint(transport, error.message);
    json_decref(message);
}

// Keeps what may be the beginning of a good header.
static size_t get_back_in_step(Transport *transport, const char *bytes, size_t size) {
    size_t field = find_length_field(bytes, size);
    transport->is_out_of_step = field == size;
    return field < size ? field : size - (size < strlen(LENGTH_FIELD) ? size : strlen(LENGTH_FIELD));
}

// Gives the number of bytes that it has dealt with.
static size_t take_message(Transport *transport, const char *bytes, size_t size) {
    size_t skipped = transport->is_out_of_step ? get_back_in_step(transport, bytes, size) : 0, length;
    if (skipped || transport->is_out_of_step) return skipped;
    if (*bytes == '\r' || *bytes == '\n') return 1;
    const char *end =
        memmem(bytes, size < MAX_HEADER_BYTES ? size : MAX_HEADER_BYTES, HEADER_END, strlen(HEADER_END));
    if (!end && size < MAX_HEADER_BYTES) return 0;
    size_t header = end ? (size_t)(end - bytes) + strlen(HEADER_END) : 1;
    if (!end || !read_length(bytes, header, &length)) {
        queue_complaint(transport, "a message must begin with a header such as 'Content-Length: 100'");
        transport->is_out_of_step = true;
        return header;
    }
    if (length > MAX_MESSAGE_BYTES) { // the length itself may be the mistake, so it is not skipped by that
        queue_complaint(transport, "a message may have at most 1 MiB");
        transport->is_out_of_step = true;
        return header;
    }
    if (size - header < length) return 0;
    queue_message(transport, bytes + header, length);
    return header + length;
}

static void take_messages(Transport *transport) {
    Buffer *received = &transport->received;
    char *bytes = received->data;
    size_t used = 0;
    for (size_t taken = 1; taken && used < received->size; used += taken)
        taken = take_message(transport, bytes + used, received->size - used);
    received->size -= used;
    memmove(bytes, bytes + used, received->size);
}

bool transport_receive(Transport *transport, int wake_up, int milliseconds) {
    if (transport->at_end || json_array_size(transport->queue) >= MAX_QUEUED) return false;
    struct pollfd watches[] = {{transport->input, POLLIN, 0}, {wake_up, POLLIN, 0}};
    if (poll(watches, COUNT_OF(watches), milliseconds) <= 0 || !watches[0].revents) return false;
    char chunk[CHUNK];
    ssize_t count = read(transport->input, chunk, sizeof chunk);
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) return false;
    if (count > 0 && buffer_append(&transport->received, chunk, (size_t)count)) {
        take_messages(transport);
        return true;
    }
    if (count != 0) transport->failure = count < 0 ? errno : ENOMEM;
    transport->at_end = true;
    return false;
}

// Sending

void transport_send(Transport *transport, json_t *message) {
    json_object_set_new(message, "seq", json_integer(++transport->sent));
    char *text = transport->failure ? NULL : json_dumps(message, JSON_COMPACT);
    Buffer framed = {0};
    if (text && buffer_printf(&framed, LENGTH_FIELD " %zu" HEADER_END "%s", strlen(text), text)) {
        if (!descriptor_write(transport->output, framed.data, framed.size)) transport->failure = errno;
    } else if (!transport->failure) {
        transport->failure = ENOMEM;
    }
    buffer_free(&framed);
    free(text);
    json_decref(message);
}

json_t *json_from_bytes(const char *bytes, size_t size) {
    static const char replacement[] = "\xef\xbf\xbd";
    Buffer text = {0};
    for (size_t at = 0, length; at < size; at += length ? length : 1) {
        length = bytes[at] ? text_utf8_length(bytes + at, size - at) : 0;
        buffer_append(&text, length ? bytes + at : replacement, length ? length : strlen(replacement));
    }
    json_t *string = json_string(buffer_text(&text));
    buffer_free(&text);
    return string;
}

json_t *json_from_text(const char *text) {
    return json_from_bytes(text, strlen(text));
}

json_t *json_from_buffer(Buffer *text) {
    json_t *string = json_from_bytes(text->data, text->size);
    buffer_free(text);
    return string;
}
