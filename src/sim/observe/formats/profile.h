// The instructions completed at each code id, the function that each belongs to, and what each call costs.
#ifndef SIM_OBSERVE_FORMATS_PROFILE_H
#define SIM_OBSERVE_FORMATS_PROFILE_H

#include "sim/observe/record/report_data.h"

typedef struct CodeCost {
    uint64_t instructions;
    CodeId function; // where its function begins
} CodeCost;

// A jump into another function counts as a call too.
typedef struct CallEdge {
    CodeId from; // NO_CODE_ID for the start of a thread
    CodeId function;
    uint64_t calls;
    uint64_t instructions; // until the return; a recursive call adds nothing to what the outer one has
} CallEdge;

typedef struct Profile {
    const ReportData *data;
    const CodeIndex *code_index;
    CodeCost *costs; // by code id
    uint64_t total;
} Profile;

// False when out of memory. profile_free is due whatever the result.
bool profile_init(Profile *profile, const ReportData *data);
void profile_free(Profile *profile);

static inline size_t profile_edge_count(const Profile *profile) {
    return BUFFER_COUNT(&profile->data->edges, Tally);
}

CallEdge profile_edge(const Profile *profile, size_t number);

void profile_append_callgrind(const Profile *profile, Buffer *text);

#endif
