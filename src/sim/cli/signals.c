#include "sim/cli/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stddef.h>
#include <sys/time.h>
#include <unistd.h>

#include "support/buffer.h"
#include "support/compiler.h"
#include "support/os/descriptor.h"

// A slow reader has this long to catch up. After that, each stalled call is broken off within a period.
enum { GRACE_MICROSECONDS = 500000, PERIOD_MICROSECONDS = 50000 };

// A signal handler can reach only globals. The pipe ends a wait that begins just after the signal.
static volatile sig_atomic_t received_signal;
static int wake_up_pipe[2] = {-1, -1};

void signals_die_by(int number) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    sigprocmask(SIG_UNBLOCK, &set, NULL);
    raise(number);
}

static void on_timer(UNUSED int number) {
    descriptor_set_impatient(received_signal != 0);
}

static void on_signal(int number) {
    if (received_signal && number == SIGINT) signals_die_by(number); // the user insists
    int saved = errno;
    if (!received_signal) {
        sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_timer}, NULL);
        setitimer(ITIMER_REAL, &(struct itimerval){{0, PERIOD_MICROSECONDS}, {0, GRACE_MICROSECONDS}}, NULL);
    }
    received_signal = number;
    UNUSED ssize_t ignored = write(wake_up_pipe[1], "", 1);
    errno = saved;
}

void signals_catch(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    if (wake_up_pipe[0] < 0 && pipe2(wake_up_pipe, O_CLOEXEC | O_NONBLOCK) != 0)
        wake_up_pipe[0] = wake_up_pipe[1] = -1;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct sigaction before;
        sigaction(endings[i], NULL, &before);
        if (before.sa_handler != SIG_IGN)
            sigaction(endings[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

int signals_received(void) {
    return received_signal;
}

void signals_forget(void) {
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    received_signal = 0;
    descriptor_set_impatient(false);
    for (char byte; read(wake_up_pipe[0], &byte, 1) > 0;) continue;
}

int signals_descriptor(void) {
    return wake_up_pipe[0];
}

void signals_die_if_ended_by(int status) {
    if (received_signal && status == STATUS_AFTER_SIGNAL + received_signal) signals_die_by(received_signal);
}
