#include "sim/cli/debugging.h"

#include <signal.h>

#include "sim/cli/noprun_options.h"
#include "sim/debug/terminal/conversation.h"

static Attention attend(void *context, bool running) {
    Debugging *debugging = context;
    if (debugging->dap) return console_signal() ? ATTENTION_QUIT : dap_attend(debugging->dap, running);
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

static void launch(void *context, Dap *dap, char **words) {
    NopsimMain *run = *(NopsimMain **)context;
    NopsimCommand command;
    Error error;
    Buffer text = {0};
    if (!noprun_translate(words, &command, &error))
        buffer_printf(&text, "%s\n", error.message);
    else if (command.words)
        run(command.count, command.words, dap);
    MessageSink sink = dap_message_sink(dap);
    message_sink_flush(&sink, &text);
    buffer_free(&text);
    nopsim_command_free(&command);
}

int debugging_serve_editor(Console *console, int argc, NopsimMain *run) {
    Error error;
    if (argc > 2) {
        console_say(console, "nopsim: --dap takes no other option; the editor's launch request has them\n");
        return STATUS_USAGE;
    }
    if (dap_serve((DapHost){(void *)&run, launch, signals_descriptor()}, &error))
        return console_signal() ? STATUS_AFTER_SIGNAL + console_signal() : 0;
    console_printf(console, "nopsim: %s\n", error.message);
    return STATUS_HOST_FAILED;
}

HostIo debugging_host_io(Debugging *debugging) {
    HostIo host_io = console_host_io(debugging->console);
    if (debugging->dap) dap_adapt_host_io(debugging->dap, &host_io);
    return host_io;
}

bool debugging_open(Debugging *debugging, const SimOptions *options, Error *error) {
    if (!options->debug) return true;
    if (debugging->simulation->host_io.cluster)
        return FAIL(error,
                    "--debug is for nopsim, not for nopsim-mpi; the same run gives the same result there");
    if (!reports_list_observers(debugging->simulation->reports, error)) return false;
    DebuggerHost host = {debugging, attend, make_way,
                         .writes_reports = reports_remember(debugging->simulation->reports)};
    FrontEnd front_end = dap_front_end(debugging->dap);
    if (debugging->dap && options->commands_path) return FAIL(error, "--commands does not go with an editor");
    if (!debugging->dap && !conversation_open(&front_end, options->commands_path, error)) return false;
    debugging->debugger = debugger_new(debugging->simulation, front_end, host, error);
    return debugging->debugger != NULL;
}
