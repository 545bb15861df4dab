// mandelbrot [WORKERS]: draws the Mandelbrot set, with the rows farmed out to copies of this program.
#include <os.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 78, HEIGHT = 25, STEPS = 250, USUAL_WORKERS = 8 };
enum { ONE = 1 << 12 }; // fixed point

static char shade(int real, int imaginary) {
    for (int step = 0, x = 0, y = 0; step < STEPS; step++) {
        int xx = x * x / ONE, yy = y * y / ONE;
        if (xx + yy > 4 * ONE) return " .:-=+*#%"[step < 27 ? step / 3 : 8];
        y = 2 * x * y / ONE + imaginary;
        x = xx - yy + real;
    }
    return '@';
}

// Reads row numbers, and writes those rows.
static int work(void) {
    for (int job[OS_CHUNK / sizeof(int)]; os_read(os_input(), job);) {
        for (int column = 0; column < WIDTH; column++)
            putchar(shade(column * 3 * ONE / WIDTH - 22 * ONE / 10, (*job - HEIGHT / 2) * ONE / 10));
        putchar('\n');
    }
    return 0;
}

static int fail(const char *message) {
    fputs(message, stderr);
    return EXIT_FAILURE;
}

int main(int argc, char **argv) {
    char *command[] = {argv[0], "--worker", NULL};
    if (argc == 2 && strcmp(argv[1], command[1]) == 0) return work();
    int wanted = argc == 1 ? USUAL_WORKERS : atoi(argv[1]), count = 0;
    if (argc > 2 || wanted < 1) return fail("usage: mandelbrot [WORKERS]\n");

    static os_child workers[HEIGHT];
    while (count < wanted && count < HEIGHT && os_start(&workers[count], command, OS_PIPE, OS_PIPE) == 0)
        count++;
    if (!count) return fail("mandelbrot: cannot start a worker: the machine is full\n");
    for (int row = 0; row < count; row++) os_write(workers[row].input, &row, sizeof row);
    for (int row = 0; row < HEIGHT; row++) {
        char text[OS_CHUNK];
        const os_child *worker = &workers[row % count];
        int size = os_read(worker->output, text), next = row + count;
        if (next < HEIGHT)
            os_write(worker->input, &next, sizeof next);
        else
            os_close(worker->input);
        fwrite(text, 1, (size_t)size, stdout);
    }
    while (os_wait(0, NULL)) continue;
    return 0;
}
