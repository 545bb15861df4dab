// An ordinary program, which knows nothing of the operating system.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    double *values = malloc(1000 * sizeof *values), sum = 0;
    int count = 0;
    while (values && count < 1000 && scanf("%lf", &values[count]) == 1) count++;
    for (int i = 0; i < count; i++) sum += values[i];
    free(values);
    if (!count) {
        fputs("no numbers\n", stderr);
        return 3;
    }
    printf("%s %.2f\n", argc > 1 ? argv[1] : "mean", sum / count);
    return 0;
}
