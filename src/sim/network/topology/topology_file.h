// Any network as a table of links, and the topology file that lists them (docs/networks.md).
#ifndef SIM_NETWORK_TOPOLOGY_TOPOLOGY_FILE_H
#define SIM_NETWORK_TOPOLOGY_TOPOLOGY_FILE_H

#include "sim/machine/switch/link.h"

enum { WIRING_VERSION = 1, MAX_WIRING_BYTES = 256 << 20 };

typedef struct Wiring {
    LinkEnd *peers; // of each LinkEnd, or NO_LINK_END
    uint32_t count; // of processors
} Wiring;

// Reads text that has been through text_decode; `name` is for messages.
bool wiring_parse(const char *name, const char *text, Wiring *wiring, Error *error);
bool wiring_read(const char *path, Wiring *wiring, Error *error);
void wiring_free(Wiring *wiring);

#endif
