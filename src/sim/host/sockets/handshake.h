// Where links come up: the listening ports, the calls to other instances, and the greetings. A connection
// becomes a link only when both greetings are in order. Only lobby_open may block, to look names up.
#ifndef SIM_HOST_SOCKETS_HANDSHAKE_H
#define SIM_HOST_SOCKETS_HANDSHAKE_H

#include "sim/host/sockets/connection.h"

enum { MAX_VISITORS = 16, LOBBY_WATCHES = 2 * LINKS + MAX_VISITORS };

// Takes a line for the user.
typedef void Remark(void *context, const char *text);

typedef struct Lobby Lobby;

// Listens on the ports. As links come up, it opens their entries of `connections`. Times are in nanoseconds.
Lobby *lobby_open(const SocketPlan *plan, Greeting own, Connection connections[LINKS], Remark *remark,
                  void *context, Error *error);
void lobby_close(Lobby *lobby);

// Fills in what to wait for, and gives the time at which to serve the lobby in any case, or NEVER.
uint64_t lobby_watch(const Lobby *lobby, struct pollfd watches[LOBBY_WATCHES]);

// Fails if a link can never come up.
bool lobby_serve(Lobby *lobby, const struct pollfd watches[LOBBY_WATCHES], uint64_t now, Error *error);

// A mask of the links that have yet to come up, and the same in words.
unsigned lobby_missing(const Lobby *lobby);
void lobby_describe_missing(const Lobby *lobby, Buffer *text);

#endif
