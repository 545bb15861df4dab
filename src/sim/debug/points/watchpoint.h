// What a watchpoint keeps an eye on: one word, or a C expression together with all the words that it reads.
#ifndef SIM_DEBUG_POINTS_WATCHPOINT_H
#define SIM_DEBUG_POINTS_WATCHPOINT_H

#include "sim/debug/stack.h"
#include "sim/host/simulation.h"

typedef enum WatchKind {
    WATCH_WORD,
    WATCH_EXPRESSION,
    WATCH_PLACE, // the memory that an expression named when the watch began
} WatchKind;

typedef struct Watchpoint {
    WatchKind kind;
    ThreadId thread; // which tells the unit
    Buffer expression;
    Value place;
    Frame frame;                  // in which the expression is read
    bool in_frame;                // it uses that frame's variables, and so lasts only as long as the frame
    Frame caller;                 // of that frame's function; its ip is 0 if there is none
    Buffer ranges;                // of WordRange
    Buffer words;                 // what those held last
    Buffer bytes, text, old_text; // its value

    // A double or long long is stored word by word, and must not be seen in between.
    bool is_wide, is_half_stored;
    unsigned storing_thread; // its index
    uint64_t store_tick;     // of the first word, or of the only one
} Watchpoint;

// Reads the expression at the start of `*text` and moves past it. The view's frame is one of `frames`.
bool watchpoint_open(Watchpoint *watch, View view, const Buffer *frames, bool fixes_place, const char **text,
                     Error *error);
void watchpoint_free(Watchpoint *watch);

// Takes the present value as the old one.
void watchpoint_refresh(Watchpoint *watch, const Simulation *simulation);

// Whether the turn of any thread has changed one of the words, and left no value half stored.
bool watchpoint_may_have_changed(Watchpoint *watch, const View *view, const TurnSeen *turn);

// After that. Tells whether the value has changed from `old_text` to `text`.
bool watchpoint_update(Watchpoint *watch, View view);

// Turns the view of a thread that has stored into the one in which a C watch's condition is read.
void watchpoint_enter_frame(const Watchpoint *watch, View *view, Frame *frame);

// Whether the thread has just returned from the watch's frame or, backwards, is about to call it.
bool watchpoint_is_out_of_frame(const Watchpoint *watch, const View *view, bool forwards);

// Sets the ips at which that may be so.
void watchpoint_mark_stops(const Watchpoint *watch, bool *stop_at);

// From the first of its words to the last.
WordRange watchpoint_extent(const Watchpoint *watch);
WordRange word_range_union(WordRange a, WordRange b);

#endif
