#include "toolchain/cc/sizes.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { LISTED = 8, NAME_BYTES = 48 };

// The largest things of one kind, largest first.
typedef struct Ranking {
    struct {
        char name[NAME_BYTES];
        uint64_t bytes;
    } places[LISTED];
} Ranking;

static void rank(Ranking *ranking, const char *name, uint64_t bytes) {
    size_t place = LISTED - 1;
    if (bytes <= ranking->places[place].bytes) return;
    for (; place && bytes > ranking->places[place - 1].bytes; place--)
        ranking->places[place] = ranking->places[place - 1];
    snprintf(ranking->places[place].name, NAME_BYTES, "%.*s", NAME_BYTES - 1, name);
    ranking->places[place].bytes = bytes;
}

static void describe_ranking(const char *title, const Ranking *ranking, Buffer *text) {
    if (ranking->places[0].bytes) buffer_printf(text, "\nlargest %s:", title);
    for (size_t i = 0; i < LISTED && ranking->places[i].bytes; i++)
        buffer_printf(text, "\n%9" PRIu64 "  %s", ranking->places[i].bytes, ranking->places[i].name);
}

static void rank_data(Ranking *ranking, const Buffer *list) {
    const DataFacts *objects = list->data;
    uint64_t literals = 0;
    for (size_t i = 0; i < BUFFER_COUNT(list, DataFacts); i++) {
        if (!strncmp(objects[i].name, ".L.str", 6))
            literals += objects[i].bytes;
        else
            rank(ranking, objects[i].name, objects[i].bytes);
    }
    rank(ranking, "(string literals)", literals);
}

static uint32_t address_of(const Assembly *assembly, const char *label) {
    uint32_t address = 0;
    symbols_find_label(assembly->symbols, label, &address);
    return address;
}

uint64_t sizes_total(const Translation *translation, const Assembly *assembly) {
    return 4 * (uint64_t)assembly->image.count + translation->static_bytes + translation->stack_bytes;
}

void sizes_describe(const Translation *translation, const Assembly *assembly, Buffer *text) {
    enum { NOTABLE_FRAME_BYTES = 256 };
    const FunctionFacts *functions = translation->functions.data;
    size_t count = BUFFER_COUNT(&translation->functions, FunctionFacts);
    Ranking code = {0}, frames = {0}, data = {0};
    for (size_t i = 0; i < count; i++) {
        const char *label = functions[i].label, *next = i + 1 < count ? functions[i + 1].label : "$tables";
        rank(&code, label, address_of(assembly, next) - address_of(assembly, label));
        if (functions[i].stack_bytes >= NOTABLE_FRAME_BYTES) rank(&frames, label, functions[i].stack_bytes);
    }
    rank_data(&data, &translation->objects);
    uint32_t code_bytes = address_of(assembly, "$data"),
             constant_bytes = 4 * assembly->image.count - address_of(assembly, "$constants");
    buffer_printf(text,
                  "%9u  code\n%9u  constants\n%9u  initial values of the data\n%9" PRIu64
                  "  static data\n%9" PRIu64 "  stack",
                  code_bytes, constant_bytes, 4 * assembly->image.count - code_bytes - constant_bytes,
                  translation->static_bytes, translation->stack_bytes);
    describe_ranking("functions", &code, text);
    describe_ranking("data", &data, text);
    describe_ranking("stack frames", &frames, text);
}
