// Numbers every instruction of every image, wherever copies of it run, quickly enough to ask on each turn.
#ifndef SIM_OBSERVE_CODE_INDEX_H
#define SIM_OBSERVE_CODE_INDEX_H

#include "sim/machine/processor.h"
#include "sim/observe/symbolizer.h"

// The address within an image, plus SPOTS_PER_IMAGE times its number from 1. Below that, the ip of unknown
// code or of the ROM.
typedef uint32_t Spot;
enum { SPOTS_PER_IMAGE = 4 * MEMORY_WORDS, ROM_SPOT = 4 * ROM_START };

typedef struct Spots {
    const Atlas *atlas;
    uint32_t count;
    struct KnownSite *cache;
} Spots;

bool spots_init(Spots *spots, const Atlas *atlas);
void spots_free(Spots *spots);

// The thread must have fetched from that ip.
Spot spots_find(Spots *spots, const Processor *processor, const Thread *thread, uint32_t ip);

Location spots_locate(const Spots *spots, Spot spot);

static inline bool spot_is_in_rom(Spot spot) {
    return spot >= ROM_SPOT && spot < SPOTS_PER_IMAGE;
}

// The name of the function that begins at the spot, made up if it has no label.
void spots_append_function(Buffer *text, const Spots *spots, Spot entry);

// The first source line of that function, if it has one.
Place spots_function_place(const Spots *spots, Spot entry);

#endif
