// The three traces: instructions, tokens between threads, and tokens on links, lines and the configuration
// block.
#ifndef SIM_OBSERVE_TRACE_H
#define SIM_OBSERVE_TRACE_H

#include "sim/machine/observer.h"
#include "sim/observe/filter.h"
#include "sim/observe/message_sink.h"
#include "sim/observe/symbolizer.h"

enum { ALL_EXTERNAL = (1 << (LINKS + LINES + 1)) - 1 };

typedef struct TraceMasks {
    uint32_t instructions, internal; // a bit for each thread
    uint32_t external;               // links, then lines, then the configuration block
} TraceMasks;

typedef struct Trace {
    TraceMasks masks;
    const Filter *filter;
    const Atlas *atlas;
    bool in_network;
    Voice voice;
    Buffer text; // not yet said
    Observer observer;
} Trace;

// Gives the observer of a trace whose other fields are set, or NULL if no mask has a bit.
Observer *trace_observer(Trace *trace);
void trace_flush(Trace *trace);
void trace_free(Trace *trace);

#endif
