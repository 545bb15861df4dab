// What POSIX tells a process of the system.
#include <errno.h>
#include <nop.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "libc/common.h"
#include "libc/time/clock.h"

int uname(struct utsname *names) {
    *names = (struct utsname){.sysname = "NOP", .machine = "nop"};
    return gethostname(names->nodename, sizeof names->nodename);
}

int getrusage(int who, struct rusage *usage) {
    enum { UNIT_BYTES = 1 << 16 };
    if (who != RUSAGE_SELF) return refuse(EINVAL);
    struct timespec now = __nop_time_now();
    *usage = (struct rusage){.ru_utime = {now.tv_sec, now.tv_nsec / 1000},
                             .ru_maxrss = (long)(UNIT_BYTES - __nop_heap_room()) / 1024};
    return 0;
}
