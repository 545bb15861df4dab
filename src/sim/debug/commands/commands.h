// The debugger's commands. Each takes the rest of its line, without outer blanks, and appends its answer to
// the session's text.
#ifndef SIM_DEBUG_COMMANDS_COMMANDS_H
#define SIM_DEBUG_COMMANDS_COMMANDS_H

#include "sim/debug/session.h"
#include "support/intern.h"

typedef bool CommandFunction(Debugger *debugger, const char *arguments, Error *error);

// table.c

// Obeys a line that is not empty, and tells whether an empty line should repeat it.
bool commands_execute(Debugger *debugger, const char *line, bool *repeats, Error *error);

// As a prompt's Completer.
size_t commands_complete(const Debugger *debugger, const char *line, InternTable *words);

// run.c
CommandFunction command_continue, command_step, command_next, command_stepi, command_nexti, command_finish,
    command_advance, command_run, command_start, command_reverse_continue, command_reverse_step,
    command_reverse_next, command_reverse_stepi, command_reverse_nexti, command_reverse_finish, command_goto,
    info_history;

// After a move: why and where it has stopped, and the displays.
void show_stop(Debugger *debugger, bool instruction);

// break.c
CommandFunction command_break, command_tbreak, command_watch, command_catch, command_condition,
    command_ignore, command_delete, command_enable, command_disable, info_breakpoints;

// A temporary breakpoint, for the selected thread or for any. Gives its number, or 0.
unsigned set_passing_breakpoint(Debugger *debugger, const char *place, bool one_thread, Error *error);

// thread.c
CommandFunction command_thread, command_backtrace, command_frame, command_up, command_down, info_threads;

// Selects it and shows where it is.
void select_thread(Debugger *debugger, ThreadId id);

// Gives the command to each thread that `find` yields, as session_find_thread does.
typedef bool ThreadFinder(const Debugger *debugger, ThreadId *id, uint32_t end);
bool apply_to_threads(Debugger *debugger, ThreadFinder *find, const char *command, Error *error);

// rank.c
CommandFunction command_rank, info_ranks;

// code.c
CommandFunction command_list, command_disassemble;

void show_instructions(Debugger *debugger, const View *view, uint32_t first, uint32_t end);

// variable.c
CommandFunction command_print, command_set, command_ptype, command_whatis, command_display, command_undisplay,
    info_locals, info_args, info_variables;

// False if there are none.
bool show_variables(Debugger *debugger, const View *view, VariableSet set, const char *indent);
void show_displays(Debugger *debugger);

// data.c
CommandFunction command_examine, info_registers, info_stack;

// [/COUNT FORMAT], with one of the letters in `formats`. What is not given stays; without `count`, none is
// read.
bool parse_format(const char **text, const char *formats, uint32_t *count, char *format, Error *error);

// switch.c
CommandFunction info_ports, info_paths, info_links, info_routes, info_counters;

#endif
