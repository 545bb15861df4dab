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

// The length of the well-formed UTF-8 character that begins the `size` bytes (at least one), or 0.
size_t text_utf8_length(const void *text, size_t size);

// Whether the character of that length is a C0 or C1 control, or DEL.
bool text_is_control(const void *text, size_t length);

// Appends text that is safe on a terminal: a control character other than newline and tab, or a byte that is
// not UTF-8, becomes \x1b or the like.
void text_append_printable(Buffer *out, const char *text, size_t size);

#endif
