// What the command line asks of a socket instance: its ports, and what each link connects to.
#ifndef HOST_SOCKET_PLAN_H
#define HOST_SOCKET_PLAN_H

#include "isa/isa.h"
#include "support/error.h"

#define LOOPBACK "127.0.0.1"
enum { HOST_NAME_SIZE = 256, LAST_TCP_PORT = 65535 };

typedef enum LinkRole { LINK_UNUSED, LINK_ACCEPTS, LINK_CALLS } LinkRole;

typedef struct LinkPlan {
    LinkRole role;
    char host[HOST_NAME_SIZE]; // to call
    uint16_t port;
} LinkPlan;

typedef struct SocketPlan {
    uint16_t first_port; // link k has first_port + k
    LinkPlan links[LINKS];
    const char *listen; // NULL for loopback
    uint64_t timeout;   // for all links to come up, in nanoseconds; 0 for none
} SocketPlan;

// Reads `first-own-socket [connect-to-socket ...]` for the first `links` links. Leaves the other fields
// alone.
bool socket_plan_read(SocketPlan *plan, char *const *arguments, unsigned count, unsigned links, Error *error);

#endif
