// Who has called the function that a thread stands in. The machine has no frames, so this looks on the stack
// for the return address of a direct call to that very function, and so on outwards.
#ifndef SIM_OBSERVE_CALLERS_H
#define SIM_OBSERVE_CALLERS_H

#include "sim/observe/symbolizer.h"

enum { MAX_CALLERS = 3 };

// The addresses of the CALLs within the image, the innermost first; 0 after the last.
typedef struct Callers {
    uint16_t address[MAX_CALLERS];
} Callers;

Callers callers_find(const Symbolizer *symbolizer, CodeSite site, const Word *stack, uint32_t words);

// Its function is NULL past the last caller.
Place callers_place(const Symbolizer *symbolizer, CodeSite site, const Callers *callers, unsigned level);

// A line "called from f (x.c:3), from main (x.c:9)", or nothing.
void callers_append(Buffer *text, const Symbolizer *symbolizer, CodeSite site, const Callers *callers,
                    const char *indent);

#endif
