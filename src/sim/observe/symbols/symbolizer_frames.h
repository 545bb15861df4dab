// A thread's stack as frames, inlined calls among them. Nothing is recorded while a program runs: the frames
// follow from the stack and the code. Several host threads may call these functions at once.
#ifndef SIM_OBSERVE_SYMBOLS_SYMBOLIZER_FRAMES_H
#define SIM_OBSERVE_SYMBOLS_SYMBOLIZER_FRAMES_H

#include "isa/debug_info.h"
#include "sim/observe/symbols/symbolizer.h"

typedef enum FrameOwner {
    OWNER_USER,
    OWNER_LIBRARY,  // in a program with debug information: a function without it, or from nopcc's headers
    OWNER_INTERNAL, // start-up, the translator's routines, and names that begin with two underscores
} FrameOwner;

enum { UNCALLED_BASE = MEMORY_WORDS }; // of the code that a program starts in

typedef struct Frame {
    Location location; // the function, file and line in its place are those of this frame
    uint32_t ip;       // in a caller: of its CALL
    uint32_t sp;       // in a caller: as it was at the CALL
    uint32_t base;     // sp as the function was entered, larger in callers; 0 if unknown
    uint32_t scope;    // the innermost block of this frame in the debug information, or NO_SCOPE
    uint32_t routine;  // the function or inlined call around that
    FrameOwner owner;
    bool inlined; // into the next frame, whose ip, sp and base it shares
} Frame;

typedef struct ThreadStack {
    CodeSite site;
    uint32_t sp;
    const Word *words; // from sp upwards
    uint32_t count;
} ThreadStack;

// Appends Frames from the innermost outwards, until there are `limit` or more. Gives false if the code's use
// of the stack is unknown somewhere on the way: from there on, callers are guessed from the words on the
// stack.
bool frames_unwind(const Symbolizer *symbolizer, ThreadStack stack, size_t limit, Buffer *frames);

// Appends the frames of one address: its inlined calls, then its function. `sp` may be 0 if it is unknown.
void frames_at(const Symbolizer *symbolizer, CodeSite site, uint32_t sp, Buffer *frames);

// The first of those, without allocating.
Frame frame_innermost(const Symbolizer *symbolizer, CodeSite site, uint32_t sp);

// The first frame of another address in the same copy of a program.
Frame frame_of_call(const Symbolizer *symbolizer, const Frame *other, uint32_t address, uint32_t sp);

// Appends the frame, and those that it is inlined into.
void frames_append(Frame frame, Buffer *frames);

// Turns an inlined frame into the next.
Frame frame_inlined_into(const Frame *frame);

// Appends a uint32_t for each function or inlined call of this name: the address after its prologue, where
// its parameters have their values. Without debug information that is the label.
void frames_find_function(const Assembly *program, const char *name, Buffer *addresses);

// The address after the prologue if `address` lies in a prologue, else `address`.
uint32_t frames_skip_prologue(const Assembly *program, uint32_t address);

#endif
