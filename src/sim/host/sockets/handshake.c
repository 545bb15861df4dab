#include "sim/host/sockets/handshake.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/clock.h"
#include "support/compiler.h"

#define GREETING_TIME (3 * SECOND)
#define FIRST_PAUSE (2 * MILLISECOND) // between calls; it doubles
#define LONGEST_PAUSE (250 * MILLISECOND)

enum { MAX_REMARKS = 10, NO_SOCKET = -1 };

// A connection whose peer has yet to greet.
typedef struct Handshake {
    int socket;
    uint8_t bytes[GREETING_SIZE];
    size_t size;
    char peer[PEER_NAME_SIZE];
} Handshake;

typedef struct Visitor {
    Handshake handshake;
    unsigned link;
    uint64_t deadline;
} Visitor;

typedef struct Call {
    Handshake handshake;
    struct addrinfo *addresses, *next;
    bool greeted;
    uint64_t retry_at, pause;
    char trouble[80]; // of the last attempt
} Call;

struct Lobby {
    SocketPlan plan;
    Greeting own;
    Connection *connections;
    Remark *remark;
    void *context;
    unsigned missing, remarks;
    int listeners[LINKS];
    Call calls[LINKS];
    Visitor visitors[MAX_VISITORS];
};

static void hang_up(int *socket) {
    if (*socket != NO_SOCKET) close(*socket);
    *socket = NO_SOCKET;
}

static void name_peer(Handshake *handshake, const char *host, const char *port) {
    bool brackets = strchr(host, ':');
    snprintf(handshake->peer, PEER_NAME_SIZE, "%s%s%s:%s", brackets ? "[" : "", host, brackets ? "]" : "",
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

static bool start_listening(Lobby *lobby, unsigned link, Error *error) {
    const char *host = lobby->plan.listen ? lobby->plan.listen : LOOPBACK;
    char port[12];
    struct addrinfo *addresses;
    snprintf(port, sizeof port, "%u", lobby->plan.first_port + link);
    if (!look_up(host, port, &addresses, error)) return false;
    const struct addrinfo *address = addresses; // IPv4 if the name has it, since a bare port is called so
    while (address->ai_family != AF_INET && address->ai_next) address = address->ai_next;
    int listener = lobby->listeners[link] = new_socket(address);
    bool listening = listener != NO_SOCKET && bind(listener, address->ai_addr, address->ai_addrlen) == 0 &&
                     listen(listener, MAX_VISITORS) == 0;
    if (!listening)
        error_format(error, "link %u: cannot listen on port %s of %s: %s", link, port, host, strerror(errno));
    freeaddrinfo(addresses);
    return listening;
}

static bool prepare_link(Lobby *lobby, unsigned link, Error *error) {
    const LinkPlan *plan = &lobby->plan.links[link];
    if (plan->role == LINK_UNUSED) return true;
    lobby->missing |= 1u << link;
    if (!start_listening(lobby, link, error)) return false;
    if (plan->role != LINK_CALLS) return true;
    char port[12];
    snprintf(port, sizeof port, "%u", plan->port);
    name_peer(&lobby->calls[link].handshake, plan->host, port);
    return look_up(plan->host, port, &lobby->calls[link].addresses, error);
}

Lobby *lobby_open(const SocketPlan *plan, Greeting own, Connection connections[LINKS], Remark *remark,
                  void *context, Error *error) {
    Lobby *lobby = malloc(sizeof *lobby);
    if (!lobby) {
        error_format(error, "out of memory");
        return NULL;
    }
    *lobby =
        (Lobby){.plan = *plan, .own = own, .connections = connections, .remark = remark, .context = context};
    for (unsigned i = 0; i < MAX_VISITORS; i++) lobby->visitors[i].handshake.socket = NO_SOCKET;
    for (unsigned link = 0; link < LINKS; link++)
        lobby->listeners[link] = lobby->calls[link].handshake.socket = NO_SOCKET;
    for (unsigned link = 0; link < LINKS; link++) {
        if (prepare_link(lobby, link, error)) continue;
        lobby_close(lobby);
        return NULL;
    }
    return lobby;
}

void lobby_close(Lobby *lobby) {
    if (!lobby) return;
    for (unsigned i = 0; i < MAX_VISITORS; i++) hang_up(&lobby->visitors[i].handshake.socket);
    for (unsigned link = 0; link < LINKS; link++) {
        hang_up(&lobby->listeners[link]);
        hang_up(&lobby->calls[link].handshake.socket);
        if (lobby->calls[link].addresses) freeaddrinfo(lobby->calls[link].addresses);
    }
    free(lobby);
}

// A greeting always fits the empty buffer of a new socket.
static bool greet(const Lobby *lobby, int socket, GreetingKind kind) {
    Greeting greeting = lobby->own;
    uint8_t bytes[GREETING_SIZE];
    greeting.kind = (uint8_t)kind;
    greeting_write(&greeting, bytes);
    return send(socket, bytes, sizeof bytes, MSG_NOSIGNAL) == sizeof bytes;
}

// Reads no further than the greeting. A peer that hangs up before its end counts as foreign.
static GreetingState hear(Handshake *handshake, Greeting *greeting) {
    ssize_t size =
        recv(handshake->socket, handshake->bytes + handshake->size, GREETING_SIZE - handshake->size, 0);
    if (size < 0 && (errno == EAGAIN || errno == EINTR)) return GREETING_INCOMPLETE;
    if (size <= 0) return GREETING_FOREIGN;
    handshake->size += (size_t)size;
    return greeting_read(handshake->bytes, handshake->size, greeting);
}

static void bring_up(Lobby *lobby, unsigned link, Handshake *handshake, const Greeting *greeting) {
    connection_open(&lobby->connections[link], handshake->socket, handshake->peer, &lobby->own, greeting);
    handshake->socket = NO_SOCKET;
    lobby->missing &= ~(1u << link);
}

static void turn_away(Lobby *lobby, Visitor *visitor, const char *reason) {
    hang_up(&visitor->handshake.socket);
    if (lobby->remarks == MAX_REMARKS) return;
    char text[PEER_NAME_SIZE + 200];
    snprintf(text, sizeof text, "link %u: turned away %s: %s%s", visitor->link, visitor->handshake.peer,
             reason, ++lobby->remarks == MAX_REMARKS ? " (no more of these are shown)" : "");
    lobby->remark(lobby->context, text);
}

static const char *refusal_text(GreetingKind kind) {
    switch (kind) {
    case GREETING_OTHER_VERSION: return "it speaks another version of the link protocol";
    case GREETING_LINK_TAKEN: return "that link is already connected";
    case GREETING_LINK_CALLS: return "that link connects out and does not accept";
    default: return "it did not greet as a nopsim link";
    }
}

static void hear_visitor(Lobby *lobby, Visitor *visitor) {
    Greeting greeting;
    GreetingState state = hear(&visitor->handshake, &greeting);
    if (state == GREETING_INCOMPLETE) return;
    if (state == GREETING_FOREIGN || (state == GREETING_READ && greeting.kind != GREETING_CALL)) {
        turn_away(lobby, visitor, refusal_text(GREETING_KINDS));
        return;
    }
    GreetingKind answer = state == GREETING_UNKNOWN                             ? GREETING_OTHER_VERSION
                          : lobby->plan.links[visitor->link].role == LINK_CALLS ? GREETING_LINK_CALLS
                          : lobby->missing >> visitor->link & 1                 ? GREETING_WELCOME
                                                                                : GREETING_LINK_TAKEN;
    if (greet(lobby, visitor->handshake.socket, answer) && answer == GREETING_WELCOME)
        bring_up(lobby, visitor->link, &visitor->handshake, &greeting);
    else
        turn_away(lobby, visitor, refusal_text(answer));
}

// When all places are taken the oldest visitor must go, so that silent ones cannot keep a peer out.
static Visitor *make_room(Lobby *lobby) {
    Visitor *oldest = lobby->visitors;
    for (Visitor *visitor = lobby->visitors; visitor < lobby->visitors + MAX_VISITORS; visitor++) {
        if (visitor->handshake.socket == NO_SOCKET) return visitor;
        if (visitor->deadline < oldest->deadline) oldest = visitor;
    }
    turn_away(lobby, oldest, "it stayed silent");
    return oldest;
}

static bool admit(Lobby *lobby, unsigned link, uint64_t now, Error *error) {
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    int socket =
        accept4(lobby->listeners[link], (struct sockaddr *)&address, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket == NO_SOCKET)
        return (errno != EMFILE && errno != ENFILE) ||
               FAIL(error, "link %u: cannot accept a connection: %s", link, strerror(errno));
    Visitor *visitor = make_room(lobby);
    *visitor = (Visitor){.handshake.socket = socket, .link = link, .deadline = now + GREETING_TIME};
    char host[HOST_NAME_SIZE] = "?", port[12] = "?";
    getnameinfo((struct sockaddr *)&address, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    name_peer(&visitor->handshake, host, port);
    return true;
}

static void call_later(Call *call, uint64_t now, const char *trouble) {
    snprintf(call->trouble, sizeof call->trouble, "%s", trouble);
    hang_up(&call->handshake.socket);
    call->pause = call->pause ? earlier(2 * call->pause, LONGEST_PAUSE) : FIRST_PAUSE;
    call->retry_at = now + call->pause;
}

// Each attempt takes the host's next address.
static void dial(Call *call, uint64_t now) {
    const struct addrinfo *address = call->next ? call->next : call->addresses;
    int socket = call->handshake.socket = new_socket(address);
    call->next = address->ai_next;
    call->handshake.size = 0;
    call->greeted = false;
    if (socket == NO_SOCKET ||
        (connect(socket, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS))
        call_later(call, now, strerror(errno));
}

// A call never gives up on a peer that has its greeting: a late welcome would then find the link broken.
static bool continue_call(Lobby *lobby, unsigned link, uint64_t now, Error *error) {
    Call *call = &lobby->calls[link];
    if (!call->greeted) {
        call->greeted = greet(lobby, call->handshake.socket, GREETING_CALL);
        if (!call->greeted) call_later(call, now, strerror(errno));
        return true;
    }
    Greeting greeting;
    GreetingState state = hear(&call->handshake, &greeting);
    if (state == GREETING_UNKNOWN)
        return FAIL(error, "link %u: %s speaks version %u of the link protocol, and this nopsim version %d",
                    link, call->handshake.peer, greeting.version, WIRE_VERSION);
    if (state == GREETING_READ && greeting.kind == GREETING_WELCOME)
        bring_up(lobby, link, &call->handshake, &greeting);
    else if (state != GREETING_INCOMPLETE)
        call_later(call, now, refusal_text(state == GREETING_READ ? greeting.kind : GREETING_KINDS));
    return true;
}

static bool is_pausing(const Lobby *lobby, unsigned link) {
    const Call *call = &lobby->calls[link];
    return lobby->missing >> link & 1 && call->addresses && call->handshake.socket == NO_SOCKET;
}

enum { WATCH_LISTENERS = 0, WATCH_CALLS = LINKS, WATCH_VISITORS = 2 * LINKS };

uint64_t lobby_watch(const Lobby *lobby, struct pollfd watches[LOBBY_WATCHES]) {
    uint64_t due = NEVER;
    for (unsigned link = 0; link < LINKS; link++) {
        const Call *call = &lobby->calls[link];
        watches[WATCH_LISTENERS + link] = (struct pollfd){lobby->listeners[link], POLLIN, 0};
        watches[WATCH_CALLS + link] =
            (struct pollfd){call->handshake.socket, call->greeted ? POLLIN : POLLOUT, 0};
        if (is_pausing(lobby, link)) due = earlier(due, call->retry_at);
    }
    for (unsigned i = 0; i < MAX_VISITORS; i++) {
        const Visitor *visitor = &lobby->visitors[i];
        watches[WATCH_VISITORS + i] = (struct pollfd){visitor->handshake.socket, POLLIN, 0};
        if (visitor->handshake.socket != NO_SOCKET) due = earlier(due, visitor->deadline);
    }
    return due;
}

bool lobby_serve(Lobby *lobby, const struct pollfd watches[LOBBY_WATCHES], uint64_t now, Error *error) {
    for (unsigned i = 0; i < MAX_VISITORS; i++) {
        Visitor *visitor = &lobby->visitors[i];
        if (watches[WATCH_VISITORS + i].revents)
            hear_visitor(lobby, visitor);
        else if (visitor->handshake.socket != NO_SOCKET && visitor->deadline <= now)
            turn_away(lobby, visitor, "it stayed silent");
    }
    for (unsigned link = 0; link < LINKS; link++) {
        if (watches[WATCH_LISTENERS + link].revents && !admit(lobby, link, now, error)) return false;
        if (watches[WATCH_CALLS + link].revents && !continue_call(lobby, link, now, error)) return false;
        if (is_pausing(lobby, link) && lobby->calls[link].retry_at <= now) dial(&lobby->calls[link], now);
    }
    return true;
}

unsigned lobby_missing(const Lobby *lobby) {
    return lobby->missing;
}

void lobby_describe_missing(const Lobby *lobby, Buffer *text) {
    const char *separator = "";
    FOR_EACH_BIT (link, lobby->missing) {
        const Call *call = &lobby->calls[link];
        bool unanswered = !call->trouble[0] || (call->handshake.socket != NO_SOCKET && call->greeted);
        if (call->addresses)
            buffer_printf(text, "%slink %u (connecting to %s: %s)", separator, link, call->handshake.peer,
                          unanswered ? "no answer yet" : call->trouble);
        else
            buffer_printf(text, "%slink %u (listening on port %u)", separator, link,
                          lobby->plan.first_port + link);
        separator = ", ";
    }
}
