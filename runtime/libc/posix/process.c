// What POSIX tells a process of itself.
#include <errno.h>
#include <nop.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "libc/common.h"

// The number of the thread in the network, from 1.
pid_t getpid(void) {
    nop_address self = nop_self(0);
    int place = (nop_query_shape().index * NOP_UNITS + nop_unit_of(self)) * NOP_THREADS;
    return place + nop_thread_of(self) + 1;
}

// "nop" and the processor's index.
int gethostname(char *name, size_t size) {
    unsigned index = (unsigned)nop_query_shape().index;
    size_t length = strlen("nop0");
    for (unsigned rest = index; rest >= 10; rest /= 10) length++;
    if (length >= size) return refuse(ENAMETOOLONG);
    memcpy(name, "nop", sizeof "nop");
    name[length] = '\0';
    for (; length > strlen("nop"); index /= 10) name[--length] = (char)('0' + index % 10);
    return 0;
}

// A program cannot tell where nopsim's streams lead, so that it does the same wherever they do.
int isatty(int descriptor) {
    errno = descriptor >= STDIN_FILENO && descriptor <= STDERR_FILENO ? ENOTTY : EBADF;
    return 0;
}

void _exit(int status) {
    _Exit(status);
}
