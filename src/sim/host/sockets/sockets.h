// One processor whose links are TCP connections to other instances (docs/sockets.md).
#ifndef SIM_HOST_SOCKETS_SOCKETS_H
#define SIM_HOST_SOCKETS_SOCKETS_H

#include "sim/host/simulation.h"
#include "sim/host/sockets/socket_plan.h"

typedef struct Sockets Sockets;

// Opens the ports and waits until all links are up, saying which are missing. If the host I/O' `wake_up`
// ends the wait, it fails with an empty message.
Sockets *sockets_connect(const SocketPlan *plan, uint32_t latency, const HostIo *host_io, Error *error);

// For the host I/O of the simulation.
const ExternalLinks *sockets_external_links(const Sockets *sockets);

// Unless the run has ended in good order, the peers see their links fail. NULL is ignored.
void sockets_close(Sockets *sockets);

#endif
