#include "toolchain/cc/options.h"

#include <stdio.h>
#include <stdlib.h>

#include "isa/isa.h"
#include "support/option.h"
#include "support/text.h"

typedef struct Parsing {
    CcOptions *options;
    Argument argument;
} Parsing;

// Whether the first `length` characters are one of the words, each of which a space ends.
static bool is_listed(const char *text, size_t length, const char *words) {
    for (; *words; words += strcspn(words, " ") + 1)
        if (strcspn(words, " ") == length && !strncmp(text, words, length)) return true;
    return false;
}

static void pass_on(const Parsing *parsing, Words *flags) {
    words_add(flags, parsing->argument.word);
    if (parsing->argument.is_split) words_add(flags, parsing->argument.value);
}

// The earliest stage wins.
static void set_goal(CcOptions *options, CcGoal goal) {
    if (goal > options->goal) options->goal = goal;
}

static bool set_stack_size(CcOptions *options, const char *value, Error *error) {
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

// Clang's own -Og loses most variables on this target.
static void set_level(CcOptions *options, const char *word) {
    const char *level = word + 2;
    options->is_unoptimised = is_listed(level, strlen(level), "0 g ");
    options->preference = *level == 'z'                                    ? FOR_SIZE
                          : is_listed(level, strlen(level), "2 3 4 fast ") ? FOR_SPEED
                                                                           : FOR_BALANCE;
    words_add(&options->compiler_flags, options->is_unoptimised ? "-O0" : word);
}

// The checked heap is the library's. Clang has the other sanitizers.
static void set_sanitizers(CcOptions *options, const char *list) {
    static const char own_lines[] = "-enable-tail-merge=false"; // or several faults would share one
    if (!words_has(&options->compiler_flags, own_lines))
        WORDS_ADD(&options->compiler_flags, "-mllvm", own_lines);
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        bool is_heap = is_listed(list, length, "heap address ");
        char *flag = NULL;
        options->checks_heap |= is_heap;
        if (is_listed(list, length, "address ")) words_add(&options->compiler_flags, "-fsanitize=bounds");
        if (is_heap) continue;
        if (!buffer_reserve(&options->owned, sizeof flag) ||
            asprintf(&flag, "-fsanitize=%.*s", (int)length, list) < 0) {
            options->compiler_flags.failed = true;
            return;
        }
        words_add(&options->owned, flag);
        words_add(&options->compiler_flags, flag);
    }
}

// Makefiles pass these by habit, and they mean nothing for an image.
static bool check_linker_option(const char *option, Error *error) {
    return is_listed(
               option, strcspn(option, ",="),
               "--as-needed --no-as-needed --gc-sections --start-group --end-group --no-undefined -O1 -O2 "
               "-rpath --rpath -s -z --enable-new-dtags -Bstatic -Bdynamic --export-dynamic ") ||
           FAIL(error, "-Wl,%.80s: the linker takes no options; the stack has --stack-size", option);
}

// clang-format off
#define PLAIN(name) {name, 0, VALUE_NONE, NULL, NULL, NULL}
#define JOINED(name) {name, 0, VALUE_OPTIONAL, NULL, NULL, NULL}
#define VALUED(name) {name, 0, VALUE_REQUIRED, NULL, NULL, NULL}

static const Option for_clang[] = {
    VALUED("-I"), VALUED("-D"), VALUED("-U"), VALUED("-include"), VALUED("-imacros"), VALUED("-isystem"),
    VALUED("-iquote"), VALUED("-idirafter"), VALUED("-Xclang"), VALUED("-Xpreprocessor"),
    JOINED("-g"), JOINED("-W"), JOINED("-f"), JOINED("-std="), VALUED("std"), JOINED("-pedantic"),
    PLAIN("-w"), PLAIN("-ansi"), PLAIN("-trigraphs"), PLAIN("-undef"), PLAIN("-MP"), PLAIN("-MG"), PLAIN("-P"),
    PLAIN("-C"), PLAIN("-CC"), PLAIN("-H"), PLAIN("-dM"), PLAIN("-dD"), {0}};

// What they ask for is always so, or has no meaning on this machine.
static const Option ignored[] = {
    PLAIN("-static"), PLAIN("-pipe"), PLAIN("-pthread"), PLAIN("-s"), PLAIN("-rdynamic"), PLAIN("-pie"),
    PLAIN("-no-pie"), PLAIN("-fPIC"), PLAIN("-fpic"), PLAIN("-fPIE"), PLAIN("-fpie"), JOINED("-flto"),
    PLAIN("-fcommon"), PLAIN("-m32"), JOINED("-march="), JOINED("-mtune="), VALUED("param"), {0}};

#define OWN_OPTIONS(X) \
    X(OUTPUT, VALUED("-o")) X(LONG_OUTPUT, VALUED("output")) X(STACK_SIZE, VALUED("stack-size")) \
    X(SIZES, PLAIN("sizes")) X(VERBOSE, PLAIN("-v")) X(ASSEMBLY, PLAIN("-S")) X(OBJECTS, PLAIN("-c")) \
    X(PREPROCESS, PLAIN("-E")) X(RULE, PLAIN("-M")) X(USER_RULE, PLAIN("-MM")) X(CHECK, PLAIN("-fsyntax-only")) \
    X(HELP, PLAIN("-h")) X(LONG_HELP, PLAIN("help")) X(VERSION, PLAIN("version")) \
    X(DUMP_VERSION, PLAIN("-dumpversion")) X(LEVEL, JOINED("-O")) X(SANITIZE, VALUED("-fsanitize=")) \
    X(LANGUAGE, VALUED("-x")) X(LIBRARY, VALUED("-l")) X(DIRECTORY, VALUED("-L")) X(LINKER, VALUED("-Wl,")) \
    X(SIDE_RULE, PLAIN("-MD")) X(SIDE_USER_RULE, PLAIN("-MMD")) X(RULE_FILE, VALUED("-MF")) \
    X(TARGET, VALUED("-MT")) X(QUOTED_TARGET, VALUED("-MQ"))

#define X(name, ...) OPTION_##name,
typedef enum OwnOption { OWN_OPTIONS(X) } OwnOption;
#undef X
#define X(name, ...) __VA_ARGS__,
static const Option own[] = {OWN_OPTIONS(X) {0}};
#undef X
// clang-format on

static void note_dependency_option(CcOptions *options, OwnOption option) {
    if (option == OPTION_RULE || option == OPTION_USER_RULE) set_goal(options, GOAL_PREPROCESSED);
    options->writes_dependencies |= option == OPTION_SIDE_RULE || option == OPTION_SIDE_USER_RULE;
    options->names_dependency_file |= option == OPTION_RULE_FILE;
    options->names_dependency_target |= option == OPTION_TARGET || option == OPTION_QUOTED_TARGET;
}

static bool apply_own(const Parsing *parsing, OwnOption option, Error *error) {
    CcOptions *options = parsing->options;
    const char *value = parsing->argument.value;
    switch (option) {
    case OPTION_OUTPUT:
    case OPTION_LONG_OUTPUT: options->output = value; break;
    case OPTION_STACK_SIZE: return set_stack_size(options, value, error);
    case OPTION_SIZES: options->shows_sizes = true; break;
    case OPTION_VERBOSE: options->shows_commands = true; break;
    case OPTION_ASSEMBLY: set_goal(options, GOAL_ASSEMBLY); break;
    case OPTION_OBJECTS: set_goal(options, GOAL_OBJECTS); break;
    case OPTION_CHECK: set_goal(options, GOAL_CHECK); break;
    case OPTION_PREPROCESS: set_goal(options, GOAL_PREPROCESSED); break;
    case OPTION_HELP:
    case OPTION_LONG_HELP: set_goal(options, GOAL_HELP); break;
    case OPTION_VERSION: set_goal(options, GOAL_VERSION); break;
    case OPTION_DUMP_VERSION: set_goal(options, GOAL_BARE_VERSION); break;
    case OPTION_LEVEL: set_level(options, parsing->argument.word); break;
    case OPTION_SANITIZE: set_sanitizers(options, value); break;
    case OPTION_LANGUAGE:
        options->takes_any_source |= !strcmp(value, "c");
        return is_listed(value, strlen(value), "c none ") ||
               FAIL(error, "-x %.40s: the only language is c", value);
    case OPTION_LINKER: return check_linker_option(value, error);
    case OPTION_LIBRARY: // these are all parts of the one library
        if (is_listed(value, strlen(value), "c m mpi mpich pthread rt dl gcc atomic ")) break;
        // fall through
    case OPTION_DIRECTORY: pass_on(parsing, &options->linker_flags); break;
    default: note_dependency_option(options, option); pass_on(parsing, &options->compiler_flags);
    }
    return true;
}

static bool check_options(CcOptions *options, Error *error) {
    if (options->inputs.failed || options->compiler_flags.failed || options->linker_flags.failed)
        return FAIL(error, "out of memory");
    if (options->shows_commands && !words_count(&options->inputs)) set_goal(options, GOAL_VERSION);
    if (options->goal >= GOAL_HELP) return true;
    if (!words_count(&options->inputs)) return FAIL(error, "no input files");
    if (options->goal >= GOAL_OBJECTS && options->goal != GOAL_CHECK && options->output &&
        words_count(&options->inputs) > 1)
        return FAIL(error, "with -c or -E, -o names the output for one input only");
    return true;
}

bool cc_options_parse(char **arguments, CcOptions *options, Error *error) {
    *options = (CcOptions){0};
    OptionParser parser = {.next = arguments, .tables = {own, ignored, for_clang}};
    Parsing parsing = {.options = options};
    ParseResult result;
    while ((result = option_next(&parser, &parsing.argument, error)) == PARSE_FOUND) {
        const Option *option = parsing.argument.option;
        if (!option)
            words_add(&options->inputs, parsing.argument.value);
        else if (option_is_in(for_clang, option))
            pass_on(&parsing, &options->compiler_flags);
        else if (option_is_in(own, option) && !apply_own(&parsing, (OwnOption)(option - own), error))
            return false;
    }
    if (result == PARSE_FAILED && strstr(error->message, "unknown option") == error->message)
        return FAIL(error, "unknown option '%.80s'", parser.word);
    return result == PARSE_END && check_options(options, error);
}

void cc_options_free(CcOptions *options) {
    for (size_t i = 0; i < words_count(&options->owned); i++) free((char *)words_at(&options->owned, i));
    buffer_free(&options->owned);
    buffer_free(&options->inputs);
    buffer_free(&options->compiler_flags);
    buffer_free(&options->linker_flags);
}
