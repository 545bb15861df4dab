// Users' text inside JSON and HTML. Bytes that are not UTF-8 become the replacement character.
#ifndef SIM_OBSERVE_ESCAPE_H
#define SIM_OBSERVE_ESCAPE_H

#include "support/buffer.h"

// For the inside of a string.
void escape_json(Buffer *out, const char *text);

// For an element's text or a quoted attribute.
void escape_html(Buffer *out, const char *text);

#endif
