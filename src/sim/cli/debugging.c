#include "sim/cli/debugging.h"

#include <signal.h>

static Attention attend(void *context, bool running) {
    Debugging *debugging = context;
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

bool debugging_open(Debugging *debugging, const SimOptions *options, Error *error) {
    if (!options->debug) return true;
    if (debugging->simulation->host_io.cluster)
        return FAIL(error,
                    "--debug is for nopsim, not for nopsim-mpi; the same run gives the same result there");
    if (!reports_list_observers(debugging->simulation->reports, error)) return false;
    DebuggerHost host = {debugging, attend, make_way,
                         .writes_reports = reports_remember(debugging->simulation->reports)};
    debugging->debugger = debugger_new(debugging->simulation, options->commands_path, host, error);
    return debugging->debugger != NULL;
}
