// The debugger's commands. Each takes the rest of its line, without outer blanks, and appends its answer to
// the session's text.
#ifndef SIM_DEBUG_COMMANDS_COMMANDS_H
#define SIM_DEBUG_COMMANDS_COMMANDS_H

#include "sim/debug/session.h"

typedef bool CommandFunction(Debugger *debugger, const char *arguments, Error *error);

// command_table.c

// Obeys a line that is not empty, and tells whether an empty line should repeat it.
bool commands_execute(Debugger *debugger, const char *line, bool *repeats, Error *error);

// A Completer.
size_t commands_complete(void *debugger, const char *line, InternTable *words);

// command_run.c
CommandFunction command_continue, command_step, command_next, command_stepi, command_nexti, command_finish,
    command_advance, command_run, command_start, command_reverse_continue, command_reverse_step,
    command_reverse_next, command_reverse_stepi, command_reverse_nexti, command_reverse_finish, command_goto,
    info_history;

// command_break.c
CommandFunction command_break, command_tbreak, command_watch, command_catch, command_condition,
    command_ignore, command_delete, command_enable, command_disable, info_breakpoints;

const char *point_title(const Breakpoint *point);

// A temporary breakpoint, for the selected thread or for any. Gives its number, or 0.
unsigned set_passing_breakpoint(Debugger *debugger, const char *place, bool one_thread, Error *error);

// command_thread.c
CommandFunction command_thread, command_backtrace, command_frame, command_up, command_down, info_threads;

// command_code.c
CommandFunction command_list, command_disassemble;

void show_instructions(Debugger *debugger, const View *view, uint32_t first, uint32_t end);

// command_data.c
CommandFunction command_print, command_set, command_examine, command_display, command_undisplay,
    info_registers, info_stack, info_variables;

void show_displays(Debugger *debugger);
void free_displays(Debugger *debugger);

// command_switch.c
CommandFunction info_ports, info_paths, info_links, info_routes, info_counters;

#endif
