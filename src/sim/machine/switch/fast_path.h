// Quicker ways to the very state that the switch would reach, for the commonest cases. Only the fast engines
// take them, so comparing with the step engine checks them.
#ifndef SIM_MACHINE_SWITCH_FAST_PATH_H
#define SIM_MACHINE_SWITCH_FAST_PATH_H

#include "sim/machine/switch/switch.h"
#include "support/assert.h"

// Whether the path has the sink or can have it at once, and this token would not hand it on to another.
ALWAYS_INLINE bool fast_path_has_sink(const Sink *sink, unsigned id, const Sender *sender, TokenKind kind) {
    if (sender->sink == NO_SINK) return sink->holder == NO_SENDER;
    return sink->holder == id && (kind == TOKEN_WORD || sender->next == NO_SENDER);
}

ALWAYS_INLINE void fast_path_record(Processor *processor, unsigned id, Sender *sender, unsigned target,
                                    Sink *sink, TokenKind kind, Word value, bool opens) {
    PartitionState *partition = processor->partition;
    if (UNLIKELY(partition->observers))
        observe_passing(partition->observers, processor, id, sender, target, kind, value);
    partition->counters.tokens++;
    if (!opens && kind == TOKEN_WORD) return;
    if (opens) partition->counters.paths++;
    sender->sink = kind == TOKEN_WORD ? (uint16_t)target : NO_SINK;
    *sink = kind == TOKEN_WORD ? (Sink){(uint16_t)id, (uint16_t)id} : FREE_SINK;
}

bool fast_path_send_to_link(Processor *processor, unsigned id, Sender *sender, TokenKind kind, Word value);

// Passes a token to an input buffer or a link if that concerns no other sender. The caller must be the next
// in this tick's asking order, with no sender listed. False if the switch must do it; then nothing has
// changed.
ALWAYS_INLINE bool fast_path_send(Processor *processor, unsigned id, Sender *sender, TokenKind kind,
                                  Word value) {
    ASSERT(!processor->partition->listed_count && sender->token == TOKEN_NONE);
    bool opens = sender->sink == NO_SINK;
    Word route = sender->destination >> ROUTE_SHIFT;
    if (opens ? route != ROUTE_LOCAL && route != processor->id : sender->sink >= SINK_LINK)
        return fast_path_send_to_link(processor, id, sender, kind, value);
    unsigned target = opens ? sender->destination & LOCAL_MASK : sender->sink;
    Thread *receiver = processor_thread(processor, target / PORTS);
    if (opens && (!receiver || receiver->state != THREAD_RUNNING)) return false;
    Port *port = receiver->ports[target % PORTS];
    if (opens && port == &unused_port) return false;
    if (!fast_path_has_sink(&port->sink, id, sender, kind) ||
        !port_enter(processor, receiver, target % PORTS, kind, value))
        return false;
    if (opens) port->last_asker = (uint16_t)id;
    fast_path_record(processor, id, sender, target, &port->sink, kind, value, opens);
    return true;
}

// After the turns of a tick: passes on the tokens that arrive in it, as long as fast_path_send will do.
// False if that leaves work for the switch.
bool fast_path_arrivals(Processor *processor);

// For a processor that halts: takes back the words that it has passed on ahead of its tick.
void fast_path_take_back(Processor *processor);

// Takes a credit as usable at once if the link has enough for every tick until it is due, and so could not
// tell. Whatever else comes to the processor does so from `window_end` on.
ALWAYS_INLINE bool fast_path_credit(Processor *processor, unsigned number, Signal signal,
                                    uint64_t window_end) {
    Link *link = ELEMENT(Link, processor->links, number);
    if (link->stalled ||
        earlier(processor_next_event(processor), window_end) + link->credits < signal_tick(signal))
        return false;
    link->credits++;
    return true;
}

enum { ROM_LOOP_START = 3, ROM_LOOP_LENGTH = 13 }; // in opcodes, and so in ticks

// How many words of the image fast_path_load may store, so that the ROM still goes round once before
// `horizon`.
uint32_t fast_path_loadable_words(const Image *image, uint64_t horizon);

// Puts a unit that was reset to boot where its ROM is about to read the next word, and gives that tick.
uint64_t fast_path_load(Processor *processor, unsigned unit, uint32_t words);

#endif
