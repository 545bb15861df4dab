// The colours of the heat maps.
#ifndef SIM_OBSERVE_REPORT_HEAT_H
#define SIM_OBSERVE_REPORT_HEAT_H

#include "sim/observe/report/figures.h"
#include "support/buffer.h"

enum { HEAT_LEVELS = 16 }; // classes in page.css, after level 0 for nothing

typedef enum Ramp { RAMP_LOAD = 'h', RAMP_TRAFFIC = 't' } Ramp;

// It spans from 0 to the greatest value that it has been shown, so that small differences look small.
typedef struct Heat {
    Ramp ramp;
    uint64_t most;
} Heat;

void heat_include(Heat *heat, uint64_t value);
unsigned heat_level(const Heat *heat, uint64_t value);
void heat_append_legend(const Heat *heat, Buffer *html, const char *title);

#endif
