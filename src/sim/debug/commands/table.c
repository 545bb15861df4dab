// The names of the commands, their help and their completion.
#include <ctype.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/run/run_control.h"
#include "support/os/file.h"

static CommandFunction command_help, command_info, command_quit;

typedef struct Command {
    const char *name;    // NULL for a heading, which stands in `help`
    const char *aliases; // separated by blanks
    CommandFunction *run;
    bool repeats;
    const char *usage, *help, *more;
} Command;

#define PLACES \
    "A PLACE is [FILE:]FUNCTION, [FILE:]LINE, LABEL[+OFFSET], or an ip as 0xADDRESS or *EXPRESSION.\n"
#define OPTIONS \
    "'thread THREAD' or 'rank RANK' limits it to that one, and 'if EXPRESSION' to when that is true.\n"
#define THREAD_IDS \
    "A THREAD is UNIT.THREAD, or in a network PROCESSOR.UNIT.THREAD. Parts left out stay as they are.\n"
#define EXPRESSIONS                                                                                       \
    "An EXPRESSION is C, over the variables of the selected frame. It may also have labels, assembly "    \
    "variables,\n"                                                                                        \
    "$tick and the registers $ip $sp $lc0 $lc1 $ld0 $ld1 $exc $cp $dp $cycles. $sp[0] is the top of the " \
    "stack.\n"
#define FORMATS \
    "A FORMAT is x (hex), d (decimal), u (unsigned), o (octal), t (binary), c (character) or f (float).\n"
#define OTHERS_RUN "All other threads run meanwhile, as they would without the debugger.\n"

static const Command topics[] = {
    {"args", "", info_args, false, "", "the parameters of the selected frame", NULL},
    {"breakpoints", "b watchpoints", info_breakpoints, false, "", "breakpoints, watchpoints and catchpoints",
     NULL},
    {"counters", "", info_counters, false, "", "the counters of --stats at this tick", NULL},
    {"history", "record", info_history, false, "", "how far back and forth the record goes, and its size",
     NULL},
    {"links", "", info_links, false, "[PROCESSOR|all]", "peers, credits and the tokens on each link", NULL},
    {"locals", "", info_locals, false, "", "the local variables of the selected frame", NULL},
    {"paths", "", info_paths, false, "[PROCESSOR|all]", "who holds each port, link and line, and who waits",
     NULL},
    {"ports", "", info_ports, false, "[PORT]", "the thread's destinations, buffers and events", NULL},
    {"ranks", "", info_ranks, false, "[print EXPRESSION]",
     "MPI ranks, grouped by where they stand or by a value",
     "Each rank evaluates it in its frame of the selected function, or else in the first that knows its "
     "names.\n"},
    {"registers", "r all-registers", info_registers, false, "[NAME]", "the thread's registers", NULL},
    {"routes", "", info_routes, false, "[PROCESSOR|all]", "the processor's id and routing table", NULL},
    {"stack", "", info_stack, false, "[COUNT]", "the words on the thread's stack, from the top", NULL},
    {"threads", "", info_threads, false, "[all] [PROCESSOR]", "where each thread is, and what it waits for",
     "'all' adds the library's own.\n"},
    {"variables", "globals", info_variables, false, "", "C's globals, or the thread's assembly variables",
     NULL},
    {0},
};

static const Command commands[] = {
    {.help = "Running:"},
    {"continue", "c cont fg", command_continue, true, "", "run until there is a reason to stop", NULL},
    {"step", "s", command_step, true, "[COUNT]", "run the thread to its next source line", OTHERS_RUN},
    {"next", "n", command_next, true, "[COUNT]", "the same, but over calls", OTHERS_RUN},
    {"stepi", "si", command_stepi, true, "[COUNT]", "let the thread complete one instruction", OTHERS_RUN},
    {"nexti", "ni", command_nexti, true, "[COUNT]", "the same, but over calls", OTHERS_RUN},
    {"finish", "fin", command_finish, true, "", "run until the selected frame returns", OTHERS_RUN},
    {"advance", "a u until", command_advance, false, "PLACE", "run until the thread reaches a place", PLACES},
    {"run", "r", command_run, false, "", "go back to the beginning, and continue", NULL},
    {"start", "", command_start, false, "", "the same, and stop at main", NULL},
    {.help = "Going back:"},
    {"reverse-continue", "rc", command_reverse_continue, true, "", "go back to the last reason to stop",
     NULL},
    {"reverse-step", "rs", command_reverse_step, true, "[COUNT]", "go back to the thread's last source line",
     NULL},
    {"reverse-next", "rn", command_reverse_next, true, "[COUNT]", "the same, but over calls", NULL},
    {"reverse-stepi", "rsi", command_reverse_stepi, true, "[COUNT]", "undo the thread's last instruction",
     NULL},
    {"reverse-nexti", "rni", command_reverse_nexti, true, "[COUNT]", "the same, but over calls", NULL},
    {"reverse-finish", "", command_reverse_finish, true, "", "go back to the call of the selected frame",
     NULL},
    {"goto", "", command_goto, true, "TICK", "stand before a tick, past or future",
     "Also +TICKS, -TICKS, 'start' (of the program) and 'end' (the furthest tick that has run).\n"
     "Breakpoints do not stop it.\n"},
    {.help = "Stopping:"},
    {"break", "b br", command_break, false, "[PLACE]", "stop when a thread reaches a place",
     PLACES OPTIONS THREAD_IDS},
    {"tbreak", "", command_tbreak, false, "[PLACE]", "the same, only once", PLACES OPTIONS},
    {"watch", "", command_watch, false, "[-l] EXPRESSION", "stop when its value changes",
     "With -l, it keeps to the memory that the expression names now. In assembly, it watches one word:\n"
     "a variable, *ADDRESS or $sp[N].\n" OPTIONS},
    {"catch", "", command_catch, false, "message [PORT]", "stop when a message arrives at a port",
     "A PORT is 0 to 31, of any thread, or a global port number.\n"
     "'catch discard' stops when a switch discards a message.\n" OPTIONS},
    {"condition", "", command_condition, false, "N [EXPRESSION]", "set or remove the condition of point N",
     NULL},
    {"ignore", "", command_ignore, false, "N COUNT", "pass point N so many times", NULL},
    {"delete", "d", command_delete, false, "[N...]", "delete these points, or all", NULL},
    {"disable", "dis", command_disable, false, "[N...]", "switch them off", NULL},
    {"enable", "", command_enable, false, "[N...]", "switch them on again", NULL},
    {.help = "Looking and changing:"},
    {"thread", "t thr", command_thread, false, "[THREAD]", "select a thread, or show where it is",
     THREAD_IDS "'thread apply all COMMAND' gives the command to each thread in turn.\n"},
    {"rank", "", command_rank, false, "[RANK]", "select a rank of an MPI program",
     "'rank apply all COMMAND' gives the command to each rank in turn.\n"},
    {"backtrace", "bt where wh", command_backtrace, false, "[all] [full] [COUNT]", "the calls that led here",
     "'all' adds start-up code and the library's insides, and 'full' the local variables.\n"},
    {"frame", "f", command_frame, false, "[N]", "select one of them", NULL},
    {"up", "", command_up, true, "[COUNT]", "select its caller", NULL},
    {"down", "", command_down, true, "[COUNT]", "select what it called", NULL},
    {"list", "l", command_list, true, "[PLACE[,LINE]]", "show source",
     PLACES "Again, it goes on; 'list -' goes back.\n"},
    {"disassemble", "", command_disassemble, false, "[IP[,END]]",
     "show the instructions of a function or range", "IP may be a label, and END may be +COUNT.\n"},
    {"print", "p", command_print, false, "[/FORMAT] EXPRESSION", "show a value", EXPRESSIONS FORMATS},
    {"ptype", "", command_ptype, false, "EXPRESSION|TYPE", "show a C type in full", NULL},
    {"whatis", "", command_whatis, false, "EXPRESSION|TYPE", "show its name only", NULL},
    {"x", "", command_examine, true, "[/COUNT FORMAT] ADDRESS", "show memory, as in x/8d $sp",
     FORMATS "Here it may also be s (string) or i (instructions).\n" EXPRESSIONS},
    {"set", "", command_set, false, "WHAT = EXPRESSION", "change a register, a variable or a word of memory",
     "In the past, this discards the ticks that followed.\n"
     "'set internals on' shows start-up code, the library's insides and its threads.\n" EXPRESSIONS},
    {"display", "", command_display, false, "[/FORMAT] EXPRESSION", "print this at every stop", EXPRESSIONS},
    {"undisplay", "", command_undisplay, false, "[N]", "no longer", NULL},
    {"info", "i show", command_info, false, "TOPIC", "show one of the following; the word info is optional",
     NULL},
    {.help = "Other:"},
    {"help", "h ?", command_help, false, "[COMMAND]", "show this list, or more about a command", NULL},
    {"quit", "q exit", command_quit, false, "", "end the run", NULL},
    {0},
};

static bool is_called(const Command *command, const char *word, size_t length) {
    if (strlen(command->name) == length && strncasecmp(command->name, word, length) == 0) return true;
    for (const char *alias = command->aliases; *alias; alias = skip_blanks(alias + word_length(alias)))
        if (word_length(alias) == length && strncasecmp(alias, word, length) == 0) return true;
    return false;
}

// Takes a whole name, an alias, or the beginning of only one name. Topics can be named as commands too.
static const Command *take_command(const char **text, bool only_topics, Error *error) {
    const char *word = *text;
    size_t length = *word == '?';
    while (isalpha((uint8_t)word[length]) ||
           (length && word[length] == '-' && isalpha((uint8_t)word[length + 1])))
        length++;
    *text = skip_blanks(word + length);
    const Command *const tables[] = {commands, topics}, *found = NULL;
    Buffer matches = {0};
    unsigned count = 0;
    for (size_t i = only_topics; length && i < COUNT_OF(tables); i++) {
        bool may_abbreviate = count != 1;
        for (const Command *command = tables[i]; command->help; command++) {
            if (command->name && is_called(command, word, length)) {
                buffer_free(&matches);
                return command;
            }
            if (!may_abbreviate || !command->name || strncasecmp(command->name, word, length) != 0) continue;
            buffer_printf(&matches, "%s%s", count++ ? ", " : "", command->name);
            found = command;
        }
    }
    if (count > 1) error_format(error, "'%.*s' could be %s", (int)length, word, buffer_text(&matches));
    if (!count)
        error_format(error, "there is no %s '%.*s'; '%s' lists them", only_topics ? "topic" : "command",
                     (int)word_length(word), word, only_topics ? "info" : "help");
    buffer_free(&matches);
    return count == 1 ? found : NULL;
}

bool commands_execute(Debugger *debugger, const char *line, bool *repeats, Error *error) {
    const Command *command = take_command(&line, false, error);
    *repeats = command && command->repeats;
    if (command && command->run != command_quit && session_network(debugger)->run.state == NETWORK_HALTED)
        run_last_ticks_slowly(debugger);
    return command && command->run(debugger, line, error);
}

static void show_summary(Debugger *debugger, const char *indent, const Command *command) {
    enum { USAGE_WIDTH = 34 };
    size_t before = debugger->text.size, alias = word_length(command->aliases);
    SAY(debugger, "%s%s", indent, command->name);
    if (alias && alias < 4) SAY(debugger, ", %.*s", (int)alias, command->aliases);
    SAY(debugger, " %s", command->usage);
    SAY(debugger, "%*s %s\n", USAGE_WIDTH - (int)earlier(debugger->text.size - before, USAGE_WIDTH), "",
        command->help);
}

static void show_topics(Debugger *debugger) {
    for (const Command *topic = topics; topic->help; topic++)
        SAY(debugger, "    %-11s %-18s %s\n", topic->name, topic->usage, topic->help);
}

static bool command_info(Debugger *debugger, const char *arguments, Error *error) {
    if (!*arguments) {
        show_topics(debugger);
        return true;
    }
    const Command *topic = take_command(&arguments, true, error);
    return topic && topic->run(debugger, arguments, error);
}

static bool command_help(Debugger *debugger, const char *arguments, Error *error) {
    const Command *only = *arguments ? take_command(&arguments, false, error) : commands;
    if (!only) return false;
    for (const Command *command = only; command->help && (command == only || only == commands); command++) {
        if (command->name)
            show_summary(debugger, only == commands ? "  " : "", command);
        else
            SAY(debugger, "%s\n", command->help);
        if (command->run == command_info) show_topics(debugger);
    }
    if (only == commands)
        SAY(debugger, "Names may be shortened. Tab completes, and an empty line repeats a step.\n");
    if (only->more) SAY(debugger, "%s", only->more);
    return true;
}

static bool command_quit(Debugger *debugger, const char *arguments, Error *error) {
    debugger->quitting = !*arguments;
    return expect_end(arguments, error);
}

// Completion

typedef struct Offer {
    const char *typed;
    InternTable *words;
} Offer;

static void offer(const Offer *to, const char *before, const char *name, const char *after) {
    Buffer word = {0};
    buffer_printf(&word, "%s%s%s", before, name, after);
    if (strncmp(buffer_text(&word), to->typed, strlen(to->typed)) == 0)
        intern_add(to->words, word.data, word.size);
    buffer_free(&word);
}

static void offer_commands(const Offer *to, const Command *table) {
    for (; table->help; table++)
        if (table->name) offer(to, "", table->name, "");
}

static void offer_names(const Offer *to, const Assembly *program, bool places) {
    for (size_t i = 0; i < symbols_label_count(program->symbols); i++) {
        Label label = symbols_label(program->symbols, i);
        if (label.local ? strchr(to->typed, '.') != NULL : *label.name != '$' || *to->typed == '$')
            offer(to, "", label.name, "");
    }
    for (size_t i = 0; !places && i < symbols_variable_count(program->symbols); i++)
        offer(to, "", symbols_variable(program->symbols, i).name, "");
    const char *last = NULL;
    for (uint32_t address = 0; places && address < 4 * program->image.count; address++) {
        const char *file = symbols_place(program->symbols, address).file;
        if (!file || file == last) continue;
        last = file;
        offer(to, "", file_base_name(file), ":");
    }
}

static void offer_variables(const Offer *to, const Debugger *debugger) {
    View view = session_view(debugger, debugger->thread);
    Buffer names = {0};
    variables_complete(&view, to->typed, &names);
    for (size_t i = 0; i < BUFFER_COUNT(&names, const char *); i++)
        offer(to, "", ((const char **)names.data)[i], "");
    buffer_free(&names);
}

static void offer_arguments(const Offer *to, const Debugger *debugger, CommandFunction *run) {
    if (run == command_catch) {
        offer(to, "", "message", "");
        offer(to, "", "discard", "");
        return;
    }
    bool places =
        run == command_break || run == command_tbreak || run == command_advance || run == command_list;
    if (!places) offer_variables(to, debugger);
    for (Register which = 0; !places && which <= REGISTERS; which++)
        offer(to, "$", which < REGISTERS ? register_name(which) : "tick", "");
    for (size_t i = 0; i < symbolizer_count(session_symbolizer(debugger)); i++)
        offer_names(to, symbolizer_program(session_symbolizer(debugger), i), places);
}

size_t commands_complete(const Debugger *debugger, const char *line, InternTable *words) {
    Error error;
    line = skip_blanks(line);
    bool is_first_word = !line[word_length(line)];
    const char *typed = line + strlen(line);
    while (typed > line && (is_first_word || name_length(typed - 1))) typed--;
    const Command *command = is_first_word ? NULL : take_command(&line, false, &error);
    if (command && command->run == command_help) typed = line;
    Offer to = {typed, words};
    if (is_first_word || (command && command->run == command_help)) {
        offer_commands(&to, commands);
        if (!intern_count(words)) offer_commands(&to, topics);
    } else if (command && command->run == command_info) {
        offer_commands(&to, topics);
    } else if (command) {
        offer_arguments(&to, debugger, command->run);
    }
    return strlen(typed);
}
