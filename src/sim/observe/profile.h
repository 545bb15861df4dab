// Counts the instructions completed at each code id, and follows calls to learn what each of them costs.
#ifndef SIM_OBSERVE_PROFILE_H
#define SIM_OBSERVE_PROFILE_H

#include "sim/observe/code_index.h"
#include "sim/observe/scope.h"
#include "sim/observe/thread_table.h"
#include "support/intern.h"

#define NO_CODE_ID UINT32_MAX

enum { MAX_CALL_EDGES = 1 << 18, MAX_FRAMES = 1 << 24 };

typedef struct CodeCost {
    uint64_t instructions;
    CodeId function; // where its function begins
    bool has_run;
} CodeCost;

// A jump into another function counts as a call too.
typedef struct CallEdge {
    CodeId from; // NO_CODE_ID for the start of a thread
    CodeId function;
    uint64_t calls;
    uint64_t instructions; // until the return; a recursive call adds nothing to what the outer one has
} CallEdge;

typedef struct Profile {
    ObservationScope scope;
    Observer observer;
    CodeIndex code_index;
    CodeCost *costs; // by code id
    Buffer edges;    // of CallEdge
    InternTable edge_keys;
    ThreadTable stacks;
    size_t frames; // that all stacks have room for
    uint64_t total, units_seen_at_reset;
    bool calls_are_cut;
} Profile;

// profile_free is due whatever the result.
bool profile_init(Profile *profile, const ObservationScope *scope);
void profile_free(Profile *profile);

// Once, after a run of that many ticks. False if memory has run out.
bool profile_finish(Profile *profile, uint64_t ticks);

void profile_append_callgrind(const Profile *profile, Buffer *text);

#endif
