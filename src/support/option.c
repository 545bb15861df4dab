#include "support/option.h"

#include <inttypes.h>
#include <string.h>

#include "support/assert.h"
#include "support/text.h"

enum { HELP_COLUMN = 30 };

const Option *option_named(const Option *table, const char *name, size_t length) {
    for (; !option_ends_table(table); table++)
        if (table->name && strlen(table->name) == length && memcmp(table->name, name, length) == 0)
            return table;
    return NULL;
}

bool option_is_in(const Option *table, const Option *option) {
    return option_named(table, option->name, strlen(option->name)) == option;
}

static const char *dashes(const Option *option) {
    return *option->name == '-' ? "" : "--";
}

static bool check_value(const Option *option, const char *value, Error *error) {
    if (value && option->value == VALUE_NONE) return FAIL(error, "--%s takes no value", option->name);
    // A word may be empty, unlike a name or a number.
    bool may_be_empty = option->placeholder && strcmp(option->placeholder, "WORD") == 0;
    if (value ? *value || may_be_empty : option->value != VALUE_REQUIRED) return true;
    return FAIL(error, "%s%s needs a value%s%s", dashes(option), option->name,
                option->placeholder ? ": " : "", option->placeholder ? option->placeholder : "");
}

#define FOR_EACH_OPTION(option, parser)                                                   \
    for (size_t table = 0; table < MAX_OPTION_TABLES && (parser)->tables[table]; table++) \
        for ((option) = (parser)->tables[table]; !option_ends_table(option); (option)++)

static bool take_value(OptionParser *parser, const Option *option, const char *joined, Argument *argument,
                       Error *error) {
    bool is_split = !joined && option->value == VALUE_REQUIRED && *parser->next;
    *argument = (Argument){option, is_split ? *parser->next++ : joined, parser->word, is_split};
    return check_value(option, argument->value, error);
}

static bool parse_long(OptionParser *parser, const char *name, Argument *argument, Error *error) {
    size_t length = strcspn(name, "="), matches = 0;
    const char *joined = name[length] ? name + length + 1 : NULL;
    const Option *option, *abbreviated = NULL;
    FOR_EACH_OPTION(option, parser) {
        if (!option->name || *option->name == '-' || strncmp(option->name, name, length) != 0) continue;
        if (!option->name[length]) return take_value(parser, option, joined, argument, error);
        abbreviated = option;
        matches++;
    }
    if (!parser->like_getopt || !matches) return FAIL(error, "unknown option --%.*s", (int)length, name);
    if (matches > 1) return FAIL(error, "option --%.*s is ambiguous", (int)length, name);
    return take_value(parser, abbreviated, joined, argument, error);
}

static bool parse_letter(OptionParser *parser, Argument *argument, Error *error) {
    char letter = *parser->letters++;
    const char *rest = *parser->letters ? parser->letters : NULL;
    const Option *option;
    FOR_EACH_OPTION(option, parser) {
        if (option->letter != letter) continue;
        parser->letters = option->value == VALUE_NONE ? rest : NULL;
        if (rest && *rest == '=' && !parser->like_getopt) rest++;
        return take_value(parser, option, option->value == VALUE_NONE ? NULL : rest, argument, error);
    }
    return rest && parser->letters == parser->word + 2 ? FAIL(error, "unknown option %.80s", parser->word)
                                                       : FAIL(error, "unknown option -%c", letter);
}

static const Option *find_single_dash(const OptionParser *parser) {
    const Option *option, *best = NULL;
    FOR_EACH_OPTION(option, parser) {
        if (!option->name || *option->name != '-') continue;
        size_t length = strlen(option->name);
        if (strncmp(parser->word, option->name, length) == 0 &&
            (option->value != VALUE_NONE || !parser->word[length]) && (!best || length > strlen(best->name)))
            best = option;
    }
    return best;
}

static bool parse_word(OptionParser *parser, Argument *argument, Error *error) {
    const char *word = parser->word = *parser->next++;
    *argument = (Argument){.value = word, .word = word};
    if (parser->after_dashes || word[0] != '-' || !word[1]) return true;
    const Option *option = find_single_dash(parser);
    if (option) {
        const char *rest = word + strlen(option->name);
        return take_value(parser, option, *rest ? rest : NULL, argument, error);
    }
    if (word[1] == '-') return parse_long(parser, word + 2, argument, error);
    parser->letters = word + 1;
    return parse_letter(parser, argument, error);
}

void option_parser_add(OptionParser *parser, const Option *table) {
    size_t count = 0;
    while (parser->tables[count]) count++;
    ASSERT(count + 1 < MAX_OPTION_TABLES);
    parser->tables[count] = table;
}

ParseResult option_next(OptionParser *parser, Argument *argument, Error *error) {
    if (parser->letters) return parse_letter(parser, argument, error) ? PARSE_FOUND : PARSE_FAILED;
    if (*parser->next && !parser->after_dashes && strcmp(*parser->next, "--") == 0) {
        parser->after_dashes = true;
        parser->next++;
    }
    if (!*parser->next) return PARSE_END;
    return parse_word(parser, argument, error) ? PARSE_FOUND : PARSE_FAILED;
}

bool option_apply(const Option *option, void *target, const char *value, Error *error) {
    if (!check_value(option, value, error)) return false;
    Error cause;
    return option->set(target, value, &cause) || FAIL(error, "%s%s%s%.200s: %s", dashes(option), option->name,
                                                      value ? " " : "", value ? value : "", cause.message);
}

void option_append_help(const Option *table, Buffer *text) {
    for (const Option *option = table; !option_ends_table(option); option++) {
        if (!option->name) {
            buffer_printf(text, "\n%s\n", option->help);
            continue;
        }
        if (!option->help) continue;
        size_t start = text->size;
        if (option->letter)
            buffer_printf(text, "  -%c, --%s", option->letter, option->name);
        else
            buffer_printf(text, *option->name == '-' ? "  %s" : "      --%s", option->name);
        if (option->value != VALUE_NONE)
            buffer_printf(text, option->value == VALUE_OPTIONAL ? "[=%s]" : " %s", option->placeholder);
        int used = (int)(text->size - start);
        buffer_printf(text, "%*s %s\n", used < HELP_COLUMN ? HELP_COLUMN - used : 0, "", option->help);
    }
}

bool option_number(const char *value, uint64_t least, uint64_t most, uint64_t *number, Error *error) {
    if (text_to_number(value, most, number) && *number >= least) return true;
    return FAIL(error, "expected a number from %" PRIu64 " to %" PRIu64, least, most);
}
