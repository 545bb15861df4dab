#include "sim/observe/formats/escape.h"

#include <string.h>
#include <strings.h>

#include "support/text.h"

typedef enum Format { FORMAT_LINE, FORMAT_JSON, FORMAT_HTML, FORMAT_CSV } Format;

static void append_stand_in(Buffer *out, uint8_t byte, Format format) {
    buffer_printf(out, format == FORMAT_JSON ? "\\\\x%02x" : "\\x%02x", byte);
}

static void append_character(Buffer *out, const char *at, size_t length, Format format) {
    if (text_is_control(at, length) && !(format == FORMAT_HTML && (*at == '\n' || *at == '\t')))
        append_stand_in(out, (uint8_t)at[length - 1], format);
    else if (format == FORMAT_JSON && (*at == '"' || *at == '\\'))
        buffer_printf(out, "\\%c", *at);
    else if (format == FORMAT_HTML && strchr("<>&\"'", *at))
        buffer_printf(out, "&#%d;", *at);
    else if (format == FORMAT_CSV && *at == '"')
        buffer_printf(out, "\"\"");
    else
        buffer_append(out, at, length);
}

static void escape(Buffer *out, const char *text, size_t size, Format format) {
    for (const char *at = text, *end = text + size; at < end;) {
        size_t length = text_utf8_length(at, (size_t)(end - at));
        if (length)
            append_character(out, at, length, format);
        else if (format == FORMAT_JSON || format == FORMAT_HTML)
            buffer_printf(out, "\xEF\xBF\xBD");
        else
            append_stand_in(out, (uint8_t)*at, format);
        at += length ? length : 1;
    }
}

void escape_controls(Buffer *out, const char *text, size_t size) {
    escape(out, text, size, FORMAT_LINE);
}

void escape_json(Buffer *out, const char *text) {
    escape(out, text, strlen(text), FORMAT_JSON);
}

void escape_html(Buffer *out, const char *text) {
    escape(out, text, strlen(text), FORMAT_HTML);
}

static bool is_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

// Such as "MAR1" or "sept 2".
static bool looks_like_date(const char *text) {
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    size_t letters = 0;
    while (is_letter(text[letters])) letters++;
    const char *rest = text + letters;
    if (letters < 3 || !*rest || rest[strspn(rest, "0123456789 ,./-")]) return false;
    for (size_t i = 0; i < COUNT_OF(months); i++)
        if (strncasecmp(text, months[i], letters) == 0) return true;
    return false;
}

// Characters from U+2000 on include spaces, currencies and the wide forms of '=' and the digits.
static bool begins_with_letter(const char *text) {
    uint8_t byte = (uint8_t)*text;
    return is_letter(*text) || byte == '_' || (byte >= 0xC3 && byte != 0xE2 && byte != 0xEF);
}

static bool stays_text(const char *text) {
    static const char *const values[] = {"true", "false", "na",  "n/a",     "nan",
                                         "null", "none",  "inf", "infinity"};
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (strcasecmp(text, values[i]) == 0) return false;
    return begins_with_letter(text + (*text == '(')) && !looks_like_date(text);
}

void escape_csv(Buffer *out, const char *text) {
    buffer_printf(out, stays_text(text) ? "\"" : "\"'");
    escape(out, text, strlen(text), FORMAT_CSV);
    buffer_printf(out, "\"");
}
