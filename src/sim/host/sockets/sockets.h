// One processor whose links are TCP connections to other instances (docs/sockets.md).
#ifndef SIM_HOST_SOCKETS_SOCKETS_H
#define SIM_HOST_SOCKETS_SOCKETS_H

#include "sim/host/simulation.h"
#include "sim/host/sockets/socket_plan.h"

typedef struct Sockets Sockets;

// Opens the ports and waits until all links are up, saying which are missing. If the surroundings' `wake_up`
// ends the wait, it fails with an empty message.
Sockets *sockets_connect(const SocketPlan *plan, uint32_t latency, const Surroundings *surroundings,
                         Error *error);

// For the surroundings of the simulation.
const Outside *sockets_outside(const Sockets *sockets);

// Unless the run has ended in good order, the peers see their links fail. NULL is ignored.
void sockets_close(Sockets *sockets);

#endif
