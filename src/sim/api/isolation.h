// Keeps the calling program's settings from a simulation, and a simulation's signals from that program.
// It changes only the calling thread, and only between the two calls.
#ifndef SIM_API_ISOLATION_H
#define SIM_API_ISOLATION_H

#include <locale.h>
#include <signal.h>

typedef struct Isolation {
    locale_t plain, callers;
    sigset_t callers_mask, pending_before;
} Isolation;

// Switches to the C locale, and holds back the signals that a failed write raises.
void isolation_enter(Isolation *isolation);

// Drops those that were raised meanwhile.
void isolation_leave(Isolation *isolation);

#endif
