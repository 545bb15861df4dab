// Takes the client's requests in turn, and answers them.
#include "sim/debug/dap/adapter.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <string.h>

// How long a request for breakpoints waits for the launch that clients send at about the same time.
enum { LAUNCH_PATIENCE_MILLISECONDS = 200 };

void dap_respond(Dap *dap, const json_t *request, json_t *body, const Error *failure) {
    const char *command = json_string_value(json_object_get(request, "command"));
    json_t *response = json_pack("{s:s, s:I, s:b, s:s}", "type", "response", "request_seq",
                                 json_integer_value(json_object_get(request, "seq")), "success", !failure,
                                 "command", command ? command : "");
    if (failure) {
        json_decref(body);
        json_object_set_new(response, "message", json_from_text(failure->message));
        body = json_pack("{s:{s:i, s:s, s:{s:o}}}", "error", "id", 1, "format", "{_text}", "variables",
                         "_text", json_from_text(failure->message));
    }
    json_object_set_new(response, "body", body ? body : json_object());
    transport_send(&dap->transport, response);
}

void dap_send_event(Dap *dap, const char *name, json_t *body) {
    transport_send(&dap->transport, json_pack("{s:s, s:s, s:o}", "type", "event", "event", name, "body",
                                              body ? body : json_object()));
}

// Clients differ in whether they leave out what they do not have, or send null.
static void drop_nulls(json_t *object) {
    const char *key;
    json_t *value;
    void *next;
    json_object_foreach_safe(object, next, key, value) {
        if (json_is_null(value)) json_object_del(object, key);
    }
}

bool dap_unpack(json_t *arguments, Error *error, const char *format, ...) {
    json_error_t problem;
    va_list targets;
    drop_nulls(arguments);
    va_start(targets, format);
    bool done = json_vunpack_ex(arguments, &problem, 0, format, targets) == 0;
    va_end(targets);
    return done || FAIL(error, "wrong arguments: %s", problem.text);
}

static bool initialize(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    static const char *const supported[] = {"supportsConfigurationDoneRequest",
                                            "supportsFunctionBreakpoints",
                                            "supportsConditionalBreakpoints",
                                            "supportsHitConditionalBreakpoints",
                                            "supportsDataBreakpoints",
                                            "supportsInstructionBreakpoints",
                                            "supportsEvaluateForHovers",
                                            "supportsSetVariable",
                                            "supportsSetExpression",
                                            "supportsStepBack",
                                            "supportsSteppingGranularity",
                                            "supportsDisassembleRequest",
                                            "supportsReadMemoryRequest",
                                            "supportsWriteMemoryRequest",
                                            "supportsDelayedStackTraceLoading",
                                            "supportsExceptionInfoRequest",
                                            "supportsTerminateRequest",
                                            "supportsValueFormattingOptions"};
    int lines_from_1 = true, columns_from_1 = true;
    const char *paths = "path";
    if (!dap_unpack(arguments, error, "{s?b, s?b, s?s}", "linesStartAt1", &lines_from_1, "columnsStartAt1",
                    &columns_from_1, "pathFormat", &paths))
        return false;
    if (strcmp(paths, "path") != 0) return FAIL(error, "pathFormat must be 'path'");
    dap->first_line = lines_from_1;
    dap->first_column = columns_from_1;
    for (size_t i = 0; i < COUNT_OF(supported); i++) json_object_set_new(body, supported[i], json_true());
    return true;
}

// Faults and deadlocks always stop the run.
static bool set_exception_breakpoints(UNUSED Dap *dap, json_t *arguments, UNUSED json_t *body, Error *error) {
    return dap_unpack(arguments, error, "{}");
}

typedef enum Need { NEEDS_NOTHING, NEEDS_PROGRAM, NEEDS_STOP } Need;

typedef struct RequestKind {
    const char *command;
    DapHandler *handle;
    Need need;
} RequestKind;

static const RequestKind kinds[] = {
    {"initialize", initialize, NEEDS_NOTHING},
    {"launch", dap_launch, NEEDS_NOTHING},
    {"configurationDone", dap_configuration_done, NEEDS_NOTHING},
    {"terminate", dap_terminate, NEEDS_NOTHING},
    {"setBreakpoints", dap_set_breakpoints, NEEDS_NOTHING},
    {"setFunctionBreakpoints", dap_set_function_breakpoints, NEEDS_NOTHING},
    {"setInstructionBreakpoints", dap_set_instruction_breakpoints, NEEDS_NOTHING},
    {"setDataBreakpoints", dap_set_data_breakpoints, NEEDS_NOTHING},
    {"setExceptionBreakpoints", set_exception_breakpoints, NEEDS_NOTHING},
    {"threads", dap_threads, NEEDS_NOTHING},
    {"pause", dap_pause, NEEDS_PROGRAM},
    {"dataBreakpointInfo", dap_data_breakpoint_info, NEEDS_PROGRAM},
    {"exceptionInfo", dap_exception_info, NEEDS_PROGRAM},
    {"stackTrace", dap_stack_trace, NEEDS_PROGRAM},
    {"scopes", dap_scopes, NEEDS_PROGRAM},
    {"variables", dap_variables, NEEDS_PROGRAM},
    {"evaluate", dap_evaluate, NEEDS_PROGRAM},
    {"setVariable", dap_set_variable, NEEDS_PROGRAM},
    {"setExpression", dap_set_expression, NEEDS_PROGRAM},
    {"readMemory", dap_read_memory, NEEDS_PROGRAM},
    {"writeMemory", dap_write_memory, NEEDS_PROGRAM},
    {"disassemble", dap_disassemble, NEEDS_PROGRAM},
    {"continue", dap_continue, NEEDS_STOP},
    {"next", dap_next, NEEDS_STOP},
    {"stepIn", dap_step_in, NEEDS_STOP},
    {"stepOut", dap_step_out, NEEDS_STOP},
    {"stepBack", dap_step_back, NEEDS_STOP},
    {"reverseContinue", dap_reverse_continue, NEEDS_STOP},
};

static bool is_request_for(const json_t *message, const char *command) {
    const char *name = json_string_value(json_object_get(message, "command"));
    return name && strcmp(name, command) == 0;
}

size_t dap_find_waiting(const Dap *dap, const char *command) {
    const json_t *queue = dap->transport.queue;
    size_t index = 0;
    while (index < json_array_size(queue) && !is_request_for(json_array_get(queue, index), command)) index++;
    return index;
}

static bool perform(Dap *dap, json_t *request, json_t *body, Error *error) {
    const char *type, *command;
    json_error_t problem;
    if (json_is_string(request)) return FAIL(error, "%s", json_string_value(request));
    if (json_unpack_ex(request, &problem, 0, "{s:I, s:s, s:s}", "seq", &(json_int_t){0}, "type", &type,
                       "command", &command))
        return FAIL(error, "a request needs a number 'seq' and the strings 'type' and 'command': %s",
                    problem.text);
    if (strcmp(type, "request") != 0) return FAIL(error, "the type of a request is 'request'");
    drop_nulls(request);
    if (!json_object_get(request, "arguments")) json_object_set_new(request, "arguments", json_object());
    json_t *arguments = json_object_get(request, "arguments");
    if (!json_is_object(arguments)) return FAIL(error, "'arguments' must be an object");
    if (strcmp(command, "disconnect") == 0) return (dap->disconnect = json_incref(request)) != NULL;
    for (const RequestKind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (strcmp(kind->command, command) != 0) continue;
        if (kind->need != NEEDS_NOTHING && !dap->debugger) return FAIL(error, "no program has been launched");
        if (kind->need == NEEDS_STOP && dap->state == DAP_RUNNING)
            return FAIL(error, "the program is running");
        return kind->handle(dap, arguments, body, error);
    }
    return FAIL(error, "there is no request '%.100s'", command);
}

// What a request brings about is told after its response.
static void send_sequel(Dap *dap, const json_t *request) {
    if (is_request_for(request, "initialize")) dap_send_event(dap, "initialized", NULL);
    if (is_request_for(request, "terminate")) dap_send_event(dap, "terminated", NULL);
}

// `launch` and `disconnect` are answered when they have been carried out.
static void handle(Dap *dap, json_t *request) {
    Error error;
    json_t *body = json_object();
    bool done = perform(dap, request, body, &error);
    if (dap->debugger) session_flush(dap->debugger);
    if (done && is_request_for(request, "launch")) dap->launch = json_incref(request);
    if (request == dap->launch || request == dap->disconnect)
        json_decref(body);
    else
        dap_respond(dap, request, body, done ? NULL : &error);
    if (done) send_sequel(dap, request);
    if (!dap->has_moved) return;
    finder_begin(&dap->debugger->finder, (StepGoal){0}); // the command has told of the reasons
    dap_announce_stop(dap, "goto");
}

// Breakpoints can be verified only in a program, so a launch that follows close behind them goes first.
static size_t choose_request(Dap *dap) {
    Transport *transport = &dap->transport;
    const char *command = json_string_value(json_object_get(json_array_get(transport->queue, 0), "command"));
    if (dap->debugger || !command || !strstr(command, "Breakpoints")) return 0;
    while (dap_find_waiting(dap, "launch") == json_array_size(transport->queue))
        if (!transport_receive(transport, dap->host.wake_up, LAUNCH_PATIENCE_MILLISECONDS)) return 0;
    return dap_find_waiting(dap, "launch");
}

bool dap_is_over(const Dap *dap) {
    const Transport *transport = &dap->transport;
    return dap->disconnect || transport->failure ||
           (transport->at_end && !json_array_size(transport->queue)) ||
           (dap->debugger && dap->debugger->quitting) ||
           poll(&(struct pollfd){dap->host.wake_up, POLLIN, 0}, 1, 0) > 0;
}

void dap_handle_requests(Dap *dap) {
    json_t *queue = dap->transport.queue;
    // A move that was interrupted for waiting requests goes on after them.
    size_t due = dap->state == DAP_RUNNING ? json_array_size(queue) : 0;
    while (!dap_is_over(dap) && !dap->launch && (dap->state != DAP_RUNNING || (due && !dap->pauses))) {
        if (!json_array_size(queue)) {
            transport_receive(&dap->transport, dap->host.wake_up, -1);
            continue;
        }
        size_t index = choose_request(dap);
        json_t *request = json_incref(json_array_get(queue, index));
        json_array_remove(queue, index);
        handle(dap, request);
        json_decref(request);
        due -= due > 0;
    }
}

bool dap_serve(DapHost host, Error *error) {
    Dap dap = {.host = host, .first_line = 1, .first_column = 1, .next_breakpoint_id = 1};
    bool done = transport_open(&dap.transport, error);
    while (done && !dap_is_over(&dap)) {
        dap_handle_requests(&dap);
        if (dap.launch) dap_run_program(&dap);
    }
    if (dap.disconnect) dap_respond(&dap, dap.disconnect, NULL, NULL);
    if (dap.transport.failure && dap.transport.failure != EPIPE)
        done = FAIL(error, "cannot talk to the editor: %s", strerror(dap.transport.failure));
    buffer_free(&dap.stop_text);
    json_decref(dap.disconnect);
    json_decref(dap.early_requests);
    transport_close(&dap.transport);
    return done;
}
