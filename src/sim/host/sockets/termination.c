#include "sim/host/sockets/termination.h"

enum { NO_PARENT = LINKS };

static void join(Termination *termination, Connection links[LINKS], Wave wave, unsigned parent) {
    wave.busy = false;
    *termination = (Termination){.instance = termination->instance, .wave = wave, .parent = parent};
    for (unsigned link = 0; link < LINKS; link++)
        if (link != parent && links[link].open) wire_send_wave(&links[link].wire, wave);
}

static void lead(Termination *termination, Connection links[LINKS], uint8_t status) {
    join(termination, links, (Wave){termination->wave.number + 1, termination->instance, status, false},
         NO_PARENT);
    if (!termination_has_begun(termination)) { // a peer has driven the number round
        termination->wave.number = UINT32_MAX;
        termination->over = true;
    }
}

void termination_begin(Termination *termination, Connection links[LINKS], uint8_t status) {
    if (!termination_has_begun(termination)) lead(termination, links, status);
}

void termination_listen(Termination *termination, Connection links[LINKS]) {
    for (unsigned link = 0; link < LINKS && !termination->over; link++) {
        const Wire *wire = &links[link].wire;
        if (wave_precedes(termination->wave, wire->wave)) join(termination, links, wire->wave, link);
        termination->over = wire->farewell == FAREWELL_STOP;
    }
    bool orphaned = termination_has_begun(termination) && termination->parent != NO_PARENT &&
                    !links[termination->parent].open;
    if (orphaned && !termination->over) lead(termination, links, termination->wave.status);
}

void termination_rest(Termination *termination, Connection links[LINKS]) {
    while (termination_has_begun(termination) && !termination->answered && !termination->over) {
        Wave wave = termination->wave;
        for (unsigned link = 0; link < LINKS; link++) {
            if (!links[link].open) continue;
            if (wave_precedes(links[link].wire.wave, wave)) return;
            wave.busy |= links[link].wire.wave.busy;
        }
        termination->answered = true;
        if (termination->parent != NO_PARENT)
            wire_send_wave(&links[termination->parent].wire, wave);
        else if (wave.busy)
            lead(termination, links, wave.status);
        else
            termination->over = true;
    }
}
