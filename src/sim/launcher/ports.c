#include "sim/launcher/ports.h"

#include <errno.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

#include "sim/host/sockets/socket_plan.h"

enum { ATTEMPTS = 1000 };

// With port 0 the system chooses. Reuse is allowed only after binding, so that the bind has the port to
// itself.
static bool hold(uint16_t *port, Buffer *held) {
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(*port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int holder = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), yes = 1;
    if (holder < 0) return false;
    if (!buffer_append(held, &holder, sizeof holder)) {
        close(holder);
        return false;
    }
    if (bind(holder, (struct sockaddr *)&address, size) != 0 ||
        getsockname(holder, (struct sockaddr *)&address, &size) != 0)
        return false;
    *port = ntohs(address.sin_port);
    return setsockopt(holder, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0;
}

static void release_from(Buffer *held, size_t size) {
    for (; held->size > size; held->size -= sizeof(int))
        close(((int *)held->data)[BUFFER_COUNT(held, int) - 1]);
}

static bool hold_run(uint16_t *first, Buffer *held) {
    *first = 0;
    if (!hold(first, held)) return false;
    errno = EADDRINUSE;
    for (unsigned link = 1; link < LINKS; link++)
        if (*first + link > LAST_TCP_PORT || !hold(&(uint16_t){(uint16_t)(*first + link)}, held))
            return false;
    return true;
}

bool ports_reserve(uint32_t count, uint16_t *ports, Buffer *held, Error *error) {
    for (uint32_t index = 0; index < count; index++) {
        size_t size = held->size;
        for (unsigned attempt = 1; !hold_run(&ports[index], held); attempt++) {
            if (errno != EADDRINUSE || attempt == ATTEMPTS)
                return FAIL(error, "cannot find free ports: %s", strerror(errno));
            release_from(held, size);
        }
    }
    return true;
}

void ports_release(Buffer *held) {
    release_from(held, 0);
    buffer_free(held);
}
