#include "sim/machine/switch/link.h"

#include "sim/machine/switch/switch.h"

bool signal_queue_grow(SignalQueue *queue, PartitionState *partition) {
    uint32_t capacity = queue->capacity ? 2 * queue->capacity : FIRST_RING;
    Signal *items = partition_allocate(partition, capacity * sizeof *items);
    if (!items) return false;
    for (uint32_t i = 0; i < queue->count; i++) items[i] = *signal_queue_at(queue, i);
    *queue = (SignalQueue){items, 0, queue->count, capacity, queue->arrived};
    return true;
}

ALWAYS_INLINE void collect_credits(Link *link, uint64_t now) {
    for (; link->returning.count && signal_tick(*signal_queue_at(&link->returning, 0)) <= now;
         link->credits++)
        signal_queue_drop(&link->returning);
}

uint32_t link_token_count(const Link *link) {
    return (link->far.token != TOKEN_NONE) + link->incoming.count;
}

Signal link_token(const Link *link, uint32_t position, uint64_t now) {
    bool shows_one = link->far.token != TOKEN_NONE;
    if (shows_one && position == 0)
        return signal_make(now, (TokenKind)link->far.token, link->far.value, link->far.destination);
    return *signal_queue_at(&link->incoming, position - shows_one);
}

uint32_t link_credits(const Link *link, uint64_t now) {
    uint32_t credits = link->credits;
    for (uint32_t i = 0; i < link->returning.count; i++)
        credits += signal_tick(*signal_queue_at(&link->returning, i)) <= now;
    return credits;
}

// The first tick in which a token can enter, as far as is known.
static uint64_t next_entry(const Link *link) {
    if (link->credits) return link->free_from;
    return link->returning.count ? later(link->free_from, signal_tick(*signal_queue_at(&link->returning, 0)))
                                 : NEVER;
}

void link_plan(Processor *processor, unsigned number) {
    const Link *link = ELEMENT(Link, processor->links, number);
    uint64_t due = link->stalled ? next_entry(link) : NEVER;
    if (link->incoming.arrived < link->incoming.count)
        due = earlier(due, signal_tick(*signal_queue_at(&link->incoming, link->incoming.arrived)));
    switch_set_alarm(processor, number, due);
}

bool link_accept(Processor *processor, unsigned number, Signal signal) {
    if (signal_kind(signal) != TOKEN_NONE) return link_accept_token(processor, number, signal);
    Link *link = ELEMENT(Link, processor->links, number);
    if (link->returning.count == link->returning.capacity) collect_credits(link, processor->now);
    if (!signal_queue_add(&link->returning, processor->partition, signal)) return false;
    if (link->stalled && link->returning.count == 1) link_plan(processor, number);
    return true;
}

void link_wake(Processor *processor, unsigned number) {
    Link *link = ELEMENT(Link, processor->links, number);
    while (link->incoming.arrived < link->incoming.count &&
           signal_tick(*signal_queue_at(&link->incoming, link->incoming.arrived)) <= processor->now)
        link->incoming.arrived++;
    if (link->far.token == TOKEN_NONE && link->incoming.arrived) {
        link_show_next(link);
        switch_list(processor, SENDER_LINK + number, &link->far);
    }
    if (link->stalled && next_entry(link) <= processor->now) {
        link->stalled = false;
        switch_list(processor, link->near.holder, switch_sender(processor, link->near.holder));
    }
    link_plan(processor, number);
}

bool link_enter(Processor *processor, unsigned number, const Sender *sender) {
    Link *link = ELEMENT(Link, processor->links, number);
    if (!link->credits) collect_credits(link, processor->now);
    if (!link->credits || link->free_from > processor->now) {
        link->stalled = true;
        OBSERVE(processor->partition, stall, processor, number);
        link_plan(processor, number);
        return false;
    }
    link_put(processor, link, sender->token, sender->value, sender->destination);
    return true;
}

void link_advance(Processor *processor, unsigned number) {
    Link *link = ELEMENT(Link, processor->links, number);
    link_signal(processor, link, TOKEN_NONE, 0, 0);
    link_show_next(link);
}
