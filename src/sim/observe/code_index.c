#include "sim/observe/code_index.h"

#include <stdlib.h>

enum { CACHE_ENTRIES = 1 << 16, LONGEST_PROLOGUE = 256 };

typedef struct KnownSite {
    CodeSite site;
    Spot spot;
} KnownSite;

bool spots_init(Spots *spots, const Atlas *atlas) {
    *spots = (Spots){atlas, (uint32_t)(atlas_count(atlas) + 1) * SPOTS_PER_IMAGE,
                     calloc(CACHE_ENTRIES, sizeof(KnownSite))};
    return spots->cache != NULL;
}

void spots_free(Spots *spots) {
    free(spots->cache);
}

static Spot look_up(const Atlas *atlas, CodeSite site) {
    Location location = atlas_locate(atlas, site);
    if (!location.program) return site.ip;
    return (Spot)(location.program - atlas_program(atlas, 0) + 1) * SPOTS_PER_IMAGE + location.address;
}

// At the ends of memory a site lacks a neighbouring word, and is looked up the slow way.
static bool is_known(const KnownSite *known, const Word *memory, uint32_t ip, uint32_t lc0) {
    uint32_t word = ip / 4;
    return known->site.ip == ip && known->site.lc0 == lc0 && word - 1 < MEMORY_WORDS - 2 &&
           known->site.words[0] == memory[word - 1] && known->site.words[1] == memory[word] &&
           known->site.words[2] == memory[word + 1];
}

Spot spots_find(Spots *spots, const Processor *processor, const Thread *thread, uint32_t ip) {
    const Word *memory = processor->units[thread_unit(thread)].memory;
    KnownSite *known = &spots->cache[(ip + (memory[ip / 4] * 0x9E3779B1u >> 16)) % CACHE_ENTRIES];
    if (is_known(known, memory, ip, thread->lc0)) return known->spot;
    known->site = code_site(memory, ip, thread->lc0);
    return known->spot = look_up(spots->atlas, known->site);
}

Location spots_locate(const Spots *spots, Spot spot) {
    Location location = {.address = spot % SPOTS_PER_IMAGE, .in_rom = spot_is_in_rom(spot)};
    if (spot < SPOTS_PER_IMAGE) return location;
    location.program = atlas_program(spots->atlas, spot / SPOTS_PER_IMAGE - 1);
    location.place = symbols_place(location.program->symbols, location.address);
    return location;
}

void spots_append_function(Buffer *text, const Spots *spots, Spot entry) {
    Location location = spots_locate(spots, entry);
    if (location.in_rom || location.place.function)
        buffer_printf(text, "%s", location.in_rom ? "boot ROM" : location.place.function);
    else
        buffer_printf(text, "%scode at 0x%04x", location.program ? "" : "unknown ", location.address);
    if (!location.place.function && entry >= 2 * SPOTS_PER_IMAGE)
        buffer_printf(text, " of image %u", entry / SPOTS_PER_IMAGE);
}

Place spots_function_place(const Spots *spots, Spot entry) {
    Place first = spots_locate(spots, entry).place;
    for (Spot spot = entry; spot < entry + LONGEST_PROLOGUE && spot < spots->count; spot++) {
        Place place = spots_locate(spots, spot).place;
        if (place.function != first.function) break;
        if (place.file) return place;
    }
    return first;
}
