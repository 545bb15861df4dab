// Where source lines begin in the code.
#ifndef SIM_DEBUG_LINES_H
#define SIM_DEBUG_LINES_H

#include "sim/machine/processor.h"
#include "sim/observe/symbolizer.h"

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
} Site;

// As location_append_label, but gives a local label that stands exactly there.
void location_append_nearest(Buffer *text, const Location *location);

bool place_is_assembly(const Place *place);
bool program_has_lines(const Assembly *program);

// Whether going from one place to the other enters a line. Code without a line counts to the line before it.
bool lines_differ(const Location *from, const Location *to);

// Appends a Site for each copy of the line's code: a compiler may have made several.
void lines_find_sites(const Assembly *program, const char *file, uint32_t line, Buffer *sites);

// The first address from a function's label on that has a line, if the code runs straight to it.
uint32_t lines_skip_prologue(const Assembly *program, uint32_t address);

#endif
