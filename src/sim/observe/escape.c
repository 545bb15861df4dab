#include "sim/observe/escape.h"

#include <string.h>

// The length of the well-formed character that starts here, or 0.
static size_t character_length(const uint8_t *bytes) {
    if (bytes[0] < 0x80) return 1;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4) return 0;
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code = bytes[0] & 0x7Fu >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) return 0;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    bool is_overlong = code < (length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80);
    return is_overlong || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF) ? 0 : length;
}

static void escape(Buffer *out, const char *text, bool as_json) {
    for (const uint8_t *at = (const uint8_t *)text; *at;) {
        size_t length = character_length(at);
        if (!length)
            buffer_printf(out, "\xEF\xBF\xBD");
        else if (as_json && (*at < ' ' || *at == '"' || *at == '\\'))
            buffer_printf(out, "\\u%04x", *at);
        else if (!as_json && strchr("<>&\"'", *at))
            buffer_printf(out, "&#%u;", *at);
        else
            buffer_append(out, at, length);
        at += length ? length : 1;
    }
}

void escape_json(Buffer *out, const char *text) {
    escape(out, text, true);
}

void escape_html(Buffer *out, const char *text) {
    escape(out, text, false);
}
