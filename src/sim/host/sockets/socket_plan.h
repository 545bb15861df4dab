// What the command line asks of a socket instance: its ports, and what each link connects to.
#ifndef SIM_HOST_SOCKETS_SOCKET_PLAN_H
#define SIM_HOST_SOCKETS_SOCKET_PLAN_H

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

// All zeros is a plan without sockets.
typedef struct SocketPlan {
    uint16_t first_port; // link k has first_port + k
    LinkPlan links[LINKS];
    unsigned target_count;
    const char *listen; // NULL for loopback
    uint64_t timeout;   // for all links to come up, in nanoseconds; 0 for none
} SocketPlan;

// Takes the next word of `first-own-socket [connect-to-socket ...]`.
bool socket_plan_add(SocketPlan *plan, const char *word, Error *error);

// Lets the rest of the first `links` links accept.
bool socket_plan_complete(SocketPlan *plan, unsigned links, Error *error);

#endif
