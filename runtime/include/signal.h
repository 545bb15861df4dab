#ifndef _NOP_SIGNAL_H
#define _NOP_SIGNAL_H

/* A signal comes only from raise and abort. A fault stops its process without one. */
typedef int sig_atomic_t;

#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))(-2)) /* 1 would be a function's number */
#define SIG_ERR ((void (*)(int))(-1))

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGBUS 7
#define SIGFPE 8
#define SIGKILL 9
#define SIGUSR1 10
#define SIGSEGV 11
#define SIGUSR2 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15

void (*signal(int, void (*)(int)))(int);
int raise(int);

#endif
