#include "sim/host/sockets/termination.h"

enum { NO_PARENT = LINKS };

static void join(WindDown *wind_down, Connection links[LINKS], Wave wave, unsigned parent) {
    wave.busy = false;
    *wind_down = (WindDown){.instance = wind_down->instance, .wave = wave, .parent = parent};
    for (unsigned link = 0; link < LINKS; link++)
        if (link != parent && links[link].open) wire_send_wave(&links[link].wire, wave);
}

static void lead(WindDown *wind_down, Connection links[LINKS], uint8_t status) {
    join(wind_down, links, (Wave){wind_down->wave.number + 1, wind_down->instance, status, false}, NO_PARENT);
    if (!wind_down_has_begun(wind_down)) { // a peer has driven the number round
        wind_down->wave.number = UINT32_MAX;
        wind_down->over = true;
    }
}

void wind_down_begin(WindDown *wind_down, Connection links[LINKS], uint8_t status) {
    if (!wind_down_has_begun(wind_down)) lead(wind_down, links, status);
}

void wind_down_listen(WindDown *wind_down, Connection links[LINKS]) {
    for (unsigned link = 0; link < LINKS && !wind_down->over; link++) {
        const Wire *wire = &links[link].wire;
        if (wave_precedes(wind_down->wave, wire->wave)) join(wind_down, links, wire->wave, link);
        wind_down->over = wire->farewell == FAREWELL_STOP;
    }
    bool orphaned =
        wind_down_has_begun(wind_down) && wind_down->parent != NO_PARENT && !links[wind_down->parent].open;
    if (orphaned && !wind_down->over) lead(wind_down, links, wind_down->wave.status);
}

void wind_down_rest(WindDown *wind_down, Connection links[LINKS]) {
    while (wind_down_has_begun(wind_down) && !wind_down->answered && !wind_down->over) {
        Wave wave = wind_down->wave;
        for (unsigned link = 0; link < LINKS; link++) {
            if (!links[link].open) continue;
            if (wave_precedes(links[link].wire.wave, wave)) return;
            wave.busy |= links[link].wire.wave.busy;
        }
        wind_down->answered = true;
        if (wind_down->parent != NO_PARENT)
            wire_send_wave(&links[wind_down->parent].wire, wave);
        else if (wave.busy)
            lead(wind_down, links, wave.status);
        else
            wind_down->over = true;
    }
}
