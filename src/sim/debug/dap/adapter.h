// The inside of a Dap, shared by the handlers of its requests.
#ifndef SIM_DEBUG_DAP_ADAPTER_H
#define SIM_DEBUG_DAP_ADAPTER_H

#include "sim/debug/dap/dap.h"
#include "sim/debug/dap/transport.h"
#include "sim/debug/run/moves.h"

typedef enum DapState {
    DAP_UNLAUNCHED,
    DAP_CONFIGURING, // launched, and waiting for configurationDone
    DAP_STOPPED,
    DAP_RUNNING, // a move is due or under way
} DapState;

struct Dap {
    DapHost host;
    Transport transport;
    json_int_t first_line, first_column; // 1 or 0, as the client counts

    DapState state;
    Debugger *debugger; // NULL unless launched
    json_t *launch;     // the request, until it has been answered
    json_t *disconnect; // the same
    Buffer launch_messages;
    bool is_configured, stops_on_entry, only_runs;
    bool has_terminated; // and has not gone back since
    Buffer output[2];    // of the program, and its errors: the beginning of a UTF-8 character

    Move move;
    bool pauses;
    uint64_t requests_wait_since; // in host time, while a move is under way; else 0
    Buffer stop_text;             // what was wrong, at a fault or deadlock
    bool has_moved;               // by one of the terminal's commands, which the client has yet to be told
    Selection stop;               // the thread of the last stop

    Buffer breakpoints;     // of DapBreakpoint
    json_t *early_requests; // for breakpoints, from before the launch
    json_int_t next_breakpoint_id;
    Buffer references; // of Reference, until the next move
};

// A handler fills in the response's body.
typedef bool DapHandler(Dap *dap, json_t *arguments, json_t *body, Error *error);

// adapter.c

// These take over the body, which may be NULL.
void dap_respond(Dap *dap, const json_t *request, json_t *body, const Error *failure);
void dap_send_event(Dap *dap, const char *name, json_t *body);

// json_unpack, with an error for the client.
bool dap_unpack(json_t *arguments, Error *error, const char *format, ...);

// The position of the first waiting request for this command, or the length of the queue.
size_t dap_find_waiting(const Dap *dap, const char *command);

// Until the client has launched, disconnected or gone, or there is a move to make.
void dap_handle_requests(Dap *dap);

bool dap_is_over(const Dap *dap);

// launch.c
DapHandler dap_launch;

// Also what looks like the beginning of a character.
void dap_flush_output(Dap *dap);

// For the launch request that has just been taken. Returns when its session is over, or it has failed.
void dap_run_program(Dap *dap);

// execution.c
DapHandler dap_configuration_done, dap_continue, dap_next, dap_step_in, dap_step_out, dap_step_back,
    dap_reverse_continue, dap_pause, dap_terminate, dap_exception_info;

// Once the program is both launched and configured.
void dap_begin(Dap *dap);

// Makes the move that is due, and tells the client where it has led.
void dap_make_move(Dap *dap);

// Without a reason, it takes that of the last move.
void dap_announce_stop(Dap *dap, const char *reason);

// breakpoints.c
DapHandler dap_set_breakpoints, dap_set_function_breakpoints, dap_set_instruction_breakpoints,
    dap_set_data_breakpoints, dap_data_breakpoint_info;

void dap_apply_early_requests(Dap *dap);

// The client's id for a point, or 0; and the reason that it has for stopping.
json_int_t dap_breakpoint_id(const Dap *dap, unsigned point, const char **reason);

// Tells the client of those that the debugger has deleted.
void dap_report_deleted_points(Dap *dap);
void dap_free_breakpoints(Dap *dap);

// threads.c
DapHandler dap_threads, dap_stack_trace;

json_int_t dap_thread_id(ThreadId thread);

// Selects the thread with the client's id; that of the last stop as it was then.
bool dap_select_thread(Dap *dap, json_int_t id, Error *error);

// NULL for a place without a line.
json_t *dap_source(const Location *location);

// variables.c
DapHandler dap_scopes, dap_variables, dap_evaluate, dap_set_variable, dap_set_expression;

// A number that stands for the selected thread's frame of this index until the next move, or 0.
json_int_t dap_frame_reference(Dap *dap, size_t index);

// Selects the frame of any reference; with 0, that of the last stop.
bool dap_select_reference(Dap *dap, json_int_t reference, Error *error);

// Selects its frame, and appends the expression for the variable of this name in a reference.
bool dap_variable_path(Dap *dap, json_int_t reference, const char *name, Buffer *path, Error *error);
void dap_forget_references(Dap *dap);

// memory.c
DapHandler dap_read_memory, dap_write_memory, dap_disassemble;

// A byte of memory, or an ip, in the thread's unit.
json_t *dap_memory_reference(ThreadId thread, uint32_t byte);

// Gives a thread of the unit, and a byte that may lie outside its memory.
bool dap_parse_memory_reference(const Dap *dap, const char *text, json_int_t offset, ThreadId *thread,
                                int64_t *byte, Error *error);

#endif
