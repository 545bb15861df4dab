#include "sim/cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/os/clock.h"
#include "support/os/resources.h"
#include "support/text.h"

#define PROGRESS_DELAY (2 * SECOND)
#define PROGRESS_PERIOD (250 * MILLISECOND)

void console_open(Console *console, bool silent) {
    // Else a file would get the number of a closed stream. Opened for reading, it is empty and cannot be
    // written.
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) break;
    signals_catch();
    const char *terminal = getenv("TERM");
    *console =
        (Console){.silent = silent, .started = clock_now(), .output_is_terminal = isatty(STDOUT_FILENO)};
    console->shows_progress =
        !silent && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    console->progress_time = console->started;
    console->next_progress = console->started + PROGRESS_DELAY;
}

void console_clear_progress(Console *console) {
    static const char erase_line[] = "\r\033[K";
    if (console->progress_on_screen) descriptor_write(STDERR_FILENO, erase_line, sizeof erase_line - 1);
    console->progress_on_screen = false;
}

void console_show_progress(Console *console, const Network *network) {
    if (!console->shows_progress) return;
    uint64_t now = clock_now();
    if (network_starved_lines(network) || network->run.state == NETWORK_WAITING) { // the user may be typing
        console_clear_progress(console);
        console->next_progress = now + PROGRESS_DELAY;
    }
    if (now < console->next_progress || console->output_line_open) return;
    double rate = (double)(network->run.now - console->progress_tick) * (double)SECOND /
                  (double)(now - console->progress_time);
    char line[160];
    int length = snprintf(
        line, sizeof line,
        "\rnopsim: tick %" PRIu64 ", %.0f ticks/s, %" PRIu64 " MiB, after %" PRIu64 " s\033[K",
        network->run.now, rate, resources_peak_memory() / MEBIBYTE, (now - console->started) / SECOND);
    console->progress_tick = network->run.now;
    console->progress_time = now;
    descriptor_write(STDERR_FILENO, line, (size_t)length);
    console->progress_on_screen = true;
    console->next_progress = now + PROGRESS_PERIOD;
}

static void write_errors(void *context, const void *bytes, size_t size) {
    Console *console = context;
    if (console->silent || console->errors_lost) return;
    console_clear_progress(console);
    console->next_progress = clock_now() + PROGRESS_DELAY;
    if (descriptor_write(STDERR_FILENO, bytes, size)) return;
    console->errors_lost = true;
    console->reader_left |= errno == EPIPE;
}

void console_say(void *context, const char *text) {
    Console *console = context;
    Buffer printable = {0};
    text_append_printable(&printable, text, strlen(text));
    if (console->redirect.say)
        message_sink_flush(&console->redirect, &printable);
    else
        write_errors(console, printable.data, printable.size);
    buffer_free(&printable);
}

void console_printf(Console *console, const char *format, ...) {
    char text[sizeof(Error) + 200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    console_say(console, text);
}

static bool write_output(void *context, const void *bytes, size_t size, Error *error) {
    Console *console = context;
    if (console->output_is_terminal) {
        console_clear_progress(console);
        console->output_line_open = ((const char *)bytes)[size - 1] != '\n';
        console->next_progress = clock_now() + PROGRESS_DELAY;
    }
    if (descriptor_write(STDOUT_FILENO, bytes, size)) return true;
    console->reader_left |= errno == EPIPE;
    if (errno == EPIPE || errno == EINTR) return FAIL(error, "%s", ""); // the exit status says enough
    return FAIL(error, "standard output: cannot write: %s", strerror(errno));
}

HostIo console_host_io(Console *console) {
    return (HostIo){.message_sink = {console, console_say},
                    .context = console,
                    .write_output = write_output,
                    .write_errors = write_errors,
                    .input = STDIN_FILENO,
                    .wake_up = signals_descriptor()};
}
