#include "sim/observe/formats/profile.h"

#include <stdlib.h>

CallEdge profile_edge(const Profile *profile, size_t number) {
    Tally tally = ((const Tally *)profile->data->edges.data)[number];
    return (CallEdge){(CodeId)(tally.key >> 32), (CodeId)tally.key, tally.count, tally.amount};
}

// Code without labels is split wherever a call, a start or a jump from other code has led.
static void find_functions(Profile *profile) {
    CodeCost *costs = profile->costs;
    for (size_t i = 0; i < profile_edge_count(profile); i++) {
        CodeId entry = profile_edge(profile, i).function;
        costs[entry].function = entry;
    }
    for (CodeId code_id = 1; code_id < profile->code_index->count; code_id++)
        if (profile->code_index->regions[code_id].first == code_id)
            costs[code_id].function = code_id;
        else if (costs[code_id].function != code_id)
            costs[code_id].function = costs[code_id - 1].function;
}

bool profile_init(Profile *profile, const ReportData *data) {
    const CodeIndex *code_index = data->scope.code_index;
    *profile = (Profile){data, code_index, calloc(code_index->count, sizeof(CodeCost)), 0};
    if (!profile->costs) return false;
    for (size_t i = 0; i < BUFFER_COUNT(&data->code, Tally); i++) {
        Tally tally = ((const Tally *)data->code.data)[i];
        profile->costs[tally.key].instructions = tally.count;
        profile->total += tally.count;
    }
    find_functions(profile);
    return true;
}

void profile_free(Profile *profile) {
    free(profile->costs);
}
