// Tables of named options, for the command line and for the library.
#ifndef SUPPORT_OPTION_H
#define SUPPORT_OPTION_H

#include "support/buffer.h"

typedef enum OptionValue { VALUE_NONE, VALUE_OPTIONAL, VALUE_REQUIRED } OptionValue;

// `value` is NULL if none was given, and must outlive the target. An error says only what is wrong with it.
typedef bool OptionSetter(void *target, const char *value, Error *error);

// A table ends with an entry that has neither name nor help. An entry with help alone is a heading.
typedef struct Option {
    const char *name;
    char letter;
    OptionValue value;
    const char *placeholder;
    OptionSetter *set;
    const char *help;
} Option;

static inline bool option_ends_table(const Option *option) {
    return !option->name && !option->help;
}

// NULL if the table has no such option.
const Option *option_named(const Option *table, const char *name, size_t length);
const Option *option_lettered(const Option *table, char letter);

// Checks that a value is given if and only if it may be, and names the option in any error.
bool option_apply(const Option *option, void *target, const char *value, Error *error);

void option_append_help(const Option *table, Buffer *text);

// For setters.
bool option_number(const char *value, uint64_t least, uint64_t most, uint64_t *number, Error *error);

#endif
