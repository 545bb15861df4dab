// What the simulator's services tell each processor of a network.
#include <nop.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

int main(int argc, char **argv) {
    nop_shape shape = nop_query_shape();
    char name[8];
    if (gethostname(name, sizeof name) || !gethostname(name, 4) || getpid() != 32 * shape.index + 1) return 1;
    struct utsname names;
    if (uname(&names) || strcmp(names.nodename, name) != 0) return 2;
    write(STDERR_FILENO, name, 4); // on all processors at once, and before the rest of the line
    fprintf(stderr, " is %d of %dx%d, with %d\n", shape.kind, shape.width, shape.height, shape.booted);
    nop_phase("waiting");
    if (shape.index) nop_stop();

    for (int i = 0; i < argc; i++) printf("%s|", argv[i]);
    struct timeval before, after, taken;
    gettimeofday(&before, NULL);
    nanosleep(&(struct timespec){100, 0}, NULL);
    gettimeofday(&after, NULL);
    timersub(&after, &before, &taken);
    struct rusage usage;
    if (getrusage(RUSAGE_SELF, &usage) || usage.ru_utime.tv_sec != 100 || read(STDIN_FILENO, name, 1))
        return 3;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    printf("\n%lld s, %lld ms, %lld s\n", now.tv_sec, taken.tv_sec * 1000 + taken.tv_usec / 1000,
           clock() / CLOCKS_PER_SEC);
    return 0;
}
