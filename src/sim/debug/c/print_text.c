#include "sim/debug/c/print_text.h"

#include <inttypes.h>
#include <string.h>

#include "support/text.h"

typedef struct Character {
    Word code;    // a unit of the string, which is escaped unless it is printable ASCII
    char utf8[5]; // or else how a printable character beyond ASCII is spelled
} Character;

const char *character_prefix(CType type) {
    if (type_kind(type) != KIND_SIGNED && type_kind(type) != KIND_UNSIGNED) return NULL;
    if (type_size(type) == 1) return "";
    if (type_size(type) > sizeof(Word)) return NULL;
    return type_is_named(type, "wchar_t")    ? "L"
           : type_is_named(type, "char16_t") ? "u"
           : type_is_named(type, "char32_t") ? "U"
                                             : NULL;
}

static Character wide_character(Word code) {
    Character character = {.code = code};
    if (code < 0xA0 || (code >= 0xD800 && code < 0xE000) || code > 0x10FFFF) return character;
    unsigned length = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (unsigned i = length; --i; code >>= 6) character.utf8[i] = (char)(0x80 | (code & 0x3F));
    character.utf8[0] = (char)(0xF00 >> length | code);
    return character;
}

static void append_escaped(Buffer *text, Character character, char quote) {
    Word code = character.code;
    if (*character.utf8)
        buffer_printf(text, "%s", character.utf8);
    else if (code >= '\a' && code <= '\r')
        buffer_printf(text, "\\%c", "abtnvfr"[code - '\a']);
    else if (code < ' ' || code > '~')
        buffer_printf(text, code > 0777 ? "\\x%x" : "\\%03o", code);
    else
        buffer_printf(text, "%s%c", code == '\\' || code == (Word)quote ? "\\" : "", (char)code);
}

static void append_quoted(Buffer *text, const char *prefix, Character character) {
    buffer_printf(text, "%s'", prefix);
    append_escaped(text, character, '\'');
    buffer_printf(text, "'");
}

void append_character(Buffer *text, const char *prefix, Wide code, uint32_t size) {
    buffer_printf(text, "%" PRId64 " ", (int64_t)code);
    append_quoted(text, prefix, size == 1 ? (Character){.code = (uint8_t)code} : wide_character((Word)code));
}

typedef struct String {
    const uint8_t *bytes;
    uint32_t size, width; // in bytes: of all, and of one unit
    const char *prefix;
} String;

// Gives the offset of the next.
static uint32_t character_at(const String *string, uint32_t offset, Character *character) {
    const uint8_t *bytes = string->bytes + offset;
    Word code = 0;
    for (uint32_t i = string->width; i--;) code = code << 8 | bytes[i];
    *character = string->width > 1 ? wide_character(code) : (Character){.code = code};
    size_t length = string->width > 1 ? 0 : text_utf8_length(bytes, string->size - offset);
    if (length < 2 || text_is_control(bytes, length)) return offset + string->width;
    memcpy(character->utf8, bytes, length);
    return offset + (uint32_t)length;
}

// Moves past a run of equal characters, and gives its length.
static uint32_t take_run(const String *string, uint32_t *offset, Character *character) {
    uint32_t count = 1;
    *offset = character_at(string, *offset, character);
    for (Character next; *offset < string->size; count++) {
        uint32_t after = character_at(string, *offset, &next);
        if (next.code != character->code || strcmp(next.utf8, character->utf8) != 0) break;
        *offset = after;
    }
    return count;
}

static void append_string(Buffer *text, const String *string, bool goes_on) {
    uint32_t offset = 0;
    bool in_quotes = !string->size;
    buffer_printf(text, "%s%s", string->prefix, in_quotes ? "\"" : "");
    for (uint32_t shown = 0, count; offset < string->size && shown < MAX_ELEMENTS; shown += count) {
        Character character;
        count = take_run(string, &offset, &character);
        if (count > MAX_REPEATS) {
            buffer_printf(text, "%s%s", in_quotes ? "\"" : "", shown ? ", " : "");
            append_quoted(text, "", character);
            buffer_printf(text, " <repeats %u times>", count);
        } else {
            if (!in_quotes) buffer_printf(text, "%s\"", shown ? ", " : "");
            for (uint32_t i = 0; i < count; i++) append_escaped(text, character, '"');
        }
        in_quotes = count <= MAX_REPEATS;
    }
    buffer_printf(text, "%s%s", in_quotes ? "\"" : "", goes_on || offset < string->size ? "..." : "");
}

static bool is_zero(const uint8_t *unit, uint32_t width) {
    return memcmp(unit, &(Word){0}, width) == 0;
}

bool append_array_text(Evaluator *evaluator, Buffer *text, const Value *array) {
    CType element = type_target(array->type);
    Buffer bytes = {0};
    String string = {
        .size = type_size(array->type), .width = type_size(element), .prefix = character_prefix(element)};
    bool done = buffer_extend(&bytes, string.size) ? read_bytes(evaluator, array, string.size, bytes.data)
                                                   : FAIL(evaluator->error, "out of memory");
    string.bytes = bytes.data;
    if (done && is_zero(string.bytes + string.size - string.width, string.width)) string.size -= string.width;
    if (done) append_string(text, &string, false);
    buffer_free(&bytes);
    return done;
}

void append_string_at(Evaluator *evaluator, Buffer *text, Value first) {
    uint8_t bytes[(MAX_ELEMENTS + 1) * sizeof(Word)];
    String string = {bytes, 0, type_size(first.type), character_prefix(first.type)};
    bool is_readable, goes_on = false;
    while ((is_readable = read_bytes(evaluator, &first, string.width, bytes + string.size)) &&
           !is_zero(bytes + string.size, string.width)) {
        goes_on = string.size == MAX_ELEMENTS * string.width;
        if (goes_on) break;
        string.size += string.width;
        first.object.address += string.width;
    }
    if (is_readable || string.size) append_string(text, &string, goes_on);
    if (!is_readable) buffer_printf(text, "<error: %s>", evaluator->error->message);
}
