#include "sim/debug/stack.h"

#include "support/assert.h"

Frame stack_innermost(const View *view) {
    const Thread *thread = view->thread;
    return frame_innermost(view->symbolizer, site_in_thread(view->processor, thread, thread->ip), thread->sp);
}

void stack_unwind(const View *view, Buffer *frames) {
    const Thread *thread = view->thread;
    Word words[MEMORY_WORDS];
    ThreadStack stack = {site_in_thread(view->processor, thread, thread->ip), thread->sp, words,
                         thread->ld1 - thread->sp};
    ASSERT(stack.count <= MEMORY_WORDS);
    unit_read(processor_unit_of(view->processor, thread), stack.sp, stack.count, words);
    frames->size = 0;
    frames_unwind(view->symbolizer, stack, SIZE_MAX, frames);
}

size_t stack_first_user_frame(const Buffer *frames) {
    size_t index = 0;
    while (index < BUFFER_COUNT(frames, Frame) && stack_frame(frames, index)->owner != OWNER_USER) index++;
    return index;
}

bool stack_shows(const Buffer *frames, size_t index) {
    FrameOwner owner = stack_frame(frames, index)->owner;
    if (owner != OWNER_LIBRARY) return owner == OWNER_USER;
    while (++index < BUFFER_COUNT(frames, Frame))
        if (stack_frame(frames, index)->owner != OWNER_INTERNAL)
            return stack_frame(frames, index)->owner == OWNER_USER;
    return stack_first_user_frame(frames) == BUFFER_COUNT(frames, Frame); // as in `exit` after `main`
}

void frame_append_label(Buffer *text, const Frame *frame) {
    if (frame->inlined)
        buffer_printf(text, "%s", frame->location.place.function);
    else
        location_append_label(text, &frame->location);
}

void frame_append_site(Buffer *text, const Frame *frame) {
    const Place *place = &frame->location.place;
    size_t before = text->size;
    frame_append_label(text, frame);
    bool has_label = text->size > before;
    if (has_label) buffer_printf(text, " (");
    if (place->line) buffer_printf(text, "%s:%u, ", place->file, place->line);
    buffer_printf(text, "ip 0x%04x%s", frame->ip, has_label ? ")" : "");
}
