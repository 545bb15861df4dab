// The process's standard streams and signals.
#ifndef SIM_CLI_CONSOLE_H
#define SIM_CLI_CONSOLE_H

#include "sim/host/simulation.h"

typedef struct Console {
    bool silent;      // a host rank other than 0
    bool reader_left; // as with `| head`
    bool shows_progress, progress_on_screen;
    bool output_is_terminal, output_line_open;
    uint64_t started, next_progress; // in host time
} Console;

// Takes over SIGINT, SIGTERM, SIGHUP and SIGPIPE, and fills in closed standard streams.
void console_open(Console *console, bool silent);
HostIo console_host_io(Console *console);

// The signal that asks the run to end, or 0. Asking again after console_forget_signal waits for a new one.
int console_signal(void);
void console_forget_signal(void);

// To standard error; the context is the Console.
void console_say(void *context, const char *text);
PRINTF_LIKE(2) void console_printf(Console *console, const char *format, ...);

// Redraws the progress line when that is due. Anything else that is written takes it away first.
void console_show_progress(Console *console, const Network *network);
void console_clear_progress(Console *console);

#endif
