// How the programs nopsim and nopnet take the signals that ask them to end.
#ifndef SIM_CLI_SIGNALS_H
#define SIM_CLI_SIGNALS_H

#include <stdbool.h>

enum { STATUS_AFTER_SIGNAL = 128 };

// Takes over SIGINT, SIGTERM and SIGHUP, unless they are ignored, and ignores SIGPIPE and SIGXFSZ. Soon after
// one of them, a read or write that makes no progress fails with EINTR, so that a reader who has stalled
// cannot hold up the end.
void signals_catch(void);

// The signal that asks the run to end, or 0. Asking again after signals_forget waits for a new one.
int signals_received(void);
void signals_forget(void);

// A descriptor that is readable once there is such a signal, or -1.
int signals_descriptor(void);

// For a program that learns of signals in its own way.
void signals_die_by(int number);

// If the status stands for the signal received, dies by that signal: only then does a shell stop its loop.
void signals_die_if_ended_by(int status);

#endif
