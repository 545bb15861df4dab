// Tables of options, and the parser of every command line.
#ifndef SUPPORT_OPTION_H
#define SUPPORT_OPTION_H

#include <stdint.h>

#include "support/buffer.h"
#include "support/compiler.h"
#include "support/error.h"

// A required value is joined to its option or is the next word. An optional one can only be joined.
typedef enum OptionValue { VALUE_NONE, VALUE_OPTIONAL, VALUE_REQUIRED } OptionValue;

// `value` is NULL if none was given, and must outlive the target. An error says only what is wrong with it.
typedef bool OptionSetter(void *target, const char *value, Error *error);

// A table ends with an entry that has neither name nor help. An entry with help alone is a heading, and one
// without help is not listed.
typedef struct Option {
    // Follows two dashes. A name that itself begins with a dash is spelt as it stands, as compilers spell -c,
    // -O2 and -isystem: the longest such name wins, and a joined value follows it directly.
    const char *name;
    char letter;
    OptionValue value;
    const char *placeholder;
    OptionSetter *set; // only for option_apply
    const char *help;
} Option;

static inline bool option_ends_table(const Option *option) {
    return !option->name && !option->help;
}

// NULL if the table has no such option.
const Option *option_named(const Option *table, const char *name, size_t length);
bool option_is_in(const Option *table, const Option *option);

typedef struct Argument {
    const Option *option; // NULL for an operand
    const char *value;
    const char *word; // as typed; the value lies within it unless `is_split`
    bool is_split;
} Argument;

enum { MAX_OPTION_TABLES = 10 };

// Set the first three fields, and leave the rest zero.
typedef struct OptionParser {
    char **next; // ends with NULL
    const Option *tables[MAX_OPTION_TABLES];
    // Accepts unambiguous abbreviations, and takes the = of -o=x for part of the value. Without it, a new
    // option can never change the meaning of an old command.
    bool like_getopt;
    bool after_dashes; // "--" has come, so the rest are operands
    const char *word, *letters;
} OptionParser;

// Adds a table, after the others.
void option_parser_add(OptionParser *parser, const Option *table);

typedef enum ParseResult { PARSE_FAILED, PARSE_FOUND, PARSE_END } ParseResult;

// Gives the next option, with a value if and only if it may have one, or the next operand.
ParseResult option_next(OptionParser *parser, Argument *argument, Error *error);

// Checks the value's presence, calls the setter, and names the option in any error.
bool option_apply(const Option *option, void *target, const char *value, Error *error);
void option_append_help(const Option *table, Buffer *text);

// For setters.
bool option_number(const char *value, uint64_t least, uint64_t most, uint64_t *number, Error *error);

#endif
