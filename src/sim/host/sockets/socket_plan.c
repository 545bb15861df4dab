#include "sim/host/sockets/socket_plan.h"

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

bool socket_plan_add(SocketPlan *plan, const char *word, Error *error) {
    if (plan->target_count == LINKS)
        return FAIL(error, "'%s': there are only %d links to connect", word, LINKS);
    if (plan->first_port) return read_target(word, &plan->links[plan->target_count++], error);
    if (read_port(word, &plan->first_port)) return true;
    if (!word[strspn(word, "0123456789")])
        return FAIL(error, "'%s' is not a TCP port (1 to %d)", word, LAST_TCP_PORT);
    if (strchr(word, ':'))
        return FAIL(error, "'%s': the first socket is a port alone; its address is set by --listen", word);
    return FAIL(error, "unexpected argument '%s'; to boot an image, write --init %s", word, word);
}

bool socket_plan_complete(SocketPlan *plan, unsigned links, Error *error) {
    if (plan->target_count > links)
        return FAIL(error, "%u sockets to connect to are too many for --links %u", plan->target_count, links);
    if (plan->first_port + links - 1 > LAST_TCP_PORT)
        return FAIL(error, "%u links from port %u on go past the last port, %d", links, plan->first_port,
                    LAST_TCP_PORT);
    for (unsigned link = plan->target_count; link < links; link++) plan->links[link].role = LINK_ACCEPTS;
    return true;
}
