// Threads and their stacks.
#include "sim/debug/dap/adapter.h"
#include "sim/debug/ranks.h"
#include "support/os/file.h"

enum { MOST_THREADS = 1024 };

json_int_t dap_thread_id(ThreadId thread) {
    return (json_int_t)thread.processor * THREADS + thread.index + 1;
}

bool dap_select_thread(Dap *dap, json_int_t id, Error *error) {
    Debugger *debugger = dap->debugger;
    if (id < 1 || id > (json_int_t)setup_processors(&session_network(debugger)->setup) * THREADS)
        return FAIL(error, "there is no thread with the id %lld", id);
    ThreadId thread = {(uint32_t)((id - 1) / THREADS), (unsigned)((id - 1) % THREADS)};
    if (thread_id_equals(thread, dap->stop.thread))
        session_reselect(debugger, dap->stop);
    else
        session_select(debugger, thread, (Focus){0});
    return session_need_thread(debugger, &(View){0}, error);
}

static void add_thread(const Debugger *debugger, ThreadId thread, json_t *threads) {
    View view = session_view(debugger, thread);
    Buffer name = {0};
    if (thread_is_rank(&view))
        buffer_printf(&name, "rank %u", thread.processor);
    else
        buffer_printf(&name, "thread %s", session_name(debugger, thread).text);
    json_array_append_new(
        threads, json_pack("{s:I, s:o}", "id", dap_thread_id(thread), "name", json_from_buffer(&name)));
}

// The thread of the last stop is always among them.
bool dap_threads(Dap *dap, UNUSED json_t *arguments, json_t *body, UNUSED Error *error) {
    json_t *threads = json_array();
    bool has_stopped_one = !dap->debugger;
    for (ThreadId id = {0}; dap->debugger && json_array_size(threads) < MOST_THREADS &&
                            session_find_thread(dap->debugger, &id, UINT32_MAX);
         id.index++) {
        add_thread(dap->debugger, id, threads);
        has_stopped_one |= thread_id_equals(id, dap->stop.thread);
    }
    if (!has_stopped_one) add_thread(dap->debugger, dap->stop.thread, threads);
    json_object_set_new(body, "threads", threads);
    return true;
}

json_t *dap_source(const Location *location) {
    if (!location->place.line) return NULL;
    json_t *source = json_pack("{s:o}", "name", json_from_text(file_base_name(location->place.file)));
    Buffer path = {0};
    if (sources_find(location->program, location->place.file, &path))
        json_object_set_new(source, "path", json_from_buffer(&path));
    else
        json_object_set_new(source, "presentationHint", json_string("deemphasize"));
    buffer_free(&path);
    return source;
}

static json_t *describe_frame(Dap *dap, size_t index) {
    const Debugger *debugger = dap->debugger;
    const Frame *frame = stack_frame(&debugger->frames, index);
    const Place *place = &frame->location.place;
    bool is_hidden =
        frame->owner == OWNER_INTERNAL && !debugger->shows_internals && !debugger->steps_by_instruction;
    Buffer name = {0};
    if (place->function)
        buffer_printf(&name, "%s", is_hidden ? "start-up or library code" : place->function);
    else
        frame_append_site(&name, frame);
    json_t *json = json_pack(
        "{s:I, s:o, s:I, s:I, s:o*, s:o}", "id", dap_frame_reference(dap, index), "name",
        json_from_buffer(&name), "line", place->line ? place->line - 1 + dap->first_line : 0, "column",
        place->line ? dap->first_column : 0, "source", dap_source(&frame->location),
        "instructionPointerReference", dap_memory_reference(debugger->thread, frame->ip % CODE_END));
    if (frame->owner == OWNER_USER) return json;
    // Editors then open the user's own frame.
    json_object_set_new(json, "presentationHint", json_string("subtle"));
    json_object_set_new(json_object_get(json, "source"), "presentationHint", json_string("deemphasize"));
    return json;
}

bool dap_stack_trace(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_int_t thread, first = 0, most = 0, number = 0;
    if (!dap_unpack(arguments, error, "{s:I, s?I, s?I}", "threadId", &thread, "startFrame", &first, "levels",
                    &most) ||
        !dap_select_thread(dap, thread, error))
        return false;
    if (first < 0 || most < 0) return FAIL(error, "'startFrame' and 'levels' cannot be negative");
    const Debugger *debugger = dap->debugger;
    json_t *frames = json_array();
    for (size_t index = session_shown_frame(debugger, 0); index < BUFFER_COUNT(&debugger->frames, Frame);
         index = session_shown_frame(debugger, index + 1), number++)
        if (number >= first && (!most || number - first < most))
            json_array_append_new(frames, describe_frame(dap, index));
    json_object_set_new(body, "stackFrames", frames);
    json_object_set_new(body, "totalFrames", json_integer(number));
    return true;
}
