#include "sim/debug/debugger.h"

#include <stdlib.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/run_control.h"
#include "sim/debug/stop_report.h"

Debugger *debugger_new(Simulation *simulation, const char *commands, DebuggerHost host, Error *error) {
    Debugger *debugger = calloc(1, sizeof *debugger);
    if (!debugger) {
        error_format(error, "out of memory");
        return NULL;
    }
    debugger->simulation = simulation;
    debugger->host = host;
    if (commands)
        debugger->script = script_open(commands, error);
    else
        debugger->prompt = prompt_open(commands_complete, debugger, error);
    if (debugger->script || debugger->prompt) return debugger;
    free(debugger);
    return NULL;
}

void debugger_attach(Debugger *debugger) {
    history_open(&debugger->history, debugger->simulation,
                 breakpoints_open(&debugger->breakpoints, &debugger->history), history_usual_limits());
}

void debugger_free(Debugger *debugger) {
    if (!debugger) return;
    script_close(debugger->script);
    prompt_close(debugger->prompt);
    history_free(&debugger->history);
    breakpoints_free(&debugger->breakpoints);
    sources_free(&debugger->sources);
    free_displays(debugger);
    buffer_free(&debugger->text);
    free(debugger);
}

static void boot(Debugger *debugger) {
    calls_open(&debugger->breakpoints.calls, session_network(debugger), session_symbolizer(debugger));
    history_begin(&debugger->history);
    if (debugger->prompt) SAY(debugger, "The nopsim debugger. 'help' lists the commands.\n");
    if (!debugger->simulation->settings.init && debugger->simulation->host_io.outside)
        SAY(debugger, "Waiting for a program to come over a link.\n");
    session_flush(debugger);
    run_forwards(debugger, (StepGoal){.kind = GOAL_PROGRAM});
    if (debugger->breakpoints.reasons.count) debugger->program_start = session_now(debugger);
    report_stop(debugger, false);
    Location here = session_location(debugger);
    if (!debugger->quitting && here.program && !here.place.line &&
        symbols_find_label(here.program->symbols, "main", &(uint32_t){0}))
        SAY(debugger, "This is start-up code; 'start' runs to main.\n");
}

// The line without its outer blanks; a comment is empty too.
static const char *trim(Buffer *line) {
    while (line->size && strchr(BLANKS, ((const char *)line->data)[line->size - 1])) line->size--;
    const char *text = skip_blanks(buffer_text(line));
    return *text == '#' ? "" : text;
}

// At the prompt a mistake is only pointed out, and an empty line repeats `last`.
static void obey_typed(Debugger *debugger, Buffer *line, Buffer *last) {
    const char *command = trim(line);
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

static bool obey_written(Debugger *debugger, Buffer *line) {
    const char *command = trim(line);
    if (!*command) return true;
    SAY(debugger, PROMPT_TEXT "%s\n", command);
    session_flush(debugger);
    Error error;
    bool repeats;
    if (commands_execute(debugger, command, &repeats, &error)) return true;
    SAY(debugger, "nopsim: ");
    script_append_place(debugger->script, &debugger->text);
    SAY(debugger, "%s\n", error.message);
    return false;
}

static bool converse(Debugger *debugger) {
    int wake_up = debugger->simulation->host_io.wake_up;
    Buffer line = {0}, last = {0};
    bool done = true;
    while (done) {
        session_flush(debugger);
        session_attend(debugger);
        debugger->interrupted = false;
        if (debugger->quitting) break;
        Error error;
        LineResult result = debugger->prompt ? prompt_read(debugger->prompt, wake_up, &line)
                                             : script_read(debugger->script, wake_up, &line, &error);
        if (result == LINE_NO_MORE) break;
        if (result == LINE_FAILED) SAY(debugger, "nopsim: %s\n", error.message);
        if (result == LINE_READ && debugger->prompt) obey_typed(debugger, &line, &last);
        done =
            result == LINE_READ && debugger->script ? obey_written(debugger, &line) : result != LINE_FAILED;
    }
    session_flush(debugger);
    buffer_free(&line);
    buffer_free(&last);
    return done;
}

bool debugger_run(Debugger *debugger) {
    boot(debugger);
    bool done = converse(debugger);
    breakpoints_search(&debugger->breakpoints, LOOK_NOWHERE);
    history_catch_up(&debugger->history);
    if (network_has_ended(session_network(debugger))) return done;
    network_abort(session_network(debugger));
    simulation_advance(debugger->simulation, session_now(debugger));
    return done;
}
