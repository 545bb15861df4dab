#include "sim/machine/switch/switch.h"

Sender *switch_find_sender(const Processor *processor, unsigned id) {
    Processor *own = (Processor *)processor; // as with strchr, the caller's right to write carries over
    if (id < SENDER_LINK) {
        Thread *thread =
            processor_thread(processor, id < SENDER_EXCEPTION ? id / PORTS : id - SENDER_EXCEPTION);
        if (!thread) return NULL;
        return id < SENDER_EXCEPTION ? &thread->ports[id % PORTS]->output : &thread->exception;
    }
    if (id < SENDER_INIT) return &own->links[id - SENDER_LINK].far;
    if (id < SENDER_LINE) return &own->init[id - SENDER_INIT].sender;
    if (id < SENDER_REPLY) return own->lines ? &own->lines->line[id - SENDER_LINE].offer : NULL;
    return &own->config.reply;
}

Sink *switch_find_sink(const Processor *processor, unsigned id) {
    Processor *own = (Processor *)processor;
    if (id < SINK_LINK) {
        Thread *thread = processor_thread(processor, id / PORTS);
        return thread ? &thread->ports[id % PORTS]->sink : NULL;
    }
    if (id < SINK_LINE) return &own->links[id - SINK_LINK].near;
    if (id < SINK_CONFIG) return own->lines ? &own->lines->line[id - SINK_LINE].sink : NULL;
    return id == SINK_CONFIG ? &own->config.sink : NULL;
}

static bool is_line(unsigned id) {
    return id >= SENDER_LINE && id < SENDER_LINE + LINES;
}

void switch_abandon_sink(Processor *processor, Sink *sink) {
    for (unsigned id = sink->holder; id != NO_SENDER;) {
        Sender *sender = switch_sender(processor, id);
        if (is_line(id)) line_detach(processor, id - SENDER_LINE);
        sender->sink = SINK_DISCARD;
        switch_list(processor, id, sender);
        id = sender->next;
        sender->next = NO_SENDER;
    }
    *sink = FREE_SINK;
}

// Asking

static NEVER_INLINE unsigned discard(Processor *processor, unsigned id, Word destination,
                                     DiscardReason reason) {
    processor->partition->counters.discarded_paths++;
    if (is_line(id)) line_detach(processor, id - SENDER_LINE);
    bool is_exception = id >= SENDER_EXCEPTION && id < SENDER_LINK;
    if (!is_exception || reason != DISCARD_NOWHERE)
        processor_report(processor, (Entry){.kind = ENTRY_DISCARD,
                                            .sender = (uint16_t)id,
                                            .reason = (uint8_t)reason,
                                            .value = destination});
    const Thread *thread = is_exception ? processor_thread(processor, id - SENDER_EXCEPTION) : NULL;
    if (thread && thread->cause != CAUSE_STOP) processor_report_fault(processor, thread);
    return SINK_DISCARD;
}

// If so, the port exists from now on.
static bool has_running_thread(Processor *processor, unsigned port) {
    unsigned unit = port / (SLOTS * PORTS), index = port / PORTS;
    if (UNLIKELY(unit_is_dormant(&processor->units[unit])) && index % SLOTS == 0)
        processor_rouse_unit(processor, unit);
    Thread *thread = processor_thread(processor, index);
    return thread && thread->state == THREAD_RUNNING && thread_need_port(thread, port % PORTS);
}

static unsigned choose_sink(Processor *processor, unsigned id, Word destination) {
    Word route = destination >> ROUTE_SHIFT, local = destination & LOCAL_MASK;
    if (route == ROUTE_LOCAL || route == processor->id)
        return has_running_thread(processor, local) ? local
                                                    : discard(processor, id, destination, DISCARD_NO_THREAD);
    if (route >= ROUTE_LINK) {
        int link = switch_link_for(processor, route);
        if (link == NO_ROUTE) return discard(processor, id, destination, DISCARD_NO_ROUTE);
        if (processor->links[link].peer == NO_LINK_END)
            return discard(processor, id, destination, DISCARD_NO_LINK);
        return SINK_LINK + (unsigned)link;
    }
    if (route == ROUTE_LINE)
        return line_open(processor, local) ? SINK_LINE + local
                                           : discard(processor, id, destination, DISCARD_NO_LINE);
    return route == ROUTE_CONFIG ? SINK_CONFIG : discard(processor, id, destination, DISCARD_NOWHERE);
}

static void ask(Processor *processor, unsigned id, Sender *sender) {
    unsigned chosen = choose_sink(processor, id, sender->destination);
    sender->sink = (uint16_t)chosen;
    processor->partition->counters.paths++;
    if (chosen < SINK_LINK)
        processor_thread(processor, chosen / PORTS)->ports[chosen % PORTS]->last_asker = (uint16_t)id;
    Sink *sink = switch_find_sink(processor, chosen);
    if (sink) {
        *(sink->holder == NO_SENDER ? &sink->holder : &switch_sender(processor, sink->last)->next) =
            (uint16_t)id;
        sink->last = (uint16_t)id;
    }
    OBSERVE(processor->partition, ask, processor, id, sender);
}

// Moving

static bool enter_port(Processor *processor, Thread *thread, unsigned number, const Sender *sender) {
    if (port_enter(processor, thread, number, sender->token, sender->value)) return true;
    const Port *port = thread->ports[number];
    if (UNLIKELY(port->reserved))
        switch_set_alarm(processor, ALARM_PORTS,
                         earlier(processor->alarms[ALARM_PORTS], port_reserved_until(port)));
    return false;
}

static bool enter(Processor *processor, unsigned id, const Sender *sender) {
    unsigned sink = sender->sink;
    if (sink < SINK_LINK)
        return enter_port(processor, processor_thread(processor, sink / PORTS), sink % PORTS, sender);
    if (sink < SINK_LINE) return link_enter(processor, sink - SINK_LINK, sender);
    if (sink == SINK_CONFIG) return config_enter(processor, id, sender);
    if (sink == SINK_DISCARD)
        processor->partition->counters.discarded_tokens++;
    else
        line_enter(processor, sink - SINK_LINE, sender);
    return true;
}

static void advance_port(Processor *processor, Thread *thread, unsigned number) {
    Port *port = thread->ports[number];
    port->output.token = TOKEN_NONE;
    if (LIKELY(thread->state == THREAD_RUNNING)) {
        if (thread->awaited[EVENT_OUTPUT] >> number & 1) thread_make_ready(processor, thread);
    } else if (port->last_sent != TOKEN_END) {
        port->output.token = port->last_sent = TOKEN_END;
    } else {
        thread_sender_done(processor, thread);
    }
}

static void advance_exception(Processor *processor, Thread *thread) {
    unsigned sent = ++thread->exception_sent;
    thread->exception.token = token_of_message(sent, EXCEPTION_WORDS);
    thread->exception.value = sent == 1 ? thread->cause : thread->ip - 4 * thread->lc0;
    if (thread->exception.token == TOKEN_NONE) thread_sender_done(processor, thread);
}

static void advance_init(InitSender *init, const Image *image) {
    uint32_t sent = ++init->sent; // the start position came first
    init->sender.token = token_of_message(sent, 1 + image->count);
    if (sent <= image->count) init->sender.value = image->words[sent - 1];
}

// Has the sender show its next token, if it has one.
static void advance(Processor *processor, unsigned id) {
    if (id < SENDER_EXCEPTION)
        advance_port(processor, processor_thread(processor, id / PORTS), id % PORTS);
    else if (id < SENDER_LINK)
        advance_exception(processor, processor_thread(processor, id - SENDER_EXCEPTION));
    else if (id < SENDER_INIT)
        link_advance(processor, id - SENDER_LINK);
    else if (id < SENDER_LINE)
        advance_init(&processor->init[id - SENDER_INIT], processor->partition->image);
    else if (id < SENDER_REPLY)
        line_advance(processor, id - SENDER_LINE);
    else
        config_advance(processor);
}

// Moves what it can of the sender's path. If the path ends, gives the sink's next holder.
static unsigned move_path(Processor *processor, unsigned id) {
    Sender *sender = switch_sender(processor, id);
    if (sender->token == TOKEN_NONE || sender->sink == NO_SINK) return NO_SENDER;
    Sink *sink = switch_find_sink(processor, sender->sink);
    if (sink && sink->holder != id) return NO_SENDER;
    for (bool closed = false; !closed;) {
        if (sender->token == TOKEN_NONE || !enter(processor, id, sender)) return NO_SENDER;
        processor->partition->counters.tokens++;
        OBSERVE(processor->partition, move, processor, id, sender);
        closed = sender->token != TOKEN_WORD;
        advance(processor, id);
    }
    unsigned next = sender->next;
    if (sink) sink->holder = (uint16_t)next;
    sender->sink = NO_SINK;
    sender->next = NO_SENDER;
    if (sender->token != TOKEN_NONE) switch_list(processor, id, sender);
    return next;
}

static void move_from(Processor *processor, unsigned id) {
    while (id != NO_SENDER) id = move_path(processor, id);
}

// Settling

// Those that still find no room set the alarm anew.
static void wake_ports(Processor *processor) {
    for (const Unit *unit = processor->units; unit < processor->units + UNITS; unit++)
        FOR_EACH_BIT (slot, unit->occupied)
            FOR_EACH_BIT (number, unit->threads[slot]->used_ports) {
                unsigned holder = unit->threads[slot]->ports[number]->sink.holder;
                if (holder != NO_SENDER && switch_sender(processor, holder)->token != TOKEN_NONE)
                    switch_list(processor, holder, switch_sender(processor, holder));
            }
    switch_set_alarm(processor, ALARM_PORTS, NEVER);
}

static void wake_alarms(Processor *processor) {
    for (unsigned link = 0; link < LINKS; link++)
        if (processor->alarms[link] <= processor->now) link_wake(processor, link);
    if (LIKELY(processor->io_due > processor->now)) return;
    if (processor->alarms[ALARM_PORTS] <= processor->now) wake_ports(processor);
    if (processor->alarms[ALARM_LINES] <= processor->now) lines_wake(processor);
    if (processor->alarms[ALARM_INIT] <= processor->now) {
        for (unsigned unit = 0; unit < UNITS; unit++)
            switch_list(processor, SENDER_INIT + unit, &processor->init[unit].sender);
        switch_set_alarm(processor, ALARM_INIT, NEVER);
    }
}

// Takes the listed senders in asking order. The list is short and nearly sorted.
static unsigned take_batch(PartitionState *partition) {
    unsigned count = partition->listed_count;
    for (unsigned i = 0; i < count; i++) {
        unsigned place = i;
        for (; place && partition->batch[place - 1] > partition->listed[i]; place--)
            partition->batch[place] = partition->batch[place - 1];
        partition->batch[place] = partition->listed[i];
    }
    partition->listed_count = 0;
    return count;
}

void switch_settle_listed(Processor *processor) {
    PartitionState *partition = processor->partition;
    if (processor->switch_due <= processor->now) wake_alarms(processor);
    while (partition->listed_count) {
        unsigned count = take_batch(partition);
        for (unsigned i = 0; i < count; i++) {
            unsigned id = partition->batch[i];
            Sender *sender = switch_sender(processor, id);
            sender->listed = false;
            if (is_line(id)) line_offer(processor, id - SENDER_LINE);
            if (sender->token != TOKEN_NONE && sender->sink == NO_SINK) ask(processor, id, sender);
        }
        for (unsigned i = 0; i < count; i++) move_from(processor, partition->batch[i]);
        if (UNLIKELY(processor->config_held_up)) { // by a reply, which may have left by now
            processor->config_held_up = false;
            move_from(processor, processor->config.sink.holder);
        }
    }
    if (processor->lines) lines_plan(processor);
}
