#include "support/option.h"

#include <inttypes.h>
#include <string.h>

#include "support/text.h"

enum { HELP_COLUMN = 30 };

const Option *option_named(const Option *table, const char *name, size_t length) {
    for (; !option_ends_table(table); table++)
        if (table->name && strlen(table->name) == length && memcmp(table->name, name, length) == 0)
            return table;
    return NULL;
}

const Option *option_lettered(const Option *table, char letter) {
    for (; !option_ends_table(table); table++)
        if (table->letter == letter) return table;
    return NULL;
}

bool option_apply(const Option *option, void *target, const char *value, Error *error) {
    if (value && option->value == VALUE_NONE) return FAIL(error, "--%s takes no value", option->name);
    if (value ? !*value : option->value == VALUE_REQUIRED)
        return FAIL(error, "--%s needs a value: %s", option->name, option->placeholder);
    Error cause;
    return option->set(target, value, &cause) ||
           FAIL(error, "--%s%s%s: %s", option->name, value ? " " : "", value ? value : "", cause.message);
}

void option_append_help(const Option *table, Buffer *text) {
    for (const Option *option = table; !option_ends_table(option); option++) {
        if (!option->name) {
            buffer_printf(text, "\n%s\n", option->help);
            continue;
        }
        size_t start = text->size;
        if (option->letter)
            buffer_printf(text, "  -%c, --%s", option->letter, option->name);
        else
            buffer_printf(text, "      --%s", option->name);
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
