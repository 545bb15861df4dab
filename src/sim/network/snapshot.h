// Copies of a whole machine that can be put back in place. Taken and restored between
// two calls of network_run, with the journal drained.
#ifndef SIM_NETWORK_SNAPSHOT_H
#define SIM_NETWORK_SNAPSHOT_H

#include "sim/network/network.h"

typedef struct Snapshot Snapshot;

// Shares unchanged pages with `like`, which may be NULL. `bytes` keeps count of what all snapshots hold.
// NULL when out of memory.
Snapshot *snapshot_take(const Network *network, const Snapshot *like, size_t *bytes);
void snapshot_free(Snapshot *snapshot, size_t *bytes);

void snapshot_restore(Network *network, const Snapshot *snapshot);

// How many pages taking or restoring it looks at.
size_t snapshot_extent(const Snapshot *snapshot);

#endif
