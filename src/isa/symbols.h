// Labels and source lines of an image, kept in a file beside it. debug_info.h adds what C needs.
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

typedef struct Label {
    const char *name; // a local label carries its scope, as in "print.loop"
    uint32_t address;
    bool local;
} Label;

// Every query accepts NULL, which knows nothing. So does an address beyond the image.
Place symbols_place(const Symbols *symbols, uint32_t address);
bool symbols_find_label(const Symbols *symbols, const char *name, uint32_t *address);

// `index` is what LD and ST take.
bool symbols_find_variable(const Symbols *symbols, const char *name, Word *index);

// The lowest address of the first line at or after `*line` that has code, and that line.
// `file` may leave out leading directories; NULL means the file of the lowest address.
bool symbols_find_line(const Symbols *symbols, const char *file, uint32_t *line, uint32_t *address);

// Whether `tail` is the path, or the path without leading directories.
bool path_ends_with(const char *path, const char *tail);

// The labels by ascending address.
size_t symbols_label_count(const Symbols *symbols);
Label symbols_label(const Symbols *symbols, size_t index);

typedef struct AssemblyVariable {
    const char *name;
    Word index;
} AssemblyVariable;
size_t symbols_variable_count(const Symbols *symbols);
AssemblyVariable symbols_variable(const Symbols *symbols, size_t index);

// How many words the CALL at an address takes from the stack, besides its offset, and how many it leaves.
typedef struct CallEffect {
    uint32_t arguments, results;
} CallEffect;
enum { MAX_CALL_WORDS = 1024 };
bool symbols_call_effect(const Symbols *symbols, uint32_t address, CallEffect *effect);

// The `number`th place, from 0, that the computed jump at an address may lead to.
bool symbols_jump_target(const Symbols *symbols, uint32_t address, uint32_t number, uint32_t *target);

// The directory that relative file names start from, or NULL.
const char *symbols_directory(const Symbols *symbols);

// Building, for an image of `size` opcodes. All but variables must come by ascending address.
// An addition fails if it is out of order or memory runs out.
Symbols *symbols_create(uint32_t size);
bool symbols_set_directory(Symbols *symbols, const char *directory);
bool symbols_add_label(Symbols *symbols, Label label);
bool symbols_add_variable(Symbols *symbols, const char *name, Word index);
bool symbols_add_note(Symbols *symbols, uint32_t address, const char *text);
bool symbols_add_call(Symbols *symbols, uint32_t address, CallEffect effect);
bool symbols_add_jump(Symbols *symbols, uint32_t address, uint32_t target);
// Holds from `address` to the next line added. Line 0 means no source, and needs no file.
bool symbols_add_line(Symbols *symbols, uint32_t address, const char *file, uint32_t line);
void symbols_free(Symbols *symbols);

// The symbol file, which is tied to the image's contents. `name` is for messages.
bool symbols_encode(const Symbols *symbols, const Image *image, Buffer *text);
bool symbols_decode(const char *name, const void *bytes, size_t size, const Image *image, Symbols **symbols,
                    Error *error);

// Appends the path of an image's symbol file: x.sym for x.nop, and x.bin.sym for x.bin.
bool symbols_path_beside(const char *image_path, Buffer *path);

// Loads the symbols beside `image_path`. Without such a file it succeeds and gives NULL.
// It fails if the file is stale or damaged; the caller should warn and go on.
bool symbols_read_beside(const char *image_path, const Image *image, Symbols **symbols, Error *error);

#endif
