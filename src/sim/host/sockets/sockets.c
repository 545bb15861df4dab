#include "sim/host/sockets/sockets.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "sim/host/sockets/handshake.h"
#include "sim/host/sockets/termination.h"
#include "support/os/clock.h"

#define QUIET_WAIT (200 * MILLISECOND) // before saying which links are missing
#define LONGEST_TERMINATION (10 * SECOND)
#define LONGEST_FAREWELL (2 * SECOND)

enum {
    WATCHES = LINKS + HANDSHAKE_WATCHES,
    TICKS_FOR_TOKEN = 1 << 20, // the time that the threads get to act on it, before the instance is at rest
    TICKS_FOR_CREDIT = 1 << 12,
    TERMINATION_CREDIT_LIMITS =
        128, // of tokens on one link; what is still coming then was not sent before command 4
};
_Static_assert((int)WATCHES <= (int)MAX_EXTERNAL_DESCRIPTORS, "the simulation must wait for all sockets");

struct Sockets {
    ExternalLinks outside;
    MessageSink message_sink;
    Handshake *handshake;
    Connection links[LINKS];
    Termination termination;
    uint64_t give_up_at;         // the host time from which the termination waits for no peer
    uint64_t late_tokens[LINKS]; // received during it
    uint64_t rest_from;          // a tick
    unsigned warned;             // links whose peer has left, and that were used since
    bool parting;                // farewells were said
    bool broken;
    Error failure;
};

static void notify(void *context, const char *text) {
    Buffer line = {0};
    buffer_printf(&line, "nopsim: %s\n", text);
    message_sink_flush(&((Sockets *)context)->message_sink, &line);
    buffer_free(&line);
}

// A link that fails after command 4 changes nothing any more.
static void break_link(Sockets *sockets, unsigned link, const Error *cause) {
    if (sockets->broken || sockets->links[link].wire.wave.number ||
        termination_has_begun(&sockets->termination))
        return;
    sockets->broken = true;
    error_format(&sockets->failure, "link %u (%s) failed: %s", link, sockets->links[link].peer,
                 cause->message);
}

static size_t watch(void *context, struct pollfd *watches, uint64_t *deadline) {
    const Sockets *sockets = context;
    for (unsigned link = 0; link < LINKS; link++) watches[link] = connection_watch(&sockets->links[link]);
    *deadline = earlier(handshake_watch(sockets->handshake, watches + LINKS), sockets->give_up_at);
    return WATCHES;
}

// Waits for the sockets until the host time `until`, and takes in what has come. False if `wake_up` was
// readable.
static bool receive(Sockets *sockets, uint64_t until, int wake_up) {
    struct pollfd watches[WATCHES + 1] = {[WATCHES] = {wake_up, POLLIN, 0}};
    uint64_t deadline, now = clock_now();
    watch(sockets, watches, &deadline);
    until = earlier(until, deadline);
    int milliseconds = until <= now ? 0 : (int)earlier((until - now) / MILLISECOND + 1, INT_MAX);
    if (poll(watches, COUNT_OF(watches), milliseconds) < 0) return true;
    Error error;
    for (unsigned link = 0; link < LINKS; link++)
        if (watches[link].revents & ~POLLOUT && !connection_receive(&sockets->links[link], &error))
            break_link(sockets, link, &error);
    if (!handshake_serve(sockets->handshake, watches + LINKS, clock_now(), &error) && !sockets->broken) {
        sockets->broken = true;
        sockets->failure = error;
    }
    return !watches[WATCHES].revents;
}

static void send_all(Sockets *sockets) {
    Error error;
    for (unsigned link = 0; link < LINKS; link++)
        if (sockets->links[link].open && !connection_send(&sockets->links[link], &error))
            break_link(sockets, link, &error);
}

// Running

// What goes to a peer that has left is credited at once, and so discarded.
static void discard(Sockets *sockets, unsigned link) {
    sockets->links[link].wire.credits++;
    if (sockets->warned >> link & 1 || sockets->broken || termination_has_begun(&sockets->termination))
        return;
    sockets->warned |= 1u << link;
    Error warning;
    error_format(&warning, "warning: link %u (%s): the peer has ended; tokens for it are discarded", link,
                 sockets->links[link].peer);
    notify(sockets, warning.message);
}

static void take_outgoing(Sockets *sockets, Network *network) {
    Buffer *outgoing = network_outgoing(network);
    for (size_t i = 0; i < BUFFER_COUNT(outgoing, Transit); i++) {
        Transit transit = ((const Transit *)outgoing->data)[i];
        unsigned link = transit.to % LINKS;
        sockets->termination.wave.busy |= sockets->links[link].open;
        if (sockets->links[link].open)
            wire_send_signal(&sockets->links[link].wire, transit.signal);
        else if (signal_kind(transit.signal) != TOKEN_NONE)
            discard(sockets, link);
    }
    outgoing->size = 0;
}

// Running out of memory here ends the network's next run.
static void hand_in(Sockets *sockets, Network *network, unsigned link) {
    Wire *wire = &sockets->links[link].wire;
    size_t tokens = BUFFER_COUNT(&wire->tokens, Signal);
    if (!sockets->links[link].open) {
        wire->credits += wire->under_way;
        wire->under_way = 0;
    }
    if (termination_has_begun(&sockets->termination)) sockets->late_tokens[link] += tokens;
    if (sockets->late_tokens[link] >
        (uint64_t)TERMINATION_CREDIT_LIMITS * later(wire->peer_credit_limit, 2 * DEFAULT_LATENCY))
        tokens = 0;
    if (tokens || (wire->credits && sockets->links[link].open))
        sockets->rest_from =
            later(sockets->rest_from, network->run.now + (tokens ? TICKS_FOR_TOKEN : TICKS_FOR_CREDIT));
    for (const Signal *token = wire->tokens.data; tokens; tokens--, token++)
        network_hand_in(network, link, signal_kind(*token), token->value, token->destination);
    wire->tokens.size = 0;
    for (; wire->credits; wire->credits--) network_hand_in(network, link, TOKEN_NONE, 0, 0);
}

// Links back to this instance bring only what it has sent.
static bool more_can_come(const Sockets *sockets) {
    uint32_t sent = 0, arrived = 0;
    for (const Connection *link = sockets->links; link < sockets->links + LINKS; link++) {
        if (!link->open) continue;
        if (link->peer_instance != sockets->termination.instance) return true;
        sent += link->wire.under_way;
        arrived += link->wire.held - link->wire.owed;
    }
    return sent != arrived;
}

static void say_farewell(Sockets *sockets, Farewell farewell) {
    for (unsigned link = 0; link < LINKS; link++)
        if (sockets->links[link].open) wire_send_farewell(&sockets->links[link].wire, farewell);
    sockets->parting = true;
}

static void continue_termination(Sockets *sockets, Network *network, bool at_rest) {
    Termination *termination = &sockets->termination;
    uint64_t now = clock_now();
    sockets->give_up_at = earlier(sockets->give_up_at, now + LONGEST_TERMINATION);
    if (!at_rest) return;
    termination_rest(termination, sockets->links);
    if (!termination->over && !network_has_ended(network)) {
        if (now < sockets->give_up_at) return;
        notify(sockets, "warning: ending on command 4 before all instances have come to rest");
    }
    say_farewell(sockets, termination->over ? FAREWELL_STOP : FAREWELL_LEAVE);
    network_halt(network, termination->wave.status);
}

static bool serve(void *context, Network *network, Error *error) {
    Sockets *sockets = context;
    if (sockets->parting || network->run.state > NETWORK_HALTED) return true;
    take_outgoing(sockets, network);
    if (network->run.state == NETWORK_HALTED) {
        termination_begin(&sockets->termination, sockets->links, network->run.summary.halt.status);
        network_resume_switch(network);
    }
    send_all(sockets);
    if (!sockets->broken) receive(sockets, 0, -1);
    termination_listen(&sockets->termination, sockets->links);
    for (unsigned link = 0; link < LINKS && !network_has_ended(network); link++)
        hand_in(sockets, network, link);

    // What came before a failure or command 4 is still acted on, and no longer in real time.
    bool ending = sockets->broken || termination_has_begun(&sockets->termination);
    bool at_rest = network_has_ended(network) || network_next_event(network) >= sockets->rest_from;
    network_listen(network, ending || more_can_come(sockets));
    if (ending && !at_rest) network_skip_wait(network);
    if (sockets->broken) *error = sockets->failure;
    if (sockets->broken) return !at_rest;
    if (ending)
        continue_termination(sockets, network, at_rest);
    else if (network_has_ended(network))
        say_farewell(sockets, FAREWELL_LEAVE);
    send_all(sockets);
    return true;
}

// Connecting and closing

static void describe_wait(const Sockets *sockets, const char *opening, Error *message) {
    Buffer missing = {0};
    handshake_describe_missing(sockets->handshake, &missing);
    error_format(message, "%s %s", opening, buffer_text(&missing));
    buffer_free(&missing);
}

static bool await_links(Sockets *sockets, uint64_t timeout, int wake_up, Error *error) {
    uint64_t tell_at = clock_now() + QUIET_WAIT, deadline = timeout ? clock_now() + timeout : NEVER;
    unsigned told = 0;
    while (handshake_missing(sockets->handshake)) {
        if (sockets->broken) return FAIL(error, "%s", sockets->failure.message);
        if (clock_now() >= deadline) {
            describe_wait(sockets, "--connect-timeout has passed; gave up on", error);
            return false;
        }
        if (told != handshake_missing(sockets->handshake) && clock_now() >= tell_at) {
            told = handshake_missing(sockets->handshake);
            tell_at = clock_now() + QUIET_WAIT;
            describe_wait(sockets, "waiting for", error);
            notify(sockets, error->message);
        }
        if (!receive(sockets,
                     earlier(deadline, told == handshake_missing(sockets->handshake) ? NEVER : tell_at),
                     wake_up))
            return FAIL(error, "%s", "");
    }
    if (told) notify(sockets, "all links are up");
    return true;
}

Sockets *sockets_connect(const SocketPlan *plan, uint32_t latency, const HostIo *host_io, Error *error) {
    Greeting own = {.version = WIRE_VERSION, .credit_limit = 2 * latency};
    Sockets *sockets = malloc(sizeof *sockets);
    if (!sockets || getentropy(&own.instance, sizeof own.instance) != 0) {
        error_format(error, "cannot set up the links: %s", strerror(errno));
        free(sockets);
        return NULL;
    }
    *sockets = (Sockets){.outside = {.context = sockets, .serve = serve, .descriptors = watch},
                         .message_sink = host_io->message_sink,
                         .termination.instance = own.instance,
                         .give_up_at = NEVER};
    sockets->handshake = handshake_open(plan, own, sockets->links, notify, sockets, error);
    if (sockets->handshake) sockets->outside.links = (uint8_t)handshake_missing(sockets->handshake);
    if (sockets->handshake && await_links(sockets, plan->timeout, host_io->wake_up, error)) return sockets;
    sockets_close(sockets);
    return NULL;
}

const ExternalLinks *sockets_external_links(const Sockets *sockets) {
    return &sockets->outside;
}

// Closing a socket with unread bytes resets it, which can destroy the farewell. So the peers get to close
// first.
static void linger(Sockets *sockets) {
    uint64_t deadline = clock_now() + LONGEST_FAREWELL;
    for (uint64_t now; (now = clock_now()) < deadline;) {
        struct pollfd watches[LINKS];
        bool any = false;
        send_all(sockets);
        for (unsigned link = 0; link < LINKS; link++) {
            watches[link] = connection_watch(&sockets->links[link]);
            any |= sockets->links[link].open;
        }
        if (!any || poll(watches, LINKS, (int)((deadline - now) / MILLISECOND) + 1) <= 0) return;
        Error ignored;
        for (unsigned link = 0; link < LINKS; link++)
            if (watches[link].revents & ~POLLOUT) connection_receive(&sockets->links[link], &ignored);
    }
}

void sockets_close(Sockets *sockets) {
    if (!sockets) return;
    handshake_close(sockets->handshake);
    if (sockets->parting) linger(sockets);
    for (unsigned link = 0; link < LINKS; link++) {
        connection_close(&sockets->links[link]);
        wire_free(&sockets->links[link].wire);
    }
    free(sockets);
}
