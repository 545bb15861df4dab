// The inside of a Debugger, shared by its commands.
#ifndef SIM_DEBUG_SESSION_H
#define SIM_DEBUG_SESSION_H

#include "sim/debug/breakpoints.h"
#include "sim/debug/debugger.h"
#include "sim/debug/expression.h"
#include "sim/debug/prompt.h"
#include "sim/debug/script.h"
#include "sim/debug/sources.h"

// Where `list` and `x` go on.
typedef struct ListPlace {
    const Assembly *program;
    const char *file; // NULL: around the selected frame
    uint32_t first, next;
} ListPlace;

typedef struct ExaminePlace {
    Value address;
    uint32_t count;
    char format; // 0 before the first use
} ExaminePlace;

typedef struct Display {
    unsigned number;
    char *arguments; // as for `print`
} Display;

struct Debugger {
    Simulation *simulation;
    DebuggerHost host;
    Script *script; // one of these two
    Prompt *prompt;
    History history;
    Breakpoints breakpoints;
    Sources sources;

    ThreadId thread;
    uint32_t frame; // counted from the innermost
    uint64_t program_start;
    unsigned points_made, displays_made;
    Buffer displays;
    ListPlace listed;
    ExaminePlace examined;

    Buffer text;    // the answer so far
    bool repeating; // the command comes from an empty line
    bool applying;  // to all threads
    bool running, interrupted, quitting;
};

#define SAY(debugger, ...) buffer_printf(&(debugger)->text, __VA_ARGS__)

static inline Network *session_network(const Debugger *debugger) {
    return debugger->simulation->network;
}

static inline const Symbolizer *session_symbolizer(const Debugger *debugger) {
    return &debugger->simulation->symbolizer;
}

static inline uint64_t session_now(const Debugger *debugger) {
    return history_now(&debugger->history);
}

static inline PartName session_name(const Debugger *debugger, ThreadId thread) {
    return thread_id_text(session_network(debugger), thread);
}

void session_flush(Debugger *debugger);

// Gives the host its turn. False once the command is to be broken off.
bool session_attend(Debugger *debugger);

void session_select(Debugger *debugger, ThreadId thread, uint32_t frame);
View session_view(const Debugger *debugger, ThreadId thread);

// The view of the selected thread, which must have been started.
bool session_need_thread(const Debugger *debugger, View *view, Error *error);

// The ip of a frame of the selected thread: for all but the innermost, that of its CALL.
uint32_t session_frame_ip(const Debugger *debugger, uint32_t frame);

// Of the selected frame; all zeros if the thread has not been started.
Location session_location(const Debugger *debugger);

// Evaluates all of the text for the selected thread.
bool session_evaluate(const Debugger *debugger, const char *text, Value *value, Error *error);

// The same for a number within bounds. Without text, `*number` stays.
bool session_number(const Debugger *debugger, const char *text, uint64_t least, uint64_t most,
                    uint64_t *number, Error *error);

#endif
