#include "sim/machine/observer.h"

void observe_passing(const Observer *observers, const struct Processor *processor, unsigned from,
                     const Sender *sender, unsigned sink, TokenKind kind, Word value) {
    const Sender shown = {
        .value = value, .destination = sender->destination, .sink = (uint16_t)sink, .token = (uint8_t)kind};
    for (const Observer *observer = observers; observer; observer = observer->next) {
        if (observer->ask && sender->sink == NO_SINK)
            observer->ask(observer->context, processor, from, &shown);
        if (observer->move) observer->move(observer->context, processor, from, &shown);
    }
}
