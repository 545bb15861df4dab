// A thread's frames, and which of them a user wants to see.
#ifndef SIM_DEBUG_STACK_H
#define SIM_DEBUG_STACK_H

#include "sim/debug/expression.h"

// These need a view with a thread.
Frame stack_innermost(const View *view);

// Replaces the Frames in the buffer with the thread's, the innermost first.
void stack_unwind(const View *view, Buffer *frames);

// Whether a frame is shown when start-up code and the insides of the library are not. That leaves the user's
// own frames and the library functions that they have called.
bool stack_shows(const Buffer *frames, size_t index);

// The index of the innermost frame of the user's own code, or the number of frames.
size_t stack_first_user_frame(const Buffer *frames);

static inline const Frame *stack_frame(const Buffer *frames, size_t index) {
    return (const Frame *)frames->data + index;
}

// The frame around that many inlined calls.
static inline Frame frame_outside(Frame frame, uint32_t calls) {
    for (; calls && frame.inlined; calls--) frame = frame_inlined_into(&frame);
    return frame;
}

// "add+2", or the name of an inlined function, or nothing.
void frame_append_label(Buffer *text, const Frame *frame);

// "add+2 (p.s:8, ip 0x002b)", or as much of it as is known.
void frame_append_site(Buffer *text, const Frame *frame);

// Whether C's variables are known in it.
static inline bool frame_has_variables(const Frame *frame) {
    return frame->routine != NO_SCOPE;
}

#endif
