// Any bytes as a topology file: refused with a message, or a network whose routes pass the proof.
#include <stdlib.h>

#include "fuzz.h"
#include "route_check.h"
#include "sim/network/topology/route_plan.h"
#include "support/text.h"

// Both ways of routing are tried on the smallest networks that take them.
static bool is_quick(uint32_t count) {
    return count <= 128 || (count > MAX_SEARCHED_PROCESSORS && count <= 2 * MAX_SEARCHED_PROCESSORS);
}

static void prove_routes(const LinkTable *link_table) {
    Error error;
    RoutePlan plan;
    uint64_t hops;
    Buffer *tables = calloc(link_table->count, sizeof *tables);
    if (!tables || !route_plan_make("fuzz", link_table, &plan, &error)) abort();
    for (uint32_t index = 0; index < link_table->count; index++)
        route_plan_table(&plan, index, &tables[index]);
    if (route_check(link_table->count, link_table->peers, tables, &hops) != ROUTES_GOOD) abort();
    for (uint32_t index = 0; index < link_table->count; index++) buffer_free(&tables[index]);
    free(tables);
    route_plan_free(&plan);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error = {""};
    Buffer text = {0};
    LinkTable link_table = {0};
    if (!text_decode("fuzz", data, size, &text, &error) ||
        !topology_file_parse("fuzz", buffer_text(&text), &link_table, &error)) {
        if (!error.message[0]) abort();
    } else if (is_quick(link_table.count)) {
        prove_routes(&link_table);
    }
    link_table_free(&link_table);
    buffer_free(&text);
    return 0;
}
