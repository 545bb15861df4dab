// Free TCP ports on loopback, in runs of one for each link.
#ifndef SIM_LAUNCHER_PORTS_H
#define SIM_LAUNCHER_PORTS_H

#include "support/buffer.h"

// Writes the first port of each of `count` runs. Until ports_release they are held: the system gives them to
// nobody, and no other launcher takes them, but a nopsim that is told to can listen on them.
bool ports_reserve(uint32_t count, uint16_t *ports, Buffer *held, Error *error);
void ports_release(Buffer *held);

#endif
