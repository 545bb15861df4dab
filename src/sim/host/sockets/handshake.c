#include "sim/host/sockets/handshake.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/compiler.h"
#include "support/os/clock.h"

#define GREETING_TIME (3 * SECOND)
#define FIRST_PAUSE (2 * MILLISECOND) // between calls; it doubles
#define LONGEST_PAUSE (250 * MILLISECOND)

enum { MAX_REMARKS = 10, NO_SOCKET = -1 };

// A connection whose peer has yet to greet.
typedef struct PendingLink {
    int socket;
    uint8_t bytes[GREETING_SIZE];
    size_t size;
    char peer[PEER_NAME_SIZE];
} PendingLink;

typedef struct Pending {
    PendingLink attempt;
    unsigned link;
    uint64_t deadline;
} Pending;

typedef struct Call {
    PendingLink attempt;
    struct addrinfo *addresses, *next;
    bool greeted;
    uint64_t retry_at, pause;
    char trouble[80]; // of the last attempt
} Call;

struct Handshake {
    SocketPlan plan;
    Greeting own;
    Connection *connections;
    Notify *notify;
    void *context;
    unsigned missing, remarks;
    int listeners[LINKS];
    Call calls[LINKS];
    Pending pending_connections[MAX_PENDING];
};

static void hang_up(int *socket) {
    if (*socket != NO_SOCKET) close(*socket);
    *socket = NO_SOCKET;
}

static void name_peer(PendingLink *attempt, const char *host, const char *port) {
    bool brackets = strchr(host, ':');
    snprintf(attempt->peer, PEER_NAME_SIZE, "%s%s%s:%s", brackets ? "[" : "", host, brackets ? "]" : "",
             port);
}

static bool look_up(const char *host, const char *port, struct addrinfo **addresses, Error *error) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int failure = getaddrinfo(host, port, &hints, addresses);
    return !failure || FAIL(error, "cannot find the host '%s': %s", host, gai_strerror(failure));
}

// Reuse lets a restart have its ports at once, and lets an instance listen on a port that a call came from.
static int new_socket(const struct addrinfo *address) {
    int made = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), yes = 1;
    if (made != NO_SOCKET) setsockopt(made, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    return made;
}

static bool start_listening(Handshake *handshake, unsigned link, Error *error) {
    const char *host = handshake->plan.listen ? handshake->plan.listen : LOOPBACK;
    char port[12];
    struct addrinfo *addresses;
    snprintf(port, sizeof port, "%u", handshake->plan.first_port + link);
    if (!look_up(host, port, &addresses, error)) return false;
    const struct addrinfo *address = addresses; // IPv4 if the name has it, since a bare port is called so
    while (address->ai_family != AF_INET && address->ai_next) address = address->ai_next;
    int listener = handshake->listeners[link] = new_socket(address);
    bool listening = listener != NO_SOCKET && bind(listener, address->ai_addr, address->ai_addrlen) == 0 &&
                     listen(listener, MAX_PENDING) == 0;
    if (!listening)
        error_format(error, "link %u: cannot listen on port %s of %s: %s", link, port, host, strerror(errno));
    freeaddrinfo(addresses);
    return listening;
}

static bool prepare_link(Handshake *handshake, unsigned link, Error *error) {
    const LinkPlan *plan = &handshake->plan.links[link];
    if (plan->role == LINK_UNUSED) return true;
    handshake->missing |= 1u << link;
    if (!start_listening(handshake, link, error)) return false;
    if (plan->role != LINK_CALLS) return true;
    char port[12];
    snprintf(port, sizeof port, "%u", plan->port);
    name_peer(&handshake->calls[link].attempt, plan->host, port);
    return look_up(plan->host, port, &handshake->calls[link].addresses, error);
}

Handshake *handshake_open(const SocketPlan *plan, Greeting own, Connection connections[LINKS], Notify *notify,
                          void *context, Error *error) {
    Handshake *handshake = malloc(sizeof *handshake);
    if (!handshake) {
        error_format(error, "out of memory");
        return NULL;
    }
    *handshake = (Handshake){
        .plan = *plan, .own = own, .connections = connections, .notify = notify, .context = context};
    for (unsigned i = 0; i < MAX_PENDING; i++) handshake->pending_connections[i].attempt.socket = NO_SOCKET;
    for (unsigned link = 0; link < LINKS; link++)
        handshake->listeners[link] = handshake->calls[link].attempt.socket = NO_SOCKET;
    for (unsigned link = 0; link < LINKS; link++) {
        if (prepare_link(handshake, link, error)) continue;
        handshake_close(handshake);
        return NULL;
    }
    return handshake;
}

void handshake_close(Handshake *handshake) {
    if (!handshake) return;
    for (unsigned i = 0; i < MAX_PENDING; i++) hang_up(&handshake->pending_connections[i].attempt.socket);
    for (unsigned link = 0; link < LINKS; link++) {
        hang_up(&handshake->listeners[link]);
        hang_up(&handshake->calls[link].attempt.socket);
        if (handshake->calls[link].addresses) freeaddrinfo(handshake->calls[link].addresses);
    }
    free(handshake);
}

// A greeting always fits the empty buffer of a new socket.
static bool greet(const Handshake *handshake, int socket, GreetingKind kind) {
    Greeting greeting = handshake->own;
    uint8_t bytes[GREETING_SIZE];
    greeting.kind = (uint8_t)kind;
    greeting_write(&greeting, bytes);
    return send(socket, bytes, sizeof bytes, MSG_NOSIGNAL) == sizeof bytes;
}

// Reads no further than the greeting. A peer that hangs up before its end counts as foreign.
static GreetingState hear(PendingLink *attempt, Greeting *greeting) {
    ssize_t size = recv(attempt->socket, attempt->bytes + attempt->size, GREETING_SIZE - attempt->size, 0);
    if (size < 0 && (errno == EAGAIN || errno == EINTR)) return GREETING_INCOMPLETE;
    if (size <= 0) return GREETING_FOREIGN;
    attempt->size += (size_t)size;
    return greeting_read(attempt->bytes, attempt->size, greeting);
}

static void bring_up(Handshake *handshake, unsigned link, PendingLink *attempt, const Greeting *greeting) {
    connection_open(&handshake->connections[link], attempt->socket, attempt->peer, &handshake->own, greeting);
    attempt->socket = NO_SOCKET;
    handshake->missing &= ~(1u << link);
}

static void turn_away(Handshake *handshake, Pending *pending, const char *reason) {
    hang_up(&pending->attempt.socket);
    if (handshake->remarks == MAX_REMARKS) return;
    char text[PEER_NAME_SIZE + 200];
    snprintf(text, sizeof text, "link %u: turned away %s: %s%s", pending->link, pending->attempt.peer, reason,
             ++handshake->remarks == MAX_REMARKS ? " (no more of these are shown)" : "");
    handshake->notify(handshake->context, text);
}

static const char *refusal_text(GreetingKind kind) {
    switch (kind) {
    case GREETING_OTHER_VERSION: return "it speaks another version of the link protocol";
    case GREETING_LINK_TAKEN: return "that link is already connected";
    case GREETING_LINK_CALLS: return "that link connects out and does not accept";
    default: return "it did not greet as a nopsim link";
    }
}

static void hear_visitor(Handshake *handshake, Pending *pending) {
    Greeting greeting;
    GreetingState state = hear(&pending->attempt, &greeting);
    if (state == GREETING_INCOMPLETE) return;
    if (state == GREETING_FOREIGN || (state == GREETING_READ && greeting.kind != GREETING_CALL)) {
        turn_away(handshake, pending, refusal_text(GREETING_KINDS));
        return;
    }
    GreetingKind answer = state == GREETING_UNKNOWN                                 ? GREETING_OTHER_VERSION
                          : handshake->plan.links[pending->link].role == LINK_CALLS ? GREETING_LINK_CALLS
                          : handshake->missing >> pending->link & 1                 ? GREETING_WELCOME
                                                                                    : GREETING_LINK_TAKEN;
    if (greet(handshake, pending->attempt.socket, answer) && answer == GREETING_WELCOME)
        bring_up(handshake, pending->link, &pending->attempt, &greeting);
    else
        turn_away(handshake, pending, refusal_text(answer));
}

// When all places are taken the oldest visitor must go, so that silent ones cannot keep a peer out.
static Pending *make_room(Handshake *handshake) {
    Pending *oldest = handshake->pending_connections;
    for (Pending *pending = handshake->pending_connections;
         pending < handshake->pending_connections + MAX_PENDING; pending++) {
        if (pending->attempt.socket == NO_SOCKET) return pending;
        if (pending->deadline < oldest->deadline) oldest = pending;
    }
    turn_away(handshake, oldest, "it stayed silent");
    return oldest;
}

static bool admit(Handshake *handshake, unsigned link, uint64_t now, Error *error) {
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    int socket =
        accept4(handshake->listeners[link], (struct sockaddr *)&address, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket == NO_SOCKET)
        return (errno != EMFILE && errno != ENFILE) ||
               FAIL(error, "link %u: cannot accept a connection: %s", link, strerror(errno));
    Pending *pending = make_room(handshake);
    *pending = (Pending){.attempt.socket = socket, .link = link, .deadline = now + GREETING_TIME};
    char host[HOST_NAME_SIZE] = "?", port[12] = "?";
    getnameinfo((struct sockaddr *)&address, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    name_peer(&pending->attempt, host, port);
    return true;
}

static void call_later(Call *call, uint64_t now, const char *trouble) {
    snprintf(call->trouble, sizeof call->trouble, "%s", trouble);
    hang_up(&call->attempt.socket);
    call->pause = call->pause ? earlier(2 * call->pause, LONGEST_PAUSE) : FIRST_PAUSE;
    call->retry_at = now + call->pause;
}

// Each attempt takes the host's next address.
static void dial(Call *call, uint64_t now) {
    const struct addrinfo *address = call->next ? call->next : call->addresses;
    int socket = call->attempt.socket = new_socket(address);
    call->next = address->ai_next;
    call->attempt.size = 0;
    call->greeted = false;
    if (socket == NO_SOCKET ||
        (connect(socket, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS))
        call_later(call, now, strerror(errno));
}

// A call never gives up on a peer that has its greeting: a late welcome would then find the link broken.
static bool continue_call(Handshake *handshake, unsigned link, uint64_t now, Error *error) {
    Call *call = &handshake->calls[link];
    if (!call->greeted) {
        call->greeted = greet(handshake, call->attempt.socket, GREETING_CALL);
        if (!call->greeted) call_later(call, now, strerror(errno));
        return true;
    }
    Greeting greeting;
    GreetingState state = hear(&call->attempt, &greeting);
    if (state == GREETING_UNKNOWN)
        return FAIL(error, "link %u: %s speaks version %u of the link protocol, and this nopsim version %d",
                    link, call->attempt.peer, greeting.version, WIRE_VERSION);
    if (state == GREETING_READ && greeting.kind == GREETING_WELCOME)
        bring_up(handshake, link, &call->attempt, &greeting);
    else if (state != GREETING_INCOMPLETE)
        call_later(call, now, refusal_text(state == GREETING_READ ? greeting.kind : GREETING_KINDS));
    return true;
}

static bool is_pausing(const Handshake *handshake, unsigned link) {
    const Call *call = &handshake->calls[link];
    return handshake->missing >> link & 1 && call->addresses && call->attempt.socket == NO_SOCKET;
}

enum { WATCH_LISTENERS = 0, WATCH_CALLS = LINKS, WATCH_VISITORS = 2 * LINKS };

uint64_t handshake_watch(const Handshake *handshake, struct pollfd watches[HANDSHAKE_WATCHES]) {
    uint64_t due = NEVER;
    for (unsigned link = 0; link < LINKS; link++) {
        const Call *call = &handshake->calls[link];
        watches[WATCH_LISTENERS + link] = (struct pollfd){handshake->listeners[link], POLLIN, 0};
        watches[WATCH_CALLS + link] =
            (struct pollfd){call->attempt.socket, call->greeted ? POLLIN : POLLOUT, 0};
        if (is_pausing(handshake, link)) due = earlier(due, call->retry_at);
    }
    for (unsigned i = 0; i < MAX_PENDING; i++) {
        const Pending *pending = &handshake->pending_connections[i];
        watches[WATCH_VISITORS + i] = (struct pollfd){pending->attempt.socket, POLLIN, 0};
        if (pending->attempt.socket != NO_SOCKET) due = earlier(due, pending->deadline);
    }
    return due;
}

bool handshake_serve(Handshake *handshake, const struct pollfd watches[HANDSHAKE_WATCHES], uint64_t now,
                     Error *error) {
    for (unsigned i = 0; i < MAX_PENDING; i++) {
        Pending *pending = &handshake->pending_connections[i];
        if (watches[WATCH_VISITORS + i].revents)
            hear_visitor(handshake, pending);
        else if (pending->attempt.socket != NO_SOCKET && pending->deadline <= now)
            turn_away(handshake, pending, "it stayed silent");
    }
    for (unsigned link = 0; link < LINKS; link++) {
        if (watches[WATCH_LISTENERS + link].revents && !admit(handshake, link, now, error)) return false;
        if (watches[WATCH_CALLS + link].revents && !continue_call(handshake, link, now, error)) return false;
        if (is_pausing(handshake, link) && handshake->calls[link].retry_at <= now)
            dial(&handshake->calls[link], now);
    }
    return true;
}

unsigned handshake_missing(const Handshake *handshake) {
    return handshake->missing;
}

void handshake_describe_missing(const Handshake *handshake, Buffer *text) {
    const char *separator = "";
    FOR_EACH_BIT (link, handshake->missing) {
        const Call *call = &handshake->calls[link];
        bool unanswered = !call->trouble[0] || (call->attempt.socket != NO_SOCKET && call->greeted);
        if (call->addresses)
            buffer_printf(text, "%slink %u (connecting to %s: %s)", separator, link, call->attempt.peer,
                          unanswered ? "no answer yet" : call->trouble);
        else
            buffer_printf(text, "%slink %u (listening on port %u)", separator, link,
                          handshake->plan.first_port + link);
        separator = ", ";
    }
}
