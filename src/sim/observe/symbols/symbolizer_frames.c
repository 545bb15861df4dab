#include "sim/observe/symbols/symbolizer_frames.h"

#include <string.h>

#include "isa/opcodes.h"
#include "support/assert.h"

static FrameOwner owner_without_scope(const Location *location) {
    const char *name = location->place.function;
    if (name && (name[0] == '$' || (name[0] == '_' && name[1] == '_'))) return OWNER_INTERNAL;
    return location->program && debug_count(location->program->symbols, TABLE_SCOPES) ? OWNER_LIBRARY
                                                                                      : OWNER_USER;
}

static void enter_scope(Frame *frame, uint32_t scope) {
    const Symbols *symbols = frame->location.program ? frame->location.program->symbols : NULL;
    frame->routine = debug_routine_of(symbols, scope);
    const DebugScope *routine = debug_scope(symbols, frame->routine);
    frame->scope = routine ? scope : NO_SCOPE;
    frame->inlined = routine && routine->kind == SCOPE_INLINED;
    frame->owner = !routine              ? owner_without_scope(&frame->location)
                   : routine->in_library ? OWNER_LIBRARY
                                         : OWNER_USER;
    if (routine) frame->location.place.function = routine->name;
}

static StackState state_at(const Symbolizer *symbolizer, const Location *location, uint32_t address) {
    return stack_map_at(location->program ? symbolizer_stack_map(symbolizer, location->program) : NULL,
                        address);
}

static Frame frame_of(const Symbolizer *symbolizer, Location location, uint32_t ip, uint32_t sp) {
    Frame frame = {.location = location, .ip = ip, .sp = sp};
    StackState state = sp ? state_at(symbolizer, &location, location.address) : (StackState){0};
    if (state.known)
        frame.base = state.return_position == NO_POSITION ? UNCALLED_BASE : sp + (uint32_t)state.depth;
    enter_scope(&frame,
                location.program ? debug_scope_at(location.program->symbols, location.address) : NO_SCOPE);
    return frame;
}

Frame frame_innermost(const Symbolizer *symbolizer, CodeSite site, uint32_t sp) {
    return frame_of(symbolizer, symbolizer_locate(symbolizer, site), site.ip, sp);
}

Frame frame_of_call(const Symbolizer *symbolizer, const Frame *other, uint32_t address, uint32_t sp) {
    const Assembly *program = other->location.program;
    Location location = {program, address, false, symbols_place(program->symbols, address)};
    return frame_of(symbolizer, location, address + other->ip - other->location.address, sp);
}

Frame frame_inlined_into(const Frame *frame) {
    ASSERT(frame->inlined);
    const Symbols *symbols = frame->location.program->symbols;
    const DebugScope *call = debug_scope(symbols, frame->routine);
    const DebugFile *file = debug_source(symbols, call->call_file);
    Frame outer = *frame;
    outer.location.place.file = file && call->call_line ? file->name : NULL;
    outer.location.place.line = file ? call->call_line : 0;
    enter_scope(&outer, call->parent);
    return outer;
}

void frames_append(Frame frame, Buffer *frames) {
    while (buffer_append(frames, &frame, sizeof frame) && frame.inlined) frame = frame_inlined_into(&frame);
}

void frames_at(const Symbolizer *symbolizer, CodeSite site, uint32_t sp, Buffer *frames) {
    frames_append(frame_innermost(symbolizer, site, sp), frames);
}

typedef struct Unwinder {
    const Symbolizer *symbolizer;
    ThreadStack stack;
    Frame frame;
    uint32_t unread; // the lowest word that may hold the next return address; it only grows
    bool exact;
} Unwinder;

// The CALL that a word of the stack returns after, if it is such a word.
static bool find_call(const Unwinder *unwinder, uint32_t word, uint32_t *address) {
    const Frame *frame = &unwinder->frame;
    const Image *image = &frame->location.program->image;
    if (word < unwinder->unread || word - unwinder->stack.sp >= unwinder->stack.count) return false;
    uint32_t ip = unwinder->stack.words[word - unwinder->stack.sp] + 4 * unwinder->stack.site.lc0 - 1;
    *address = ip - (frame->ip - frame->location.address);
    return *address / 4 < image->count && opcode_at(image->words, *address) == OP_CALL;
}

// After a tail call, the base is no longer the caller's sp at its CALL. But sp after the return is the same.
static uint32_t caller_sp(const Unwinder *unwinder, StackState state, uint32_t call) {
    StackState before = state_at(unwinder->symbolizer, &unwinder->frame.location, call);
    StackState after = state_at(unwinder->symbolizer, &unwinder->frame.location, call + 1);
    if (state.final_depth == NO_POSITION || !before.known || !after.known) return unwinder->frame.base;
    return unwinder->frame.base + (uint32_t)(after.depth - state.final_depth - before.depth);
}

static bool move_to(Unwinder *unwinder, uint32_t word, uint32_t call, uint32_t sp) {
    unwinder->frame = frame_of_call(unwinder->symbolizer, &unwinder->frame, call, sp);
    unwinder->unread = word + 1;
    return true;
}

// A computed CALL may lead to any function, so it counts only for one that no direct CALL leads to.
static bool may_call(const Location *location, StackState state, uint32_t call) {
    Word offset;
    if (!constant_before(&location->program->image, call, &offset))
        return state.entry != UINT32_MAX && !state.called_directly;
    return call + offset == state.entry ||
           (location->place.function && call + offset == location->place.function_address);
}

// Takes the nearest return address of a call to this very function, or of a wait in compiled code.
static bool guess_caller(Unwinder *unwinder, StackState state) {
    const Location *location = &unwinder->frame.location;
    for (uint32_t word = unwinder->unread, call; word - unwinder->stack.sp < unwinder->stack.count; word++)
        if (find_call(unwinder, word, &call) &&
            (may_call(location, state, call) ||
             (word <= unwinder->stack.sp + 1 && is_call_of_wait(&location->program->image, call))))
            return move_to(unwinder, word, call, word);
    return false;
}

static bool find_caller(Unwinder *unwinder) {
    const Frame *frame = &unwinder->frame;
    StackState state = state_at(unwinder->symbolizer, &frame->location, frame->location.address);
    if (state.known && state.return_position == NO_POSITION) return false;
    uint32_t word = frame->base - (uint32_t)state.return_position, call;
    if (state.known && find_call(unwinder, word, &call))
        return move_to(unwinder, word, call, caller_sp(unwinder, state, call));
    bool found = frame->location.program && guess_caller(unwinder, state);
    // A thread may have been started at a label, and then the stack ends before any return address.
    unwinder->exact &= !found && state.known && word - unwinder->stack.sp >= unwinder->stack.count;
    return found;
}

bool frames_unwind(const Symbolizer *symbolizer, ThreadStack stack, size_t limit, Buffer *frames) {
    Unwinder unwinder = {symbolizer, stack, frame_innermost(symbolizer, stack.site, stack.sp), stack.sp,
                         true};
    frames_append(unwinder.frame, frames);
    while (BUFFER_COUNT(frames, Frame) < limit && !frames->failed) {
        uint32_t callee = unwinder.frame.location.place.function_address;
        if (!find_caller(&unwinder)) break;
        const Location *location = &unwinder.frame.location;
        if (callee != location->place.function_address ||
            !is_call_of_wait(&location->program->image, location->address))
            frames_append(unwinder.frame, frames);
    }
    return unwinder.exact;
}

// nopcc tells functions of one name apart as `name$2`.
static bool is_label_of(const char *label, const char *name) {
    size_t length = strlen(name);
    if (strncmp(label, name, length) != 0) return false;
    return !label[length] || (label[length] == '$' && label[length + 1] &&
                              !label[length + 1 + strspn(label + length + 1, "0123456789")]);
}

void frames_find_function(const Assembly *program, const char *name, Buffer *addresses) {
    const Symbols *symbols = program->symbols;
    size_t before = addresses->size;
    for (uint32_t i = 0; i < debug_count(symbols, TABLE_SCOPES); i++) {
        const DebugScope *scope = debug_scope(symbols, i);
        if (scope->body != NO_INDEX && strcmp(scope->name, name) == 0)
            buffer_append(addresses, &scope->body, sizeof scope->body);
    }
    if (addresses->size > before) return;
    for (size_t i = 0; i < symbols_label_count(symbols); i++) {
        Label label = symbols_label(symbols, i);
        if (is_label_of(label.name, name)) buffer_append(addresses, &label.address, sizeof label.address);
    }
}

uint32_t frames_skip_prologue(const Assembly *program, uint32_t address) {
    const DebugScope *scope = debug_scope(program->symbols, debug_scope_at(program->symbols, address));
    bool is_before =
        scope && scope->kind == SCOPE_FUNCTION && scope->body != NO_INDEX && address < scope->body;
    return is_before ? scope->body : address;
}
