// A link that is up: a Wire on a TCP socket. Nothing here blocks.
#ifndef SIM_HOST_SOCKETS_CONNECTION_H
#define SIM_HOST_SOCKETS_CONNECTION_H

#include <poll.h>

#include "sim/host/sockets/socket_plan.h"
#include "sim/host/sockets/wire.h"

#define PEER_GONE "the peer is gone"
enum { PEER_NAME_SIZE = HOST_NAME_SIZE + 16 };

// All zeros is a link that is not up yet.
typedef struct Connection {
    bool open;
    int socket;
    uint64_t peer_instance;
    char peer[PEER_NAME_SIZE]; // for messages
    Wire wire;                 // `peer_credit_limit` is 0 until the link has come up
} Connection;

// Takes over the socket, on which the greetings have been exchanged.
void connection_open(Connection *connection, int socket, const char *peer, const Greeting *own,
                     const Greeting *other);

struct pollfd connection_watch(const Connection *connection);

// These close the connection when the peer has said farewell, or when they fail. The wire keeps what has
// come.
bool connection_receive(Connection *connection, Error *error);
bool connection_send(Connection *connection, Error *error);

void connection_close(Connection *connection);

#endif
