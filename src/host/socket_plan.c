#include "host/socket_plan.h"

#include <string.h>
#include <strings.h>

#include "support/text.h"

static bool read_port(const char *text, uint16_t *port) {
    uint64_t number;
    if (!text_to_number(text, LAST_TCP_PORT, &number) || number == 0) return false;
    *port = (uint16_t)number;
    return true;
}

// target = "accept" | "none" | [(NAME | "[" ADDRESS "]") ":"] PORT
static bool read_target(const char *text, LinkPlan *link, Error *error) {
    *link = (LinkPlan){.role = LINK_CALLS, .host = LOOPBACK};
    if (strcasecmp(text, "accept") == 0) link->role = LINK_ACCEPTS;
    if (strcasecmp(text, "none") == 0) link->role = LINK_UNUSED;
    if (link->role != LINK_CALLS) return true;

    const char *colon = strrchr(text, ':'), *host = text;
    size_t length = colon ? (size_t)(colon - text) : 0;
    if (length >= 2 && text[0] == '[' && colon[-1] == ']') {
        host++;
        length -= 2;
    }
    if (!read_port(colon ? colon + 1 : text, &link->port) || length >= HOST_NAME_SIZE)
        return FAIL(error,
                    "'%s' is no socket to connect to: give PORT (1 to %d), HOST:PORT, 'accept' or 'none'",
                    text, LAST_TCP_PORT);
    if (length) {
        memcpy(link->host, host, length);
        link->host[length] = '\0';
    }
    return true;
}

bool socket_plan_read(SocketPlan *plan, char *const *arguments, unsigned count, unsigned links,
                      Error *error) {
    unsigned highest = LAST_TCP_PORT + 1 - links;
    if (!read_port(arguments[0], &plan->first_port) || plan->first_port > highest)
        return FAIL(error, "'%s' is not a first socket number (1 to %u); to run a program, give --init FILE",
                    arguments[0], highest);
    if (count - 1 > links)
        return FAIL(error, "%u sockets to connect to, but only %u link%s", count - 1, links,
                    links == 1 ? "" : "s");
    for (unsigned link = 0; link < LINKS; link++) {
        plan->links[link] = (LinkPlan){.role = link < links ? LINK_ACCEPTS : LINK_UNUSED};
        if (link + 1 < count && !read_target(arguments[link + 1], &plan->links[link], error)) return false;
    }
    return true;
}
