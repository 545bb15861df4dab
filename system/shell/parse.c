//   line     = list { (";" | "&") list } [ "#" comment ]
//   list     = pipeline { ("&&" | "||") pipeline }
//   pipeline = [ word { word } { "|" word { word } } ]
#include <ctype.h>
#include <string.h>

#include "shell.h"

static bool ends_word(char c) {
    return isspace(c) || strchr("|&;<>", c);
}

// In UTF-8, or as the one byte of Latin-1 and UTF-16.
void replace_no_break_spaces(char *line) {
    char quote = 0, previous = 0;
    for (char *at = line; *at; previous = *at++) {
        if (*at == quote)
            quote = 0;
        else if (!quote && (*at == '\'' || *at == '"'))
            quote = *at;
        if (quote) continue;
        if (strncmp(at, "\xc2\xa0", 2) == 0) memset(at, ' ', 2);
        if (strncmp(at, "\xe2\x80\xaf", 3) == 0) memset(at, ' ', 3);
        if (*at == '\xa0' && !(previous & 0x80)) *at = ' ';
    }
}

// Copies a word without its quotes to `*text`, and moves both past it.
static bool copy_word(const char **line, char **text) {
    const char *at = *line;
    char quote = 0;
    for (; *at && (quote || !ends_word(*at)); at++) {
        if (*at == quote)
            quote = 0;
        else if (!quote && (*at == '\'' || *at == '"'))
            quote = *at;
        else
            *(*text)++ = *at;
    }
    *(*text)++ = '\0';
    *line = at;
    return !quote;
}

const char *parse_pipeline(const char **line, char *status_text, Pipeline *pipeline) {
    const char *at = *line;
    char *text = pipeline->text, **word = pipeline->words, **stage = word;
    for (pipeline->count = 0;;) {
        while (isspace(*at)) at++;
        if (*at == '#') at += strlen(at);
        if (*at == '<' || *at == '>') return "there is no redirection; use cat and a pipe";
        if (!ends_word(*at)) {
            *word++ = at[0] == '$' && at[1] == '?' && ends_word(at[2]) ? status_text : text;
            if (!copy_word(&at, &text)) return "a quote is not closed";
            continue;
        }
        if (word == stage && (pipeline->count || *at == '|' || *at == '&')) return "a command is missing";
        if (pipeline->count == MOST_STAGES) return "the pipeline is too long";
        if (word != stage) pipeline->stages[pipeline->count++] = stage;
        *word++ = NULL;
        stage = word;
        if (*at != '|' || at[1] == '|') break;
        at++;
    }
    bool is_double = *at != ';' && *at && at[1] == *at;
    pipeline->connector = is_double    ? (*at == '&' ? IF_SUCCESS : IF_FAILURE)
                          : *at == '&' ? IN_BACKGROUND
                                       : THEN;
    *line = at + (*at != '\0') + is_double;
    return NULL;
}
