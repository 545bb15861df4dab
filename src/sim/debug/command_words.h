// Taking a command apart, word by word.
#ifndef SIM_DEBUG_COMMAND_WORDS_H
#define SIM_DEBUG_COMMAND_WORDS_H

#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "support/buffer.h"

#define BLANKS " \t\r\n"

static inline const char *skip_blanks(const char *text) {
    return text + strspn(text, BLANKS);
}

static inline size_t word_length(const char *text) {
    return strcspn(text, BLANKS);
}

// Moves past the next word if it is this one, in any letter case.
static inline bool take_word(const char **text, const char *word) {
    if (word_length(*text) != strlen(word) || strncasecmp(*text, word, strlen(word)) != 0) return false;
    *text = skip_blanks(*text + strlen(word));
    return true;
}

// The line without its outer blanks; a comment is empty too.
static inline const char *trim_command(Buffer *line) {
    while (line->size && strchr(BLANKS, ((const char *)line->data)[line->size - 1])) line->size--;
    const char *text = skip_blanks(buffer_text(line));
    return *text == '#' ? "" : text;
}

static inline bool expect_end(const char *text, Error *error) {
    return !*text || FAIL(error, "unexpected '%s'", text);
}

#endif
