// The Mandelbrot set, cut into strips that are farmed out to the units of a network:
//
//     nopsim --mesh 4x4 --init farm.nop
#include <nop.h>
#include <stdio.h>
#include <string.h>

enum { WIDTH = 78, HEIGHT = 33, STEPS = 100, STRIP = 13, STRIPS = WIDTH * HEIGHT / STRIP };
enum { JOBS = 1, RESULTS = 2 };

typedef struct Result {
    nop_address worker;
    int strip;
    char text[STRIP];
} Result;

static char shade(int position) {
    int column = position % WIDTH, row = position / WIDTH - HEIGHT / 2;
    float real = 3.0F * (float)column / WIDTH - 2.2F, imaginary = 0.075F * (float)row, x = 0, y = 0;
    for (int step = 0; step < STEPS; step++) {
        float xx = x * x, yy = y * y;
        if (xx + yy > 4) return " .:-=+*#%"[step < 27 ? step / 3 : 8];
        y = 2 * x * y + imaginary;
        x = xx - yy + real;
    }
    return '@';
}

// Each result says who made it, and so asks for the next job.
static void worker(void *data) {
    nop_connect(RESULTS, *(nop_address *)data);
    for (Result result = {.worker = nop_self(JOBS)};;) {
        nop_receive_message(JOBS, &result.strip, sizeof result.strip);
        for (int i = 0; i < STRIP; i++) result.text[i] = shade(result.strip * STRIP + i);
        nop_send_message(RESULTS, &result, sizeof result);
    }
}

static void hand_out(nop_address to, int strip) {
    nop_connect(JOBS, nop_port(to, JOBS));
    nop_send_message(JOBS, &strip, sizeof strip);
}

// Starts a worker on each unit but this one, up to one for each strip. Returns their number.
static int hire(nop_address workers[STRIPS]) {
    nop_network network = nop_query();
    nop_address results = nop_self(RESULTS);
    int units = NOP_UNITS * (network.id ? network.processors : 1), count = 0;
    for (int unit = 1; unit < units && count < STRIPS; unit++) {
        nop_address place = nop_unit(network.id + unit / NOP_UNITS, unit % NOP_UNITS);
        workers[count++] = nop_spawn(place, worker, &results, sizeof results);
    }
    return count;
}

int main(void) {
    nop_address workers[STRIPS];
    int count = hire(workers), next = 0;
    for (; next < count; next++) hand_out(workers[next], next);

    char picture[HEIGHT * WIDTH];
    for (int received = 0; received < STRIPS; received++) {
        Result result = {0};
        nop_receive_message(RESULTS, &result, sizeof result);
        memcpy(picture + result.strip * STRIP, result.text, STRIP);
        if (next < STRIPS) hand_out(result.worker, next++);
    }
    for (int row = 0; row < HEIGHT; row++) printf("%.*s\n", WIDTH, picture + row * WIDTH);
    printf("%d workers took %u ticks\n", count, nop_now());
    return 0;
}
