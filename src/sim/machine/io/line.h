// The peripheral lines of one processor.
#ifndef SIM_MACHINE_IO_LINE_H
#define SIM_MACHINE_IO_LINE_H

#include <stddef.h>

#include "sim/machine/switch/token.h"

enum {
    LINE_STDIN = 0,
    LINE_STDOUT = 1,
    FIRST_FILE_LINE = 2,
    MAX_FILES = LINES - FIRST_FILE_LINE,
    MAX_GATHERED = 4096
};

typedef struct Line {
    Sender offer;
    Sink sink;
    Word destination;
    uint64_t next_offer; // the first tick in which it may offer again
} Line;

// Bytes of output that wait for the end of their line.
typedef struct Gathered {
    uint8_t *bytes;
    uint32_t count, capacity;
} Gathered;

typedef struct Lines {
    Line line[LINES];
    uint8_t attached;
    Gathered output, errors; // line 1, and standard error
} Lines;

struct Processor;

bool line_has_file(const struct Processor *processor, Word line);

// Whether a path may go to this line. If so, the processor has its Lines from now on.
bool line_open(struct Processor *processor, Word line);

void line_enter(struct Processor *processor, unsigned line, const Sender *sender);
void line_attach(struct Processor *processor, unsigned line, Word destination);
void line_detach(struct Processor *processor, unsigned line);

// In the asking step: fetches the next byte if the line is to offer one.
void line_offer(struct Processor *processor, unsigned line);

// The offered token has left.
void line_advance(struct Processor *processor, unsigned line);

// After the switch has settled: sets the alarm if a line will offer in the next tick.
void lines_plan(struct Processor *processor);

// Lists the lines that may offer again.
void lines_wake(struct Processor *processor);

// Lets the starved lines try again in `tick`.
void lines_retry(struct Processor *processor, uint64_t tick);

void lines_write_errors(struct Processor *processor, const char *bytes, size_t size);

// At the end of the run: moves what has been gathered into the journal, as of `tick`.
void lines_flush(struct Processor *processor, uint64_t tick);

#endif
