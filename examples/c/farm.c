// The Mandelbrot set, with its rows farmed out to every unit of a network:
//
//     nopsim --mesh 4x4 --init farm.nop
#include <nop.h>
#include <stdio.h>
#include <string.h>

enum { WIDTH = 78, HEIGHT = 33, STEPS = 200 };
enum { JOBS = 1, RESULTS = 2 };

typedef struct Row {
    nop_address worker;
    int number;
    char text[WIDTH + 1];
} Row;

static char shade(float real, float imaginary) {
    float x = 0, y = 0;
    for (int step = 0; step < STEPS; step++) {
        float xx = x * x, yy = y * y;
        if (xx + yy > 4) return " .:-=+*#%"[step < 27 ? step / 3 : 8];
        y = 2 * x * y + imaginary;
        x = xx - yy + real;
    }
    return '@';
}

// Speaks only when spoken to: a result that nobody reads would hold the links that it is on.
static void worker(void *data) {
    nop_connect(RESULTS, *(nop_address *)data);
    for (;;) {
        Row row = {.worker = nop_self(JOBS)};
        nop_receive_message(JOBS, &row.number, sizeof row.number);
        for (int column = 0; column < WIDTH; column++)
            row.text[column] =
                shade(-2.2F + 3.0F * (float)column / WIDTH, 0.075F * (float)(row.number - HEIGHT / 2));
        nop_send_message(RESULTS, &row, sizeof row);
    }
}

static void hand_out(nop_address to, int row) {
    nop_connect(JOBS, nop_port(to, JOBS));
    nop_send_message(JOBS, &row, sizeof row);
}

// Starts a worker on each unit but this one, up to one for each row. Returns their number.
static int hire(nop_address workers[HEIGHT]) {
    nop_network network = nop_query();
    nop_address results = nop_self(RESULTS);
    int units = NOP_UNITS * (network.id && network.processors ? network.processors : 1), count = 0;
    for (int unit = 1; unit < units && count < HEIGHT; unit++) {
        nop_address place = nop_unit(network.id + unit / NOP_UNITS, unit % NOP_UNITS);
        workers[count++] = nop_spawn(place, worker, &results, sizeof results);
    }
    return count;
}

int main(void) {
    nop_address workers[HEIGHT];
    int count = hire(workers), next = 0;
    for (; next < count; next++) hand_out(workers[next], next);

    char picture[HEIGHT][WIDTH + 1];
    for (int received = 0; received < HEIGHT; received++) {
        Row row;
        nop_receive_message(RESULTS, &row, sizeof row);
        memcpy(picture[row.number], row.text, sizeof row.text);
        if (next < HEIGHT) hand_out(row.worker, next++);
    }
    for (int row = 0; row < HEIGHT; row++) puts(picture[row]);
    printf("%d rows from %d workers\n", HEIGHT, count);
    return 0;
}
