#include "toolchain/cc/options.h"

#include <stdio.h>
#include <string.h>

#include "isa/isa.h"
#include "support/text.h"

typedef struct Arguments {
    char **next, **end;
    const char *current;
} Arguments;

static bool begins_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

// Whether the text begins with one of the words, which a space ends; with `whole`, whether it is one.
static size_t match(const char *text, const char *words, bool whole) {
    for (size_t length; *words; words += length + 1) {
        length = strcspn(words, " ");
        if (strncmp(text, words, length) == 0 && (!whole || !text[length])) return length;
    }
    return 0;
}

// The value that follows an option's name, in the same argument or the next.
static bool take_value(Arguments *arguments, size_t name_length, const char **value, Error *error) {
    *value = arguments->current + name_length;
    if (**value) return true;
    if (arguments->next == arguments->end) return FAIL(error, "%s needs a value", arguments->current);
    *value = *arguments->next++;
    return true;
}

static bool pass_with_value(Arguments *arguments, size_t name_length, Words *flags, Error *error) {
    const char *value;
    if (!take_value(arguments, name_length, &value, error)) return false;
    words_add(flags, arguments->current);
    if (!arguments->current[name_length]) words_add(flags, value);
    return true;
}

static bool parse_stack_size(Arguments *arguments, size_t name_length, CcOptions *options, Error *error) {
    const char *value;
    if (!take_value(arguments, name_length, &value, error)) return false;
    char digits[32];
    size_t length = (size_t)snprintf(digits, sizeof digits, "%s", value);
    bool in_kibibytes = length && length < sizeof digits && strchr("kK", digits[length - 1]);
    if (in_kibibytes) digits[length - 1] = '\0';
    uint64_t number, unit = in_kibibytes ? 1024 : 1;
    if (length >= sizeof digits || !text_to_number(digits, 4 * ROM_START / unit, &number) || !number)
        return FAIL(error, "--stack-size takes 1 to %d bytes, such as 2048 or 2K, not '%.40s'", 4 * ROM_START,
                    value);
    options->stack_bytes = (uint32_t)(number * unit);
    return true;
}

static bool parse_switch(const char *option, CcOptions *options) {
    static const struct {
        const char *names;
        CcGoal goal;
    } goals[] = {{"-S ", GOAL_ASSEMBLY},
                 {"-c ", GOAL_OBJECTS},
                 {"-E -M -MM ", GOAL_PREPROCESSED},
                 {"-h --help ", GOAL_HELP},
                 {"--version ", GOAL_VERSION}};
    for (size_t i = 0; i < COUNT_OF(goals); i++) {
        if (!match(option, goals[i].names, true)) continue;
        if (goals[i].goal > options->goal) options->goal = goals[i].goal; // the earliest stage wins
        if (option[1] == 'M') words_add(&options->compiler_flags, option);
        return true;
    }
    options->shows_commands |= !strcmp(option, "-v");
    options->shows_sizes |= !strcmp(option, "--sizes");
    return match(option, "-v --sizes -lm -lc -static -pipe ", true);
}

static bool parse_option(Arguments *arguments, CcOptions *options, Error *error) {
    const char *option = arguments->current;
    size_t length;
    if (parse_switch(option, options)) return true;
    if ((length = match(option, "--stack-size= ", false)) || (length = match(option, "--stack-size ", true)))
        return parse_stack_size(arguments, length, options, error);
    if ((length = match(option, "--output= -o ", false)) || (length = match(option, "--output ", true)))
        return take_value(arguments, length, &options->output, error);
    if ((length = match(option, "-L -l ", false)))
        return pass_with_value(arguments, length, &options->linker_flags, error);
    if (begins_with(option, "-Wl,"))
        return FAIL(error, "%.80s: the linker takes no options; the stack has --stack-size", option);

    options->writes_dependencies |= match(option, "-MD -MMD ", true) != 0;
    options->names_dependency_file |= begins_with(option, "-MF");
    options->names_dependency_target |= match(option, "-MT -MQ ", false) != 0;
    if (begins_with(option, "-O")) options->compact = !strcmp(option, "-Oz");
    if ((length = match(option, "-I -D -U -include -isystem -iquote -MF -MT -MQ -Xclang ", false)))
        return pass_with_value(arguments, length, &options->compiler_flags, error);
    if (!match(option, "-O -g -W -f -std= --std= -pedantic ", false) &&
        !match(option, "-w -ansi -MD -MMD -MP -P -dM ", true))
        return FAIL(error, "unknown option '%.80s'", option);
    words_add(&options->compiler_flags, option);
    return true;
}

bool cc_options_parse(int count, char **arguments, CcOptions *options, Error *error) {
    *options = (CcOptions){0};
    bool only_files = false;
    for (Arguments rest = {arguments, arguments + count, NULL}; rest.next < rest.end;) {
        rest.current = *rest.next++;
        if (only_files || rest.current[0] != '-' || !rest.current[1])
            words_add(&options->inputs, rest.current);
        else if (!strcmp(rest.current, "--"))
            only_files = true;
        else if (!parse_option(&rest, options, error))
            return false;
    }
    if (options->inputs.failed || options->compiler_flags.failed || options->linker_flags.failed)
        return FAIL(error, "out of memory");
    if (options->goal >= GOAL_HELP) return true;
    if (!words_count(&options->inputs)) return FAIL(error, "no input files");
    if (options->goal >= GOAL_OBJECTS && options->output && words_count(&options->inputs) > 1)
        return FAIL(error, "with -c or -E, -o names the output for one input only");
    return true;
}

void cc_options_free(CcOptions *options) {
    buffer_free(&options->inputs);
    buffer_free(&options->compiler_flags);
    buffer_free(&options->linker_flags);
}
