// What the simulator's services tell each processor of a network.
#include <nop.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

int main(int argc, char **argv) {
    nop_shape shape = nop_query_shape();
    char name[8];
    if (gethostname(name, sizeof name) || !gethostname(name, 4) || getpid() != 32 * shape.index + 1) return 1;
    fputs(name, stderr); // all at once, in pieces
    fflush(stderr);
    fprintf(stderr, " is %d of %dx%d, with %d\n", shape.kind, shape.width, shape.height, shape.booted);
    nop_phase("waiting");
    if (shape.index) nop_stop();

    for (int i = 0; i < argc; i++) printf("%s|", argv[i]);
    struct timeval before, after, taken;
    gettimeofday(&before, NULL);
    nanosleep(&(struct timespec){100, 0}, NULL);
    gettimeofday(&after, NULL);
    timersub(&after, &before, &taken);
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    printf("\n%lld s, %lld ms, %lld s\n", now.tv_sec, taken.tv_sec * 1000 + taken.tv_usec / 1000,
           clock() / CLOCKS_PER_SEC);
    return 0;
}
