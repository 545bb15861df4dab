#include "sim/cli/noprun_options.h"

#include <ctype.h>
#include <string.h>

#include "sim/host/program_file.h"
#include "sim/host/simulation.h"

static const Option own_options[] = {
    {"ranks", 'n', VALUE_REQUIRED, "N", NULL, "boot a rank on each of N processors"},
    {"np", 0, VALUE_REQUIRED, "N", NULL, NULL},
    {"-np", 0, VALUE_REQUIRED, "N", NULL, NULL},
    {0},
};

// Those of nopcc's that are passed on as they are typed.
static const Option compiler_options[] = {
    {.name = "-D", .value = VALUE_REQUIRED},
    {.name = "-U", .value = VALUE_REQUIRED},
    {.name = "-I", .value = VALUE_REQUIRED},
    {.name = "-L", .value = VALUE_REQUIRED},
    {.name = "-include", .value = VALUE_REQUIRED},
    {.name = "-isystem", .value = VALUE_REQUIRED},
    {.name = "-iquote", .value = VALUE_REQUIRED},
    {.name = "-O", .value = VALUE_OPTIONAL},
    {.name = "-W", .value = VALUE_OPTIONAL},
    {.name = "-g", .value = VALUE_OPTIONAL},
    {.name = "-std", .value = VALUE_OPTIONAL},
    {.name = "-pedantic", .value = VALUE_OPTIONAL},
    {.name = "-w"},
    {.name = "-ansi"},
    {.name = "-pthread"},
    {.name = "stack-size", .value = VALUE_REQUIRED},
    {0},
};

typedef struct Translator {
    OptionParser parser;
    SimOptions options; // so that mistakes are reported in noprun's name, and the shape is known
    uint64_t ranks;     // 0 without -n
    Buffer *text;       // the words, each with its terminator
} Translator;

static void add(Translator *translator, const char *name, const char *value) {
    buffer_printf(translator->text, "--%s%s%s%c", name, value ? "=" : "", value ? value : "", '\0');
}

// nopsim has -f FILE and -lMASK. With a letter joined to them, they are the compiler's: -fwrapv, -lm.
static bool take_joined_compiler_option(Translator *translator) {
    const char *word = *translator->parser.next;
    if (!word || translator->parser.letters || translator->parser.after_dashes || word[0] != '-' ||
        (word[1] != 'f' && word[1] != 'l') || !isalpha((unsigned char)word[2]))
        return false;
    add(translator, "cc", *translator->parser.next++);
    return true;
}

static bool take_option(Translator *translator, Argument argument, Error *error) {
    if (option_is_in(own_options, argument.option)) {
        Error cause;
        return option_number(argument.value, 1, MAX_PROCESSORS, &translator->ranks, &cause) ||
               FAIL(error, "-n %.80s: %s", argument.value, cause.message);
    }
    if (option_is_in(compiler_options, argument.option)) {
        add(translator, "cc", argument.word);
        if (argument.is_split) add(translator, "cc", argument.value);
        return true;
    }
    if (strcmp(argument.option->name, "init") == 0)
        return FAIL(error, "give the program after the options, without --init");
    add(translator, argument.option->name, argument.value);
    return sim_options_apply(&translator->options, argument, error);
}

// Reads up to the first operand. `*program` is NULL if there is none.
static bool take_options(Translator *translator, const char **program, Error *error) {
    for (Argument argument;;) {
        if (take_joined_compiler_option(translator)) continue;
        ParseResult result = option_next(&translator->parser, &argument, error);
        *program = result == PARSE_FOUND ? argument.value : NULL;
        if (result != PARSE_FOUND || !argument.option) return result != PARSE_FAILED;
        if (!take_option(translator, argument, error)) return false;
    }
}

static void take_program(Translator *translator, const char *program) {
    char **rest = translator->parser.next;
    add(translator, "init", program);
    while (program_file_is_for_compiler(program) && *rest && program_file_is_for_compiler(*rest) &&
           **rest != '-')
        add(translator, "cc", *rest++);
    if (*rest && strcmp(*rest, "--") == 0) rest++;
    while (*rest) add(translator, "arg", *rest++);
}

// As MPI_Dims_create divides them: as square as can be, with no more columns than rows.
static uint64_t columns_for(uint64_t ranks) {
    uint64_t columns = 1;
    for (uint64_t candidate = 2; candidate * candidate <= ranks; candidate++)
        if (ranks % candidate == 0) columns = candidate;
    return columns;
}

static bool check_size(Settings *settings, uint64_t ranks, Error *error) {
    settings->bare = true; // spares the search for routes
    Topology *topology = simulation_make_topology(settings, error);
    if (!topology) return false;
    uint32_t count = topology_count(topology);
    topology_free(topology);
    return count == ranks ||
           FAIL(error, "-n %u asks for a rank on each of %u processors, but the network has %u",
                (unsigned)ranks, (unsigned)ranks, count);
}

static bool place_ranks(Translator *translator, Error *error) {
    Settings *settings = &translator->options.settings;
    if (settings->boot_is_given && settings->boot != BOOT_PROCESSORS)
        return FAIL(error, "-n boots a rank on every processor; leave out --boot");
    add(translator, "boot", "processors");
    if (settings->shape != SHAPE_ALONE) return check_size(settings, translator->ranks, error);
    unsigned columns = (unsigned)columns_for(translator->ranks);
    buffer_printf(translator->text, "--mesh=%ux%u%c", columns, (unsigned)translator->ranks / columns, '\0');
    return true;
}

static bool index_words(NopsimCommand *command, Error *error) {
    char *text = command->text.data;
    for (size_t at = 0; at < command->text.size; at += strlen(text + at) + 1, command->count++)
        buffer_append(&command->pointers, (void *)&(char *){text + at}, sizeof(char *));
    buffer_append(&command->pointers, (void *)&(char *){NULL}, sizeof(char *));
    command->words = command->pointers.data;
    return !(command->text.failed || command->pointers.failed) || FAIL(error, "out of memory");
}

bool noprun_translate(char **words, NopsimCommand *command, Error *error) {
    *command = (NopsimCommand){0};
    Translator translator = {.parser = sim_options_parser(words, own_options),
                             .options.settings = settings_default(),
                             .text = &command->text};
    option_parser_add(&translator.parser, compiler_options);
    buffer_append(&command->text, "nopsim", sizeof "nopsim");
    const char *program;
    if (!take_options(&translator, &program, error)) return false;
    command->help = translator.options.help;
    command->version = translator.options.version;
    if (command->help || command->version) return true;
    if (!program) return FAIL(error, "no program given");
    take_program(&translator, program);
    return (!translator.ranks || place_ranks(&translator, error)) && index_words(command, error);
}

void nopsim_command_free(NopsimCommand *command) {
    buffer_free(&command->text);
    buffer_free(&command->pointers);
}

void noprun_append_help(Buffer *text) {
    buffer_printf(text,
                  "Usage: noprun [-n N] [OPTION...] PROGRAM [MORE.c...] [--] [ARGUMENT...]\n"
                  "Compiles and runs a C program, assembly source or image. Try: noprun -n 16 hello.c\n\n");
    option_append_help(own_options, text);
    buffer_printf(
        text, "\nThe ranks lie on the squarest mesh, unless a network option gives another shape.\n"
              "-O, -D, -U, -I, -L, -W, -std=, -include, -fNAME, -lNAME and --stack-size go to the compiler,\n"
              "as does any word given with --cc. The other options are nopsim's. More in noprun(1).\n");
    sim_options_append_list(text);
}
