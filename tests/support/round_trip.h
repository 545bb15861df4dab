// Checks that the unit tests and the fuzzers share.
#ifndef TESTS_ROUND_TRIP_H
#define TESTS_ROUND_TRIP_H

#include "isa/symbols.h"

// Whether the image's disassembly assembles to the same image.
bool disassembly_round_trips(const Image *image, const Symbols *symbols);

// Whether the symbol file can be read, and is then written the same again.
bool symbols_round_trip(const Image *image, const Symbols *symbols);

#endif
