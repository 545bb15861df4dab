#ifndef _NOP_UNISTD_H
#define _NOP_UNISTD_H

#include <sys/types.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

#define F_OK 0
#define W_OK 2
#define R_OK 4

unsigned sleep(unsigned);
int usleep(useconds_t);
pid_t getpid(void);
int gethostname(char *, size_t);
int isatty(int);
ssize_t read(int, void *, size_t); /* both only for the three descriptors above */
ssize_t write(int, const void *, size_t);
int access(const char *, int);
int unlink(const char *);
_Noreturn void _exit(int);

extern char *optarg;
extern int optind, opterr, optopt;
int getopt(int, char *const[], const char *);

#endif
