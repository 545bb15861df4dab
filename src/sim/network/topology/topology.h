// The shape of a network: which links meet, and routes that cannot deadlock. Processor `index` has id 8 +
// index. A topology does not change once it is made, and any host thread may read it.
#ifndef SIM_NETWORK_TOPOLOGY_TOPOLOGY_H
#define SIM_NETWORK_TOPOLOGY_TOPOLOGY_H

#include "sim/machine/switch/link.h"
#include "sim/machine/switch/router.h"
#include "support/buffer.h"

typedef struct Topology Topology;

// These give NULL and an error for a size that is 0 or above MAX_PROCESSORS, or a bad file.
Topology *topology_mesh(uint32_t width, uint32_t height, Error *error);
Topology *topology_torus(uint32_t width, uint32_t height, Error *error);
Topology *topology_ring(uint32_t count, Error *error);
Topology *topology_read(const char *path, Error *error);
Topology *topology_read_bare(const char *path, Error *error); // spends nothing on routes, and has none
void topology_free(Topology *topology);

uint32_t topology_count(const Topology *topology);

// The length of a row if the processors lie on a grid (a mesh or torus), else 0.
uint32_t topology_width(const Topology *topology);

// The link that this one meets, or NO_LINK_END.
LinkEnd topology_peer(const Topology *topology, uint32_t index, unsigned link);

// Appends the processor's preloaded Routes: ascending, not overlapping, neighbours with one link joined.
bool topology_routes(const Topology *topology, uint32_t index, Buffer *routes);

#endif
