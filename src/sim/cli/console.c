#include "sim/cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/clock.h"

#define PROGRESS_DELAY (2 * SECOND)
#define PROGRESS_PERIOD (250 * MILLISECOND)

// A signal handler can reach only globals. The pipe ends a wait that begins just after the signal.
static volatile sig_atomic_t received_signal;
static int wake_up_pipe[2] = {-1, -1};

static void on_signal(int number) {
    if (received_signal && number == SIGINT) _exit(128 + number); // the user insists
    int saved = errno;
    received_signal = number;
    UNUSED ssize_t ignored = write(wake_up_pipe[1], "", 1);
    errno = saved;
}

int console_signal(void) {
    return received_signal;
}

void console_forget_signal(void) {
    received_signal = 0;
    for (char byte; read(wake_up_pipe[0], &byte, 1) > 0;) continue;
}

void console_open(Console *console, bool silent) {
    // Else a file would get the number of a closed stream. Opened for reading, it is empty and cannot be
    // written.
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) break;
    if (pipe2(wake_up_pipe, O_CLOEXEC | O_NONBLOCK) != 0) wake_up_pipe[0] = wake_up_pipe[1] = -1;
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct sigaction before;
        sigaction(endings[i], NULL, &before);
        bool under_nohup = endings[i] == SIGHUP && before.sa_handler == SIG_IGN;
        if (!under_nohup) sigaction(endings[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    const char *terminal = getenv("TERM");
    *console =
        (Console){.silent = silent, .started = clock_now(), .output_is_terminal = isatty(STDOUT_FILENO)};
    console->shows_progress =
        !silent && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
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
    char line[100];
    int length = snprintf(line, sizeof line, "\rnopsim: tick %" PRIu64 " after %" PRIu64 " s\033[K",
                          network->run.now, (now - console->started) / SECOND);
    descriptor_write(STDERR_FILENO, line, (size_t)length);
    console->progress_on_screen = true;
    console->next_progress = now + PROGRESS_PERIOD;
}

void console_say(void *context, const char *text) {
    Console *console = context;
    if (console->silent) return;
    console_clear_progress(console);
    console->next_progress = clock_now() + PROGRESS_DELAY;
    if (!descriptor_write(STDERR_FILENO, text, strlen(text)) && errno == EPIPE) console->reader_left = true;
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
                    .input = STDIN_FILENO,
                    .wake_up = wake_up_pipe[0]};
}
