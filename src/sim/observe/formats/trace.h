// The three traces: instructions, tokens between threads, and tokens on links, lines and the configuration
// block.
#ifndef SIM_OBSERVE_FORMATS_TRACE_H
#define SIM_OBSERVE_FORMATS_TRACE_H

#include "sim/machine/observer.h"
#include "sim/observe/filter.h"
#include "sim/observe/message_sink.h"
#include "sim/observe/symbols/symbolizer.h"

enum { ALL_EXTERNAL = (1 << (LINKS + LINES + 1)) - 1 };

typedef struct TraceMasks {
    uint32_t instructions, internal; // a bit for each thread
    uint32_t external;               // links, then lines, then the configuration block
} TraceMasks;

typedef struct Tracer {
    TraceMasks masks;
    const Filter *filter;
    const Symbolizer *symbolizer;
    bool in_network;
    bool collects; // keeps its lines for trace_take_lines
    MessageSink message_sink;
    Buffer text; // not yet said
    size_t line_start;
    Observer observer;
} Tracer;

static inline bool trace_is_wanted(TraceMasks masks) {
    return masks.instructions || masks.internal || masks.external;
}

// Gives the observer of a trace whose other fields are set, or NULL if no mask has a bit.
Observer *trace_observer(Tracer *trace);
void trace_flush(Tracer *trace);
void trace_free(Tracer *trace);

// Appends the lines that the tracer has collected, each with its tick and processor, and forgets them.
void trace_take_lines(Tracer *trace, Buffer *lines);

// Says such lines of any number of tracers, by tick and then by processor. False when out of memory.
bool trace_say_lines(Tracer *trace, const Buffer *lines);

#endif
