// Where a unit's words are kept. All units that boot the init image share one copy of it for as long as they
// can.
//
//   blank    As at reset; nothing is allocated.
//   booting  The image and a few patches. A thread could store anywhere, as the ROM's can, so the unit runs
//   in a
//            scratch copy, and what differs afterwards becomes its patches.
//   shared   No running thread can store to the first `shared` words, or fetch beyond them. Only the rest is
//   allocated. private  All of its words are its own.
//
// A unit only moves down this list, and the program cannot tell. While a processor is open, its booting units
// look private.
#ifndef SIM_MACHINE_UNIT_MEMORY_H
#define SIM_MACHINE_UNIT_MEMORY_H

#include "sim/machine/processor.h"

// A unit's whole memory once the ROM has loaded the image. The caller frees it; NULL when out of memory.
Word *memory_with_image(const Image *image);

// Gives a blank unit the image's first `count` words, shared if the partition has a copy to share.
bool memory_load_image(Processor *processor, unsigned unit, uint32_t count);

// These give false when out of memory.
bool memory_make_private(Processor *processor, unsigned unit);
bool memory_store(Processor *processor, unsigned unit, uint32_t address, Word value);

// Before a thread with these limits starts: ends the sharing unless they allow it.
bool memory_admit(Processor *processor, unsigned unit, uint32_t lc1, uint32_t ld0);

// Blank and booting units cannot run as they are. An engine brackets each run of a processor that has any
// (`unsettled_units`) with these two.
void memory_open(Processor *processor);
void memory_close(Processor *processor);

#endif
