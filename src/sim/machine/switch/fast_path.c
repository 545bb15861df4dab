#include "sim/machine/switch/fast_path.h"

#include "sim/machine/unit_memory.h"
#include "support/assert.h"

ALWAYS_INLINE int chosen_link(const Processor *processor, const Sender *sender) {
    if (sender->sink != NO_SINK) return sender->sink < SINK_LINE ? sender->sink - SINK_LINK : NO_ROUTE;
    Word route = sender->destination >> ROUTE_SHIFT;
    return route < ROUTE_LINK ? NO_ROUTE : switch_link_for(processor, route);
}

bool fast_path_send_to_link(Processor *processor, unsigned id, Sender *sender, TokenKind kind, Word value) {
    int number = chosen_link(processor, sender);
    if (number == NO_ROUTE) return false;
    Link *link = ELEMENT(Link, processor->links, (unsigned)number);
    if (!link->credits || link->free_from > processor->now ||
        !fast_path_has_sink(&link->near, id, sender, kind))
        return false;
    link_put(processor, link, kind, value, sender->destination);
    fast_path_record(processor, id, sender, SINK_LINK + (unsigned)number, &link->near, kind, value,
                     sender->sink == NO_SINK);
    return true;
}

// Deals with a link whose alarm is for just one token, with none ahead of it.
ALWAYS_INLINE bool pass_arrival(Processor *processor, unsigned number) {
    Link *link = ELEMENT(Link, processor->links, number);
    if (link->stalled || link->far.token != TOKEN_NONE) return false;
    ASSERT(link->incoming.count && !link->incoming.arrived);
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

// The first tick in which a token that is there from `tick` on can enter the link, or NEVER if that is not
// known yet.
ALWAYS_INLINE uint64_t entry_tick(const Link *link, uint64_t tick) {
    tick = later(tick, link->free_from);
    if (link->credits) return tick;
    return link->returning.count ? later(tick, signal_tick(*signal_queue_at(&link->returning, 0))) : NEVER;
}

// Passes the word from link to link in `tick`, and sends its credit back.
ALWAYS_INLINE bool forward_word(PartitionState *partition, const Link *in, Link *out, Word value,
                                uint64_t tick) {
    Transit *transits = buffer_extend(&partition->transits, 2 * sizeof *transits);
    if (UNLIKELY(!transits)) return false;
    uint64_t arrival = tick + partition->latency;
    transits[0] =
        (Transit){signal_make(arrival, TOKEN_WORD, value, link_destination(in->far.destination)), out->peer};
    transits[1] = (Transit){signal_make(arrival, TOKEN_NONE, 0, 0), in->peer};
    if (out->credits)
        out->credits--;
    else
        signal_queue_drop(&out->returning);
    out->free_from = tick + 1;
    return true;
}

// Gives the number of words that it has passed on.
ALWAYS_INLINE uint32_t forward_words(Processor *processor, Link *in, Link *out) {
    PartitionState *partition = processor->partition;
    for (uint32_t count = 0;; count++) {
        bool is_shown = in->far.token != TOKEN_NONE;
        if (!is_shown && !in->incoming.count) return count;
        Signal signal = is_shown ? signal_make(processor->now, (TokenKind)in->far.token, in->far.value, 0)
                                 : *signal_queue_at(&in->incoming, 0);
        uint64_t tick = entry_tick(out, signal_tick(signal));
        if (signal_kind(signal) != TOKEN_WORD || tick >= partition->until ||
            !forward_word(partition, in, out, signal.value, tick))
            return count;
        if (is_shown)
            link_show_next(in);
        else
            signal_queue_drop(&in->incoming);
    }
}

// A path that comes in through one link and holds another has both to itself until it closes. So its words
// can be passed on for the rest of the window at once, ahead of the processor's tick: all arrivals and
// credits until then are known. Only a halt can interfere, and takes them back (fast_path_take_back).
static void forward_path(Processor *processor, unsigned from) {
    Link *in = ELEMENT(Link, processor->links, from);
    unsigned to = (unsigned)in->far.sink - SINK_LINK;
    Link *out = ELEMENT(Link, processor->links, to);
    uint32_t count = out->near.holder == SENDER_LINK + from ? forward_words(processor, in, out) : 0;
    if (!count) return;
    processor->partition->counters.tokens += count;
    processor->partition->counters.link_tokens += count;
    bool was_stalled = out->stalled;
    out->stalled = in->far.token != TOKEN_NONE;
    if (was_stalled || out->stalled) link_plan(processor, to);
    link_plan(processor, from);
}

ALWAYS_INLINE bool is_link_sender(unsigned id) {
    return id >= SENDER_LINK && id < SENDER_INIT;
}

// Deals with what passes through the link in either direction. True if its alarm is no longer due.
ALWAYS_INLINE bool forward_through(Processor *processor, unsigned number) {
    const Link *link = ELEMENT(Link, processor->links, number);
    bool comes_in = link->far.sink >= SINK_LINK && link->far.sink < SINK_LINE;
    bool goes_out = link->stalled && is_link_sender(link->near.holder);
    // Observers want the ticks in order, and a lone processor may be stopped at any tick.
    if (!(comes_in || goes_out) || processor->partition->observers || processor->partition->alone)
        return false;
    if (goes_out) forward_path(processor, link->near.holder - SENDER_LINK);
    if (comes_in) forward_path(processor, number);
    return processor->alarms[number] > processor->now;
}

bool fast_path_arrivals(Processor *processor) {
    if (processor->partition->listed_count) return false; // ports ask before links
    const uint64_t *alarms = processor->alarms, now = processor->now;
    unsigned links = (unsigned)((alarms[0] == now) | (alarms[1] == now) << 1 | (alarms[2] == now) << 2 |
                                (alarms[3] == now) << 3);
    FOR_EACH_BIT (number, links) // once one is left to the switch, so are those that ask after it
        if (alarms[number] == now && !forward_through(processor, number) && !pass_arrival(processor, number))
            break;
    switch_find_due(processor);
    return processor->switch_due > now;
}

// The Transits that have not been delivered yet are all from this visit.
void fast_path_take_back(Processor *processor) {
    PartitionState *partition = processor->partition;
    Transit *transits = partition->transits.data;
    size_t kept = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&partition->transits, Transit); i++) {
        if (signal_tick(transits[i].signal) <= processor->now + partition->latency) {
            transits[kept++] = transits[i];
        } else if (signal_kind(transits[i].signal) != TOKEN_NONE) {
            partition->counters.tokens--;
            partition->counters.link_tokens--;
        }
    }
    partition->transits.size = kept * sizeof *transits;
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
