// Image files: five header words, the start position, then the words that the ROM stores from address 0.
#ifndef ISA_IMAGE_H
#define ISA_IMAGE_H

#include "isa/isa.h"
#include "support/buffer.h"

enum { IMAGE_HEADER_WORDS = 5, IMAGE_MAX_WORDS = 16316 };

// What our tools put into the first two header words: the bytes 7F 'N' 'O' 'P', and the format's version.
enum { IMAGE_MAGIC = 0x504F4E7F, IMAGE_VERSION = 1 };

typedef struct Image {
    Word header[IMAGE_HEADER_WORDS]; // the simulator accepts any
    Word start;                      // a word address
    uint32_t count;
    Word *words; // owned
} Image;

// Refuses, with the reason, bytes that are empty, truncated, too many, or really text. `name` is for
// messages.
bool image_decode(const char *name, const void *bytes, size_t size, Image *image, Error *error);
bool image_encode(const Image *image, Buffer *bytes);

bool image_read(const char *path, Image *image, Error *error);
bool image_write(const char *path, const Image *image, Error *error);
void image_free(Image *image);

#endif
