#include "sim/machine/switch/fast_path.h"

#include "sim/machine/unit_memory.h"

ALWAYS_INLINE int chosen_link(const Processor *processor, const Sender *sender) {
    if (sender->sink != NO_SINK) return sender->sink < SINK_LINE ? sender->sink - SINK_LINK : NO_ROUTE;
    Word route = sender->destination >> ROUTE_SHIFT;
    return route < ROUTE_LINK ? NO_ROUTE : switch_link_for(processor, route);
}

bool fast_path_send_to_link(Processor *processor, unsigned id, Sender *sender, TokenKind kind, Word value) {
    int number = chosen_link(processor, sender);
    if (number == NO_ROUTE) return false;
    Link *link = ELEMENT(Link, processor->links, (unsigned)number);
    if (!link->credits || link->free_from > processor->now || !fast_path_has_sink(&link->near, id, sender))
        return false;
    link_put(processor, link, kind, value, sender->destination);
    fast_path_record(processor, id, sender, SINK_LINK + (unsigned)number, &link->near, kind, value);
    return true;
}

// Deals with a link whose alarm is for just one token, with none ahead of it.
ALWAYS_INLINE bool pass_arrival(Processor *processor, unsigned number) {
    Link *link = ELEMENT(Link, processor->links, number);
    if (link->stalled || link->far.token != TOKEN_NONE) return false;
    uint64_t following = link->incoming.count > 1 ? signal_tick(*signal_queue_at(&link->incoming, 1)) : NEVER;
    if (following <= processor->now) return false;
    Signal signal = *signal_queue_at(&link->incoming, 0);
    link->far.destination = signal.destination;
    if (!fast_path_send(processor, SENDER_LINK + number, &link->far, signal_kind(signal), signal.value))
        return false;
    signal_queue_drop(&link->incoming);
    link_signal(processor, link, TOKEN_NONE, 0, 0);
    processor->alarms[number] = following;
    return true;
}

bool fast_path_arrivals(Processor *processor) {
    if (processor->partition->listed_count) return false;
    const uint64_t *alarms = processor->alarms, now = processor->now;
    unsigned links = (unsigned)((alarms[0] == now) | (alarms[1] == now) << 1 | (alarms[2] == now) << 2 |
                                (alarms[3] == now) << 3);
    FOR_EACH_BIT (number, links)
        if (!pass_arrival(processor, number)) break;
    switch_find_due(processor);
    return processor->switch_due > now;
}

uint32_t fast_path_loadable_words(const Image *image, uint64_t horizon) {
    uint64_t rounds = earlier(image ? image->count : 0,
                              horizon > ROM_LOOP_START ? (horizon - ROM_LOOP_START) / ROM_LOOP_LENGTH : 0);
    return rounds ? (uint32_t)rounds - 1 : 0;
}

uint64_t fast_path_load(Processor *processor, unsigned unit, uint32_t words) {
    PartitionState *partition = processor->partition;
    Thread *thread = processor->units[unit].threads[0];
    if (!memory_load_image(processor, unit, words)) return 0;
    memory_store(processor, unit, --thread->sp, partition->image->start);
    memory_store(processor, unit, --thread->sp, words - POOL_OFFSET);
    thread->ip += ROM_LOOP_START;
    thread->cycles = ROM_LOOP_START + (uint64_t)words * ROM_LOOP_LENGTH;
    processor->init[unit].sent = 1 + words;
    processor->init[unit].sender.value = partition->image->words[words];
    partition->counters.tokens += 1 + words;
    switch_set_alarm(processor, ALARM_INIT, thread->cycles - 1);
    return thread->cycles;
}
