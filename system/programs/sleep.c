// sleep SECONDS: of the machine's time, which may have a fraction.
#include <ctype.h>
#include <stdio.h>
#include <unistd.h>

int main(int argc, char **argv) {
    const char *at = argc == 2 ? argv[1] : "";
    unsigned seconds = 0, microseconds = 0, digits = 0;
    for (; isdigit(*at) && digits < 9; at++, digits++) seconds = seconds * 10 + (unsigned)(*at - '0');
    if (*at == '.')
        for (unsigned place = 100000; isdigit(*++at); place /= 10, digits++)
            microseconds += place * (unsigned)(*at - '0');
    if (*at || !digits) {
        fputs("usage: sleep SECONDS\n", stderr);
        return 2;
    }
    sleep(seconds);
    usleep(microseconds);
    return 0;
}
