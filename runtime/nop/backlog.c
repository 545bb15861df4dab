// A spawn on another processor waits for an answer. Children that are already sending their results would
// hold the links that it needs, so their messages are put aside.
#include "backlog.h"

#include <nop.h>
#include <stdlib.h>

typedef struct Token {
    struct Token *next;
    int port; // plus NOP_PORTS for END
    nop_word word;
} Token;

uint32_t __nop_backlog;
static Token *oldest, **end = &oldest;

// Named for the deadlock report.
static __attribute__((noinline)) void spawn_has_no_memory_for_unread_messages(int port) {
    __nop_inmore((unsigned)port);
}

// Events favour low ports, so the awaited one is looked at first, by itself.
static int next_ready(int awaited) {
    __nop_evclear();
    __nop_evin((unsigned)awaited);
    if (__nop_waittmo(__nop_now()) == awaited) return awaited;
    for (unsigned port = 0; port < NOP_PORTS; port++) __nop_evin(port);
    return __nop_wait();
}

void __nop_await(int port) {
    for (int ready; (ready = next_ready(port)) != port;) {
        Token *token = malloc(sizeof *token);
        if (!token) {
            spawn_has_no_memory_for_unread_messages(port);
            return;
        }
        int is_word = __nop_inmore((unsigned)ready);
        *token = (Token){NULL, is_word ? ready : ready + NOP_PORTS, is_word ? __nop_in((unsigned)ready) : 0};
        *end = token;
        end = &token->next;
        __nop_backlog |= 1U << ready;
    }
}

// The link to the port's first token from `link` on, or the list's end.
static Token **find(Token **link, int port) {
    while (*link && (*link)->port % NOP_PORTS != port) link = &(*link)->next;
    return link;
}

static nop_word take(Token **link, int port) {
    Token *token = *link;
    nop_word word = token->word;
    *link = token->next;
    if (!*link) end = link;
    if (!*find(link, port)) __nop_backlog &= ~(1U << port);
    free(token);
    return word;
}

nop_word __nop_backlog_receive(int port) {
    Token **link = find(&oldest, port);
    if (!*link || (*link)->port != port) __nop_fail("nop_receive met END");
    return take(link, port);
}

int __nop_backlog_more(int port) {
    Token **link = find(&oldest, port);
    if (!*link || (*link)->port == port) return 1;
    take(link, port);
    return 0;
}
