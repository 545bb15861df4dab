#include "sim/cli/debugging.h"

#include <signal.h>

static Attention attend(void *context, bool running) {
    Debugging *debugging = context;
    trace_flush(debugging->trace);
    if (running) console_show_progress(debugging->console, debugging->simulation->network);
    if (console_signal() != SIGINT)
        return console_signal() || debugging->console->reader_left ? ATTENTION_QUIT : ATTENTION_NONE;
    console_forget_signal();
    return ATTENTION_INTERRUPT;
}

// After the guest's unfinished line, or the ^C that the terminal has shown.
static void make_way(void *context, bool interrupted) {
    Console *console = ((Debugging *)context)->console;
    if (console->shows_progress && (console->output_line_open || interrupted)) console_say(console, "\n");
    console->output_line_open = false;
}

bool debugging_open(Debugging *debugging, const Request *request, Error *error) {
    if (!request->debug) return true;
    if (debugging->simulation->surroundings.cluster)
        return FAIL(error,
                    "--debug is for nopsim, not for nopsim-mpi; the same run gives the same result there");
    DebuggerHost host = {debugging, attend, make_way,
                         .draws_pictures =
                             request->timeline_path || request->profile_path || request->report_path};
    debugging->debugger = debugger_new(debugging->simulation, request->commands_path, host, error);
    return debugging->debugger != NULL;
}
