// Users' text inside the files that nopsim writes. A control character becomes \x1b or the like in all of
// them.
#ifndef SIM_OBSERVE_FORMATS_ESCAPE_H
#define SIM_OBSERVE_FORMATS_ESCAPE_H

#include "support/buffer.h"

// For text on one line. A byte that is not UTF-8 becomes \xe4 or the like.
void escape_controls(Buffer *out, const char *text, size_t size);

// For the inside of a string. Here and in HTML, such a byte becomes the replacement character.
void escape_json(Buffer *out, const char *text);

// For an element's text or a quoted attribute. Newlines and tabs stay.
void escape_html(Buffer *out, const char *text);

// A whole field, in quotes. An apostrophe goes before text that a spreadsheet, pandas or R would take for a
// formula, a number, a date or a missing value.
void escape_csv(Buffer *out, const char *text);

#endif
