// Signals, which a process can only send to itself.
#include <errno.h>
#include <signal.h>
#include <stdlib.h>

#include "exit.h"
#include "libc/common.h"
#include "libc/stdio/stream.h"

enum { SIGNALS = SIGTERM + 1, KILLED_STATUS = 128 };

static void (*handlers[SIGNALS])(int);

// As on GNU/Linux, a handler stays in place when it is called.
void (*signal(int number, void (*handler)(int)))(int) {
    if (number <= 0 || number >= SIGNALS || number == SIGKILL || handler == SIG_ERR) {
        errno = EINVAL;
        return SIG_ERR;
    }
    void (*previous)(int) = handlers[number];
    handlers[number] = handler;
    return previous;
}

void __nop_signal_abort(void) {
    void (*handler)(int) = handlers[SIGABRT];
    if (handler == SIG_DFL || handler == SIG_IGN) return;
    handler(SIGABRT);
}

int raise(int number) {
    if (number < 0 || number >= SIGNALS) return refuse(EINVAL);
    if (!number || handlers[number] == SIG_IGN) return 0;
    if (handlers[number] != SIG_DFL) {
        handlers[number](number);
        return 0;
    }
    if (number == SIGABRT) abort();
    __nop_flush();
    _Exit(KILLED_STATUS + number);
}
