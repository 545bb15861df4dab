// The process's standard streams.
#ifndef SIM_CLI_CONSOLE_H
#define SIM_CLI_CONSOLE_H

#include "sim/cli/signals.h"
#include "sim/host/simulation.h"

typedef struct Console {
    bool silent;          // a host rank other than 0
    bool reader_left;     // as with `| head`
    bool errors_lost;     // standard error could not be written
    MessageSink redirect; // if set, takes what console_say is given
    bool shows_progress, progress_on_screen;
    bool output_is_terminal, output_line_open;
    uint64_t started, next_progress;       // in host time
    uint64_t progress_tick, progress_time; // at the last progress line
} Console;

// Takes over SIGINT, SIGTERM, SIGHUP and SIGPIPE, and fills in closed standard streams.
void console_open(Console *console, bool silent);
HostIo console_host_io(Console *console);

static inline int console_signal(void) {
    return signals_received();
}

static inline void console_forget_signal(void) {
    signals_forget();
}

// To standard error, with stand-ins for control characters; the context is the Console.
void console_say(void *context, const char *text);
PRINTF_LIKE(2) void console_printf(Console *console, const char *format, ...);

// Redraws the progress line when that is due. Anything else that is written takes it away first.
void console_show_progress(Console *console, const Network *network);
void console_clear_progress(Console *console);

#endif
