// Labels and source lines of an image, kept in a file beside it.
// Addresses count opcodes from the image's first word.
#ifndef ISA_SYMBOLS_H
#define ISA_SYMBOLS_H

#include "isa/image.h"

typedef struct Symbols Symbols;

// What is known about one address. Strings belong to the Symbols and are NULL where unknown.
typedef struct Place {
    const char *function; // the nearest label at or before the address that is not a local one
    uint32_t function_address;
    const char *label; // the nearest label of any kind
    uint32_t label_address;
    const char *file;
    uint32_t line;    // from 1; 0 where unknown
    const char *note; // what a fault at this address means, such as "C stack overflow"
} Place;

// Both accept NULL, which knows nothing.
Place symbols_place(const Symbols *symbols, uint32_t address);
bool symbols_find_label(const Symbols *symbols, const char *name, uint32_t *address);

// Loads the symbols beside `image_path`. Without such a file it succeeds and gives NULL.
// It fails if the file is stale or damaged; the caller should warn and go on.
bool symbols_read_beside(const char *image_path, const Image *image, Symbols **symbols, Error *error);
void symbols_free(Symbols *symbols);

#endif
