#include "sim/debug/terminal/conversation.h"

#include <stdlib.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/run/moves.h"
#include "sim/debug/terminal/prompt.h"

typedef struct Conversation {
    Debugger *debugger;
    Script *script; // one of these two
    Prompt *prompt;
} Conversation;

static void greet(Debugger *debugger, bool is_typed) {
    if (is_typed) SAY(debugger, "The nopsim debugger. 'help' lists the commands.\n");
    if (!debugger->simulation->settings.init && debugger->simulation->host_io.outside)
        SAY(debugger, "Waiting for a program to come over a link.\n");
    session_flush(debugger);
    move_to_program(debugger);
    show_stop(debugger, false);
    Location here = session_location(debugger);
    if (!debugger->quitting && here.program && !here.place.line &&
        symbols_find_label(here.program->symbols, "main", &(uint32_t){0}))
        SAY(debugger, "This is start-up code; 'start' runs to main.\n");
}

// At the prompt a mistake is only pointed out, and an empty line repeats `last`.
static void obey_typed(Debugger *debugger, Buffer *line, Buffer *last) {
    const char *command = trim_command(line);
    debugger->repeating = line->size == 0;
    if (*command) {
        last->size = 0;
        buffer_printf(last, "%s", command);
    }
    if (!last->size || (!*command && !debugger->repeating)) return;
    Error error;
    bool repeats;
    if (!commands_execute(debugger, buffer_text(last), &repeats, &error))
        SAY(debugger, "Error: %s\n", error.message);
    if (!repeats) last->size = 0;
}

static bool obey_written(Debugger *debugger, const Script *script, Buffer *line) {
    const char *command = trim_command(line);
    if (!*command) return true;
    SAY(debugger, PROMPT_TEXT "%s\n", command);
    session_flush(debugger);
    Error error;
    bool repeats;
    if (commands_execute(debugger, command, &repeats, &error)) return true;
    SAY(debugger, "nopsim: ");
    script_append_place(script, &debugger->text);
    SAY(debugger, "%s\n", error.message);
    return false;
}

static bool converse(void *context, Debugger *debugger) {
    Conversation *conversation = context;
    conversation->debugger = debugger;
    Script *script = conversation->script;
    Prompt *prompt = conversation->prompt;
    greet(debugger, prompt != NULL);
    int wake_up = debugger->simulation->host_io.wake_up;
    Buffer line = {0}, last = {0};
    bool done = true;
    while (done) {
        session_flush(debugger);
        session_attend(debugger);
        debugger->interrupted = false;
        if (debugger->quitting) break;
        Error error;
        LineResult result =
            prompt ? prompt_read(prompt, wake_up, &line) : script_read(script, wake_up, &line, &error);
        if (result == LINE_NO_MORE) break;
        if (result == LINE_FAILED) SAY(debugger, "nopsim: %s\n", error.message);
        if (result == LINE_READ && prompt) obey_typed(debugger, &line, &last);
        done = result == LINE_READ && script ? obey_written(debugger, script, &line) : result != LINE_FAILED;
    }
    session_flush(debugger);
    buffer_free(&line);
    buffer_free(&last);
    return done;
}

static size_t complete(void *context, const char *line, InternTable *words) {
    return commands_complete(((Conversation *)context)->debugger, line, words);
}

static void close_conversation(void *context) {
    Conversation *conversation = context;
    script_close(conversation->script);
    prompt_close(conversation->prompt);
    free(conversation);
}

bool conversation_open(FrontEnd *front_end, const char *commands, Error *error) {
    Conversation *conversation = calloc(1, sizeof *conversation);
    if (!conversation) return FAIL(error, "out of memory");
    if (commands)
        conversation->script = script_open(commands, error);
    else
        conversation->prompt = prompt_open(complete, conversation, error);
    *front_end = (FrontEnd){conversation, converse, close_conversation};
    if (conversation->script || conversation->prompt) return true;
    free(conversation);
    return false;
}
