/* Much code that runs evenly, as in generated control software: 96 controllers, each with code of its own. */
#include "bench.h"

enum { TANKS = 96, STEPS = 200000 };

enum { IDLE, FILLING, HEATING, DRAINING, ALARM };

typedef struct Tank {
    int32_t level, heat, timer;
    uint16_t batches;
    uint8_t mode, valve;
} Tank;

static Tank tanks[TANKS];
static int32_t supply, power, alarms;

#define CONTROL(n)                                                                                   \
    do {                                                                                             \
        Tank *tank = &tanks[n];                                                                      \
        const Tank *before = &tanks[((n)*7 + 5) % TANKS];                                            \
        if (tank->heat > 20) tank->heat -= 1 + (n) % 3;                                              \
        if (tank->mode == IDLE && before->valve != 2 && supply > 10 * (n)) {                         \
            tank->mode = FILLING, tank->valve = 1;                                                   \
        } else if (tank->mode == FILLING) {                                                          \
            supply -= 3 + (n) % 5;                                                                   \
            if ((tank->level += 3 + (n) % 5) > 400 + 9 * (n)) tank->mode = HEATING, tank->valve = 0; \
        } else if (tank->mode == HEATING) {                                                          \
            power += tank->level >> (n) % 4;                                                         \
            tank->heat += 4 + (n) % 2;                                                               \
            if (tank->heat > 300 - (n)) tank->mode = before->heat > 280 ? ALARM : DRAINING;          \
        } else if (tank->mode == DRAINING) {                                                         \
            tank->valve = 2;                                                                         \
            if ((tank->level -= 5 + (n) % 7) < 0) tank->mode = tank->valve = 0, tank->batches++;     \
        } else if (tank->mode == ALARM && ++tank->timer > 8 + (n) % 11) {                            \
            tank->mode = DRAINING, tank->timer = 0, alarms++;                                        \
        }                                                                                            \
    } while (0)

#define CONTROL_4(n)  \
    CONTROL(n);       \
    CONTROL((n) + 1); \
    CONTROL((n) + 2); \
    CONTROL((n) + 3)
#define SECTION(name, n)                               \
    __attribute__((noinline)) static void name(void) { \
        CONTROL_4(n);                                  \
        CONTROL_4((n) + 4);                            \
        CONTROL_4((n) + 8);                            \
        CONTROL_4((n) + 12);                           \
    }

SECTION(intake, 0)
SECTION(mixing, 16)
SECTION(reaction, 32)
SECTION(cooling, 48)
SECTION(washing, 64)
SECTION(bottling, 80)

uint32_t run(void) {
    uint32_t sum = 0, seed = 1;
    for (int step = 0; step < STEPS; step++) {
        if (supply < 4000) supply += (int32_t)(next_random(&seed) % 400);
        power = 0;
        intake(), mixing(), reaction(), cooling(), washing(), bottling();
        sum = mix(sum, (uint32_t)power);
    }
    for (int i = 0; i < TANKS; i++) sum = mix(sum, tanks[i].batches);
    return mix(sum, (uint32_t)alarms);
}
