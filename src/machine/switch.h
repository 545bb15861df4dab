// The switch: who may send to which sink, and in what order.
#ifndef MACHINE_SWITCH_H
#define MACHINE_SWITCH_H

#include "machine/port.h"

// These give NULL for what does not exist yet.
Sender *switch_find_sender(const Processor *processor, unsigned id);
Sink *switch_find_sink(const Processor *processor, unsigned id);

ALWAYS_INLINE Sender *switch_sender(const Processor *processor, unsigned id) {
    if (id < SENDER_EXCEPTION) return &processor_thread(processor, id / PORTS)->ports[id % PORTS].output;
    return switch_find_sender(processor, id);
}

// Has the switch look at a sender when it next settles.
ALWAYS_INLINE void switch_list(Processor *processor, unsigned id, Sender *sender) {
    if (sender->listed) return;
    sender->listed = true;
    processor->board->listed[processor->board->listed_count++] = (uint16_t)id;
}

ALWAYS_INLINE void switch_set_alarm(Processor *processor, unsigned alarm, uint64_t tick) {
    uint64_t before = processor->alarms[alarm];
    processor->alarms[alarm] = tick;
    if (before > processor->switch_due || tick <= before) {
        processor->switch_due = earlier(processor->switch_due, tick);
        return;
    }
    for (unsigned other = 0; other < ALARMS; other++) tick = earlier(tick, processor->alarms[other]);
    processor->switch_due = tick;
}

// Discards the rest of every path that holds or awaits the sink.
void switch_abandon_sink(Processor *processor, Sink *sink);

void switch_settle_listed(Processor *processor);

// The second half of a tick.
ALWAYS_INLINE void switch_settle(Processor *processor) {
    if (processor->board->listed_count || processor->switch_due <= processor->now)
        switch_settle_listed(processor);
}

#endif
