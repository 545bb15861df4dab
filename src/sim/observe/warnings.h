// Puts the journal's warnings and faults into words. Repeats and floods are counted instead.
#ifndef SIM_OBSERVE_WARNINGS_H
#define SIM_OBSERVE_WARNINGS_H

#include "sim/observe/symbols/symbolizer.h"

enum { MAX_WARNINGS_SHOWN = 12, MAX_FAULTS_SHOWN = 20 };

typedef struct ShownWarning {
    Entry entry;
    uint64_t repeats;
} ShownWarning;

typedef struct Warnings {
    const Symbolizer *symbolizer;
    bool in_network;
    ShownWarning shown[MAX_WARNINGS_SHOWN];
    unsigned shown_count;
    uint64_t other_warnings, faults;
} Warnings;

// Each appends whole lines, or nothing.
void warnings_add(Warnings *warnings, const Entry *entry, Buffer *text);
void warnings_summarise(const Warnings *warnings, Buffer *text);

// "division by zero at main+7 (x.c:3, ip 0x0031)", with the meaning that the program gives a fault there.
void warnings_append_fault(Buffer *text, const Symbolizer *symbolizer, Cause cause, CodeSite site);

#endif
