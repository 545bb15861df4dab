#include "sim/host/sockets/connection.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

// A host that vanishes sends no word of it. These probes notice in half a minute, if the link is quiet.
enum { PROBE_AFTER_SECONDS = 10, PROBE_EVERY_SECONDS = 5, PROBES = 4 };

static void set_option(int socket, int level, int name, int value) {
    setsockopt(socket, level, name, &value, sizeof value); // the link works without any of them
}

void connection_open(Connection *connection, int socket, const char *peer, const Greeting *own,
                     const Greeting *other) {
    *connection =
        (Connection){.open = true,
                     .socket = socket,
                     .peer_instance = other->instance,
                     .wire = {.credit_limit = own->credit_limit, .peer_credit_limit = other->credit_limit}};
    snprintf(connection->peer, sizeof connection->peer, "%s", peer);
    set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(socket, IPPROTO_TCP, TCP_KEEPIDLE, PROBE_AFTER_SECONDS);
    set_option(socket, IPPROTO_TCP, TCP_KEEPINTVL, PROBE_EVERY_SECONDS);
    set_option(socket, IPPROTO_TCP, TCP_KEEPCNT, PROBES);
}

struct pollfd connection_watch(const Connection *connection) {
    return (struct pollfd){.fd = connection->open ? connection->socket : -1,
                           .events = connection->wire.output.size ? POLLIN | POLLOUT : POLLIN};
}

void connection_close(Connection *connection) {
    if (connection->open) close(connection->socket);
    connection->open = false;
}

bool connection_receive(Connection *connection, Error *error) {
    uint8_t bytes[1 << 14];
    ssize_t size = recv(connection->socket, bytes, sizeof bytes, 0);
    if (size < 0 && (errno == EAGAIN || errno == EINTR)) return true;
    bool sound = size > 0 ? wire_receive(&connection->wire, bytes, (size_t)size, error)
                          : FAIL(error, PEER_GONE " (%s)", size ? strerror(errno) : "connection closed");
    if (!sound || connection->wire.farewell) connection_close(connection);
    return sound;
}

bool connection_send(Connection *connection, Error *error) {
    Buffer *output = &connection->wire.output;
    if (!wire_flush(&connection->wire, error)) {
        connection_close(connection);
        return false;
    }
    // If the peer is gone, receiving tells, after the last that it sent: that may be its farewell.
    ssize_t sent = output->size ? send(connection->socket, output->data, output->size, MSG_NOSIGNAL) : 0;
    if (sent <= 0) return true;
    output->size -= (size_t)sent;
    memmove(output->data, (char *)output->data + sent, output->size);
    return true;
}
