// Where source lines begin in the code.
#ifndef SIM_DEBUG_LINES_H
#define SIM_DEBUG_LINES_H

#include "sim/machine/processor.h"
#include "sim/observe/symbols/symbolizer_frames.h"

enum { CODE_END = 4 * MEMORY_WORDS };

static inline Word thread_load(const Processor *processor, const Thread *thread, uint32_t address) {
    return unit_load(processor_unit_of(processor, thread), address);
}

static inline CodeSite site_in_thread(const Processor *processor, const Thread *thread, uint32_t ip) {
    return unit_code_site(processor_unit_of(processor, thread), ip, thread->lc0);
}

static inline Location locate_in_thread(const Symbolizer *symbolizer, const Processor *processor,
                                        const Thread *thread, uint32_t ip) {
    return symbolizer_locate(symbolizer, site_in_thread(processor, thread, ip));
}

// An opcode of a program, wherever that was loaded; without a program, an ip.
typedef struct Site {
    const Assembly *program;
    uint32_t address;
    uint32_t unentered; // inlined calls around it that do not belong to the place that the user named
} Site;

// As location_append_label, but gives a local label that stands exactly there.
void location_append_nearest(Buffer *text, const Location *location);

bool place_is_assembly(const Place *place);
bool program_has_lines(const Assembly *program);

// Whether both have a line, and the same one.
bool lines_match(const Place *a, const Place *b);

// Code without a line counts to the line before it: gives the frame there.
Frame lines_last_with_line(const Symbolizer *symbolizer, Frame frame);

bool lines_is_in_prologue(const Location *location);

// The innermost frame at an address of a program.
Frame lines_frame_at(const Symbolizer *symbolizer, const Assembly *program, uint32_t address);

// Tells whether a file of the program, as its symbols name it, is the one wanted.
typedef bool FileTest(const Assembly *program, const char *file, const void *wanted);

// Finds the first line from `*line` on that has code, and appends a Site for each copy of that code: a
// compiler may have made several. False if there is none.
bool lines_find_sites(const Symbolizer *symbolizer, const Assembly *program, FileTest *is_wanted,
                      const void *wanted, uint32_t *line, Buffer *sites);

// The first address from a function's label on that has a line, if the code runs straight to it.
uint32_t lines_skip_prologue(const Assembly *program, uint32_t address);

#endif
