// How socket instances agree, after command 4, that no token is on its way any more (docs/sockets.md).
//
// A leader sends a wave. An instance joins it on first hearing it, from its "parent", and passes it on over
// its other links. It answers the parent when it has heard the wave on every link and has come to rest, and
// says whether it, or one that answered it, has sent a signal since joining. Links keep order, so after a
// wave in which nobody has, nothing is under way. A later wave replaces an earlier one, which leaves one
// leader.
#ifndef SIM_HOST_SOCKETS_TERMINATION_H
#define SIM_HOST_SOCKETS_TERMINATION_H

#include "sim/host/sockets/connection.h"

// All zeros but `instance` is a run that goes on.
typedef struct Termination {
    uint64_t instance;
    Wave wave;       // the one that this instance has joined; the owner sets `busy` when it sends a signal
    unsigned parent; // a link, or LINKS for the leader
    bool answered;
    bool over; // all instances are to stop
} Termination;

static inline bool termination_has_begun(const Termination *termination) {
    return termination->wave.number != 0;
}

// For command 4. It does nothing if another instance's has been heard of.
void termination_begin(Termination *termination, Connection links[LINKS], uint8_t status);

// Takes note of what the links have brought. Call it after each receive.
void termination_listen(Termination *termination, Connection links[LINKS]);

// The instance has dealt with all that has come, and will send no signal unless more comes.
void termination_rest(Termination *termination, Connection links[LINKS]);

#endif
