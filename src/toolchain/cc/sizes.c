#include "toolchain/cc/sizes.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LISTED = 8, NAME_BYTES = 48 };

// The largest things of one kind, largest first.
typedef struct Ranking {
    struct {
        char name[NAME_BYTES];
        uint64_t bytes;
    } places[LISTED];
} Ranking;

static void rank(Ranking *ranking, const char *name, size_t length, uint64_t bytes) {
    size_t place = LISTED - 1;
    if (bytes <= ranking->places[place].bytes) return;
    for (; place && bytes > ranking->places[place - 1].bytes; place--)
        ranking->places[place] = ranking->places[place - 1];
    snprintf(ranking->places[place].name, NAME_BYTES, "%.*s", (int)length, name);
    ranking->places[place].bytes = bytes;
}

static void describe_ranking(const char *title, const Ranking *ranking, Buffer *text) {
    if (ranking->places[0].bytes) buffer_printf(text, "\nlargest %s:", title);
    for (size_t i = 0; i < LISTED && ranking->places[i].bytes; i++)
        buffer_printf(text, "\n%9" PRIu64 "  %s", ranking->places[i].bytes, ranking->places[i].name);
}

// A line for a piece of data reads "ADDRESS OFFSET SIZE FILE:(.SECTION.NAME)"; code has "-" for an address.
static void rank_data(Ranking *ranking, const char *map) {
    uint64_t literals = 0;
    for (const char *line = map, *end; (end = strchr(line, '\n')); line = end + 1) {
        const char *section = memmem(line, (size_t)(end - line), ":(.", 3);
        const char *name = section ? memchr(section + 3, '.', (size_t)(end - section - 3)) : NULL;
        char *field = (char *)line;
        if (!name || !strtoull(field, &field, 16)) continue;
        (void)strtoull(field, &field, 16);
        uint64_t bytes = strtoull(field, NULL, 16);
        if (!strncmp(name, "..L.str", 7))
            literals += bytes;
        else
            rank(ranking, name + 1, strcspn(name + 1, ")\n"), bytes);
    }
    rank(ranking, "(string literals)", NAME_BYTES, literals);
}

static uint32_t address_of(const Assembly *assembly, const char *label) {
    uint32_t address = 0;
    symbols_find_label(assembly->symbols, label, &address);
    return address;
}

uint64_t sizes_total(const Translation *translation, const Assembly *assembly) {
    return 4 * (uint64_t)assembly->image.count + translation->static_bytes + translation->stack_bytes;
}

void sizes_describe(const Translation *translation, const Assembly *assembly, const char *map, Buffer *text) {
    enum { NOTABLE_FRAME_BYTES = 256 };
    const FunctionFacts *functions = translation->functions.data;
    size_t count = BUFFER_COUNT(&translation->functions, FunctionFacts);
    Ranking code = {0}, frames = {0}, data = {0};
    for (size_t i = 0; i < count; i++) {
        const char *label = functions[i].label, *next = i + 1 < count ? functions[i + 1].label : "$tables";
        rank(&code, label, NAME_BYTES, address_of(assembly, next) - address_of(assembly, label));
        if (functions[i].stack_bytes >= NOTABLE_FRAME_BYTES)
            rank(&frames, label, NAME_BYTES, functions[i].stack_bytes);
    }
    rank_data(&data, map);
    uint32_t code_bytes = address_of(assembly, "$data");
    buffer_printf(
        text, "%9u  code\n%9u  initial values of the data\n%9" PRIu64 "  static data\n%9" PRIu64 "  stack",
        code_bytes, 4 * assembly->image.count - code_bytes, translation->static_bytes,
        translation->stack_bytes);
    describe_ranking("functions", &code, text);
    describe_ranking("data", &data, text);
    describe_ranking("stack frames", &frames, text);
}
