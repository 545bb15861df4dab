// Where links come up: the listening ports, the calls to other instances, and the greetings. A connection
// becomes a link only when both greetings are in order. Only handshake_open may block, to look names up.
#ifndef SIM_HOST_SOCKETS_HANDSHAKE_H
#define SIM_HOST_SOCKETS_HANDSHAKE_H

#include "sim/host/sockets/connection.h"

enum { MAX_PENDING = 16, HANDSHAKE_WATCHES = 2 * LINKS + MAX_PENDING };

// Takes a line for the user.
typedef void Notify(void *context, const char *text);

typedef struct Handshake Handshake;

// Listens on the ports. As links come up, it opens their entries of `connections`. Times are in nanoseconds.
Handshake *handshake_open(const SocketPlan *plan, Greeting own, Connection connections[LINKS], Notify *notify,
                          void *context, Error *error);
void handshake_close(Handshake *handshake);

// Fills in what to wait for, and gives the time at which to serve the handshake in any case, or NEVER.
uint64_t handshake_watch(const Handshake *handshake, struct pollfd watches[HANDSHAKE_WATCHES]);

// Fails if a link can never come up.
bool handshake_serve(Handshake *handshake, const struct pollfd watches[HANDSHAKE_WATCHES], uint64_t now,
                     Error *error);

// A mask of the links that have yet to come up, and the same in words.
unsigned handshake_missing(const Handshake *handshake);
void handshake_describe_missing(const Handshake *handshake, Buffer *text);

#endif
