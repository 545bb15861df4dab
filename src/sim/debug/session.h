// The inside of a Debugger, shared by its front ends.
#ifndef SIM_DEBUG_SESSION_H
#define SIM_DEBUG_SESSION_H

#include "sim/debug/debugger.h"
#include "sim/debug/run/stop_finder.h"
#include "sim/debug/text/sources.h"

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
    char *arguments;  // as for `print`
    uint32_t routine; // it uses that function's variables and is shown only there, or NO_SCOPE
} Display;

// Which of a thread's innermost frames count.
typedef struct Focus {
    uint32_t unentered; // inlined calls that begin here, but count as not yet made
    bool is_exact;      // the frame after those is shown and selected, whoever's code it is
} Focus;

typedef struct Selection {
    ThreadId thread;
    Focus focus;
    size_t frame;
    ListPlace listed;
} Selection;

struct Debugger {
    Simulation *simulation;
    FrontEnd front_end;
    DebuggerHost host;
    History history;
    StopFinder finder;
    Sources sources;

    ThreadId thread;
    Focus focus;
    Buffer frames; // all of that thread's; none if it has not been started
    size_t frame;  // the index of the selected one
    bool shows_internals;

    uint64_t program_start;
    bool starts_in_c;          // that tick is after the start-up code
    bool steps_by_instruction; // the last move
    Frame finished;            // which it has run out of, if any

    unsigned displays_made;
    Buffer displays;
    ListPlace listed;
    ExaminePlace examined;

    Buffer text;    // the answer so far
    bool repeating; // the command comes from an empty line
    bool applying;  // to all threads
    bool running, interrupted, quitting;
    bool is_closing; // and nothing may hold that up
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
void session_free_displays(Debugger *debugger);

// Gives the host its turn. False once the command is to be broken off.
bool session_attend(Debugger *debugger);

// Also selects a frame: unless the focus is exact, the innermost of the user's own. To be called whenever the
// machine has changed.
void session_select(Debugger *debugger, ThreadId thread, Focus focus);
void session_select_frame(Debugger *debugger, size_t index);

// To come back to a selection in the same tick.
static inline Selection session_selection(const Debugger *debugger) {
    return (Selection){debugger->thread, debugger->focus, debugger->frame, debugger->listed};
}
void session_reselect(Debugger *debugger, Selection selection);

// For the selected thread, it has the selected frame.
View session_view(const Debugger *debugger, ThreadId thread);

// Whether a thread is worth listing. One that has ended is while it keeps its slot, or if it faulted; idle
// ones never are, and the library's own only when internals are shown.
bool session_lists_thread(const Debugger *debugger, ThreadId thread);

// Finds the first such thread from `*id` on, before the processor `end`.
bool session_find_thread(const Debugger *debugger, ThreadId *id, uint32_t end);

bool session_is_deadlocked(const Debugger *debugger);

// The view of the selected thread, which must have been started.
bool session_need_thread(const Debugger *debugger, View *view, Error *error);

// NULL if the thread has not been started.
static inline const Frame *session_frame(const Debugger *debugger) {
    return debugger->frames.size ? stack_frame(&debugger->frames, debugger->frame) : NULL;
}

// Users count only the frames that are shown. This gives the index of the first such frame from `index` on,
// or the number of all frames.
size_t session_shown_frame(const Debugger *debugger, size_t index);

// Of the selected frame; all zeros if the thread has not been started.
Location session_location(const Debugger *debugger);

// Evaluates all of the text for the selected thread.
bool session_evaluate(const Debugger *debugger, const char *text, Value *value, Error *error);

// Evaluates an expression that may assign, and makes those changes. `must_assign` refuses one that does not.
bool session_execute(Debugger *debugger, const char *text, bool must_assign, Value *value, Error *error);

// Makes these changes if all are allowed. In the past, that discards the ticks that followed.
bool session_change(Debugger *debugger, const Change *changes, size_t count, Error *error);

// Like session_evaluate, for a number within bounds. Without text, `*number` stays.
bool session_number(const Debugger *debugger, const char *text, uint64_t least, uint64_t most,
                    uint64_t *number, Error *error);

#endif
