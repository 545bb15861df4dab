#include "sim/api/isolation.h"

#include <errno.h>
#include <pthread.h>

#include "support/buffer.h"

static const int write_signals[] = {SIGPIPE, SIGXFSZ};

void isolation_enter(Isolation *isolation) {
    sigset_t held;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(write_signals); i++) sigaddset(&held, write_signals[i]);
    pthread_sigmask(SIG_BLOCK, &held, &isolation->callers_mask);
    sigpending(&isolation->pending_before);
    isolation->plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    isolation->callers = uselocale(isolation->plain);
}

static void drop_pending(int number) {
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    while (sigtimedwait(&one, NULL, &(struct timespec){0}) < 0 && errno == EINTR) continue;
}

void isolation_leave(Isolation *isolation) {
    uselocale(isolation->callers);
    if (isolation->plain) freelocale(isolation->plain);
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(write_signals); i++)
        if (sigismember(&pending, write_signals[i]) &&
            !sigismember(&isolation->pending_before, write_signals[i]))
            drop_pending(write_signals[i]);
    pthread_sigmask(SIG_SETMASK, &isolation->callers_mask, NULL);
}
