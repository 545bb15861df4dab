// The switch: who may send to which sink, and in what order.
#ifndef SIM_MACHINE_SWITCH_SWITCH_H
#define SIM_MACHINE_SWITCH_SWITCH_H

#include "sim/machine/switch/port.h"
#include "support/assert.h"

// These give NULL for what does not exist yet.
Sender *switch_find_sender(const Processor *processor, unsigned id);
Sink *switch_find_sink(const Processor *processor, unsigned id);

ALWAYS_INLINE Sender *switch_sender(const Processor *processor, unsigned id) {
    if (id < SENDER_EXCEPTION) return &processor_thread(processor, id / PORTS)->ports[id % PORTS]->output;
    return switch_find_sender(processor, id);
}

// Has the switch look at a sender when it next settles.
ALWAYS_INLINE void switch_list(Processor *processor, unsigned id, Sender *sender) {
    if (sender->listed) return;
    sender->listed = true;
    processor->partition->listed[processor->partition->listed_count++] = (uint16_t)id;
}

ALWAYS_INLINE void switch_find_due(Processor *processor) {
    const uint64_t *alarms = processor->alarms;
    processor->switch_due =
        earlier(earlier(earlier(alarms[0], alarms[1]), earlier(alarms[2], alarms[3])), processor->io_due);
}

ALWAYS_INLINE void switch_set_alarm(Processor *processor, unsigned alarm, uint64_t tick) {
    bool is_sooner = tick <= processor->alarms[alarm];
    processor->alarms[alarm] = tick;
    if (alarm >= LINKS)
        processor->io_due = earlier(processor->alarms[ALARM_LINES],
                                    earlier(processor->alarms[ALARM_INIT], processor->alarms[ALARM_PORTS]));
    if (is_sooner)
        processor->switch_due = earlier(processor->switch_due, tick);
    else
        switch_find_due(processor);
}

// The link for a destination's upper bits, which name a link or another processor; or NO_ROUTE.
ALWAYS_INLINE int switch_link_for(const Processor *processor, Word route) {
    return route < FIRST_ID ? (int)route - ROUTE_LINK : router_find(&processor->router, route);
}

// What link_accept does with a token.
ALWAYS_INLINE bool link_accept_token(Processor *processor, unsigned number, Signal signal) {
    if (!signal_queue_add(&ELEMENT(Link, processor->links, number)->incoming, processor->partition, signal))
        return false;
    if (signal_tick(signal) < processor->alarms[number]) {
        processor->alarms[number] = signal_tick(signal);
        processor->switch_due = earlier(processor->switch_due, signal_tick(signal));
    }
    return true;
}

// Sends a token or a credit on its way to the link's other end.
ALWAYS_INLINE void link_signal(Processor *processor, const Link *link, TokenKind kind, Word value,
                               Word destination) {
    PartitionState *partition = processor->partition;
    Transit *transit = buffer_extend(&partition->transits, sizeof *transit);
    if (LIKELY(transit))
        *transit =
            (Transit){signal_make(processor->now + partition->latency, kind, value, destination), link->peer};
    else
        partition_run_out_of_memory(partition);
}

// A path that names a link is local at its other end.
ALWAYS_INLINE Word link_destination(Word destination) {
    return destination >> ROUTE_SHIFT < FIRST_ID ? destination & LOCAL_MASK : destination;
}

// Spends a credit and this tick on a token.
ALWAYS_INLINE void link_put(Processor *processor, Link *link, TokenKind kind, Word value, Word destination) {
    ASSERT(link->credits && link->free_from <= processor->now);
    link->credits--;
    link->free_from = processor->now + 1;
    processor->partition->counters.link_tokens++;
    link_signal(processor, link, kind, value, link_destination(destination));
}

// Discards the rest of every path that holds or awaits the sink.
void switch_abandon_sink(Processor *processor, Sink *sink);

void switch_settle_listed(Processor *processor);

// The second half of a tick.
ALWAYS_INLINE void switch_settle(Processor *processor) {
    if (processor->partition->listed_count || processor->switch_due <= processor->now)
        switch_settle_listed(processor);
}

#endif
