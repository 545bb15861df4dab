// Who has called the function that a thread stands in, in few enough bytes to keep for every thread of a
// report. Of the library's functions it keeps the one that the user called, so the user's own lines always
// show.
#ifndef SIM_OBSERVE_SYMBOLS_CALLERS_H
#define SIM_OBSERVE_SYMBOLS_CALLERS_H

#include "sim/observe/symbols/symbolizer.h"

enum { MAX_OWN_CALLERS = 3, MAX_CALLERS = MAX_OWN_CALLERS + 1 };

// The addresses of the CALLs within the image, the innermost first; 0 after the last.
typedef struct Callers {
    uint16_t address[MAX_CALLERS];
} Callers;

Callers callers_find(const Symbolizer *symbolizer, CodeSite site, const Word *stack, uint32_t words);

// Inlined calls count as levels too. The function is NULL past the last caller.
Place callers_place(const Symbolizer *symbolizer, CodeSite site, const Callers *callers, unsigned level);

// A line "called from f (x.c:3), from main (x.c:9)", or nothing.
void callers_append(Buffer *text, const Symbolizer *symbolizer, CodeSite site, const Callers *callers,
                    const char *indent);

#endif
