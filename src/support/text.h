// Text as people save it, turned into clean UTF-8.
#ifndef SUPPORT_TEXT_H
#define SUPPORT_TEXT_H

#include "support/buffer.h"

// Appends `bytes` as UTF-8 whose lines all end in one '\n'. Reads UTF-8, UTF-16 and UTF-32, with or without
// a byte-order mark, and any other byte as Windows-1252 (a superset of Latin-1's letters).
// Refuses binary data; `name` is for that message.
bool text_decode(const char *name, const void *bytes, size_t size, Buffer *text, Error *error);

// file_read, then text_decode.
bool text_read(const char *path, size_t limit, Buffer *text, Error *error);

// Reads a whole string as a decimal, 0x or 0b number of at most `limit`.
bool text_to_number(const char *text, uint64_t limit, uint64_t *number);

#endif
