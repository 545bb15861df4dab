// Starting a program, and passing on what it and the simulator write.
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "sim/debug/dap/adapter.h"
#include "support/os/descriptor.h"
#include "support/text.h"

enum { LONGEST_CHARACTER = 4 }; // in UTF-8

// Output

static void send_output(Dap *dap, const char *category, const char *bytes, size_t size) {
    if (size)
        dap_send_event(dap, "output",
                       json_pack("{s:s, s:o}", "category", category, "output", json_from_bytes(bytes, size)));
}

static void say(void *context, const char *text) {
    Dap *dap = context;
    if (dap->launch && dap->launch_messages.size < sizeof(Error))
        buffer_printf(&dap->launch_messages, "%s", text);
    send_output(dap, "console", text, strlen(text));
}

MessageSink dap_message_sink(Dap *dap) {
    return (MessageSink){dap, say};
}

// The bytes at the end that may be the first of a longer character.
static size_t unfinished_bytes(const uint8_t *bytes, size_t size) {
    enum { FIRST_LEAD = 0xc0, FIRST_TRAIL = 0x80 };
    for (size_t count = 1; count < LONGEST_CHARACTER && count <= size && bytes[size - count] >= FIRST_TRAIL;
         count++)
        if (bytes[size - count] >= FIRST_LEAD)
            return text_utf8_length(bytes + size - count, count) ? 0 : count;
    return 0;
}

static void pass_on(Dap *dap, bool is_error, const void *bytes, size_t size) {
    Buffer *held = &dap->output[is_error];
    if (size && !buffer_append(held, bytes, size)) dap->transport.failure = ENOMEM;
    if (!held->size) return;
    size_t kept = size ? unfinished_bytes(held->data, held->size) : 0;
    send_output(dap, is_error ? "stderr" : "stdout", held->data, held->size - kept);
    memmove(held->data, (char *)held->data + held->size - kept, kept);
    held->size = kept;
}

static bool write_output(void *context, const void *bytes, size_t size, UNUSED Error *error) {
    pass_on(context, false, bytes, size);
    return true;
}

static void write_errors(void *context, const void *bytes, size_t size) {
    pass_on(context, true, bytes, size);
}

void dap_flush_output(Dap *dap) {
    pass_on(dap, false, NULL, 0);
    pass_on(dap, true, NULL, 0);
}

void dap_adapt_host_io(Dap *dap, HostIo *host_io) {
    host_io->context = dap;
    host_io->write_output = write_output;
    host_io->write_errors = write_errors;
    host_io->wake_up = dap->transport.input;
}

// Launching

static bool check_strings(const json_t *list, const char *name, Error *error) {
    bool is_fit = !list || json_is_array(list);
    for (size_t i = 0; i < json_array_size(list); i++) is_fit &= json_is_string(json_array_get(list, i));
    return is_fit || FAIL(error, "'%s' must be an array of strings", name);
}

static bool use_as_input(const char *path, Error *error) {
    int input = descriptor_open(path, O_RDONLY | O_NONBLOCK);
    bool done = input >= 0 && dup2(input, STDIN_FILENO) >= 0;
    if (input >= 0) descriptor_discard(input);
    return done || FAIL(error, "%s: cannot read: %s", path, strerror(errno));
}

bool dap_launch(Dap *dap, json_t *arguments, UNUSED json_t *body, Error *error) {
    const char *program, *directory = NULL, *input = "/dev/null";
    int stops_on_entry = false, only_runs = false;
    if (dap->debugger) return FAIL(error, "a program has been launched already");
    if (!dap_unpack(arguments, error, "{s:s, s?s, s?s, s?b, s?b}", "program", &program, "cwd", &directory,
                    "stdin", &input, "stopOnEntry", &stops_on_entry, "noDebug", &only_runs) ||
        !check_strings(json_object_get(arguments, "args"), "args", error) ||
        !check_strings(json_object_get(arguments, "options"), "options", error))
        return false;
    if (!*program || *program == '-')
        return FAIL(error, "'program' must be the path of an image or a source");
    if (directory && chdir(directory) != 0)
        return FAIL(error, "%s: cannot go there: %s", directory, strerror(errno));
    dap->stops_on_entry = stops_on_entry && !only_runs;
    dap->only_runs = only_runs;
    return use_as_input(input, error);
}

static void add_word(Buffer *words, const char *word) {
    buffer_append(words, (const void *)&word, sizeof word);
}

static void add_words(Buffer *words, const json_t *list) {
    for (size_t i = 0; i < json_array_size(list); i++)
        add_word(words, json_string_value(json_array_get(list, i)));
}

static void answer_launch(Dap *dap, const Error *failure) {
    dap_respond(dap, dap->launch, NULL, failure);
    dap->launch = NULL;
}

static void refuse_launch(Dap *dap) {
    Buffer *messages = &dap->launch_messages;
    Error error;
    while (messages->size && buffer_text(messages)[messages->size - 1] == '\n') messages->size--;
    error_format(&error, "%s", messages->size ? buffer_text(messages) : "these options do not run a program");
    answer_launch(dap, &error);
}

void dap_run_program(Dap *dap) {
    json_t *request = dap->launch, *arguments = json_object_get(request, "arguments");
    Buffer words = {0};
    add_words(&words, json_object_get(arguments, "options"));
    add_word(&words, json_string_value(json_object_get(arguments, "program")));
    add_word(&words, "--");
    add_words(&words, json_object_get(arguments, "args"));
    add_word(&words, NULL);
    if (words.failed)
        say(dap, "out of memory\n");
    else
        dap->host.launch(dap->host.context, dap, words.data);
    if (dap->launch) refuse_launch(dap);
    json_decref(request);
    buffer_free(&words);
    buffer_free(&dap->launch_messages);
    buffer_free(&dap->output[false]);
    buffer_free(&dap->output[true]);
}

static bool converse(void *context, Debugger *debugger) {
    Dap *dap = context;
    dap->debugger = debugger;
    move_to_program(debugger);
    dap->stop = session_selection(debugger);
    dap->state = DAP_CONFIGURING;
    answer_launch(dap, NULL);
    dap_apply_early_requests(dap);
    if (dap->is_configured) dap_begin(dap);
    while (!dap_is_over(dap)) {
        if (dap->state == DAP_RUNNING) dap_make_move(dap);
        dap_handle_requests(dap);
    }
    if (!dap->disconnect && !dap->has_terminated) dap_send_event(dap, "terminated", NULL);
    dap_forget_references(dap);
    dap_free_breakpoints(dap);
    dap->debugger = NULL;
    dap->state = DAP_UNLAUNCHED;
    return true;
}

FrontEnd dap_front_end(Dap *dap) {
    return (FrontEnd){dap, converse, NULL};
}
