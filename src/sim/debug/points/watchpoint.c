#include "sim/debug/points/watchpoint.h"

#include <string.h>

#include "isa/opcodes.h"

enum {
    STACK_REACH = 2,  // words above sp to which an instruction may push
    SECOND_HALF = 16, // opcodes within which the other word of a value is stored
};

static const WordRange *range_at(const Watchpoint *watch, size_t index) {
    return (const WordRange *)watch->ranges.data + index;
}

WordRange word_range_union(WordRange a, WordRange b) {
    if (!a.count || !b.count) return a.count ? a : b;
    uint32_t first = (uint32_t)earlier(a.first, b.first);
    return (WordRange){first, (uint32_t)later(a.first + a.count, b.first + b.count) - first};
}

WordRange watchpoint_extent(const Watchpoint *watch) {
    WordRange extent = {0};
    for (size_t i = 0; i < BUFFER_COUNT(&watch->ranges, WordRange); i++)
        extent = word_range_union(extent, *range_at(watch, i));
    return extent;
}

static Word load(const Watchpoint *watch, const Processor *processor, uint32_t address) {
    return processor ? unit_load(&processor->units[watch->thread.index / SLOTS], address) : 0;
}

static void copy_words(Watchpoint *watch, const Processor *processor) {
    watch->words.size = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&watch->ranges, WordRange); i++)
        for (uint32_t k = 0; k < range_at(watch, i)->count; k++)
            buffer_append(&watch->words, &(Word){load(watch, processor, range_at(watch, i)->first + k)},
                          sizeof(Word));
}

static View own_view(const Watchpoint *watch, View view) {
    view.thread = view.processor ? processor_thread(view.processor, watch->thread.index) : NULL;
    view.frame = &watch->frame;
    return view;
}

static bool read_value(const Watchpoint *watch, const View *view, Value *value, Buffer *bytes) {
    const char *text = watch->expression.data;
    Error error;
    *value = watch->place;
    return view->thread &&
           (watch->kind == WATCH_PLACE ? value_reload(view, value, &error)
                                       : expression_evaluate(view, &text, value, &error)) &&
           value_bytes(view, *value, bytes, &error);
}

// A value that cannot be read has no bytes. Where not one word was read on the way, the old words stay
// watched.
static void read_expression(Watchpoint *watch, View view) {
    Buffer reads = {0};
    Value value;
    view.reads = &reads;
    bool is_read = read_value(watch, &view, &value, &watch->bytes);
    view.reads = NULL;
    if (!is_read) watch->bytes.size = 0;
    if (!is_read || !value_format(&view, value, 0, STYLE_LOCALS, &watch->text, &(Error){0}))
        buffer_printf(&watch->text, "<unreadable>");
    if (reads.size) {
        buffer_free(&watch->ranges);
        watch->ranges = reads;
    }
}

static void read_anew(Watchpoint *watch, View view) {
    watch->bytes.size = watch->text.size = 0;
    watch->is_half_stored = false;
    if (watch->kind == WATCH_WORD) {
        Word word = load(watch, view.processor, range_at(watch, 0)->first);
        buffer_append(&watch->bytes, &word, sizeof word);
        word_append(&watch->text, word);
    } else {
        read_expression(watch, own_view(watch, view));
    }
    copy_words(watch, view.processor);
}

void watchpoint_refresh(Watchpoint *watch, const Simulation *simulation) {
    read_anew(watch, (View){.symbolizer = &simulation->symbolizer,
                            .processor = network_processor(simulation->network, watch->thread.processor),
                            .tick = simulation->network->run.now});
}

// What is not itself a word of memory is taken as the address of one.
static bool open_word(Watchpoint *watch, Value value, Error *error) {
    if (value.home == HOME_REGISTER)
        return FAIL(error, "only memory can be watched: a variable, or *ADDRESS as in *$sp");
    WordRange range = {value.where, 1};
    if (value.home == HOME_NONE && !value_word_address(value, &range.first, error)) return false;
    return buffer_append(&watch->ranges, &range, sizeof range) || FAIL(error, "out of memory");
}

static Frame caller_of(const Buffer *frames, const Frame *frame) {
    const Frame *end = stack_frame(frames, BUFFER_COUNT(frames, Frame));
    while (frame->inlined && frame + 1 < end) frame++;
    return frame + 1 < end ? frame[1] : (Frame){0};
}

bool watchpoint_open(Watchpoint *watch, View view, const Buffer *frames, bool fixes_place, const char **text,
                     Error *error) {
    const char *start = *text;
    if (!expression_evaluate(&view, text, &watch->place, error)) return false;
    buffer_append(&watch->expression, start, (size_t)(*text - start));
    if (!*buffer_text(&watch->expression)) return FAIL(error, "out of memory");
    if (!value_is_c(watch->place) || !view.frame) return open_word(watch, watch->place, error);
    if (!value_bytes(&view, watch->place, &watch->bytes, error)) return false;
    if (fixes_place && !value_words(&view, watch->place, &(WordRange){0}))
        return FAIL(error, "that has no place in memory");
    watch->kind = fixes_place ? WATCH_PLACE : WATCH_EXPRESSION;
    watch->frame = *view.frame;
    watch->is_wide = type_is_scalar(watch->place.type) && type_size(watch->place.type) > sizeof(Word);
    watch->in_frame = !fixes_place && watch->place.uses & USES_FRAME;
    if (watch->in_frame) watch->caller = caller_of(frames, view.frame);
    read_anew(watch, view);
    return watch->ranges.size || FAIL(error, "that never changes, because it reads no memory");
}

void watchpoint_free(Watchpoint *watch) {
    Buffer *const buffers[] = {&watch->expression, &watch->ranges, &watch->words,
                               &watch->bytes,      &watch->text,   &watch->old_text};
    for (size_t i = 0; i < COUNT_OF(buffers); i++) buffer_free(buffers[i]);
}

static bool can_store_to(WordRange range, const Thread *thread, const TurnSeen *turn) {
    bool is_near_stack =
        thread->sp < range.first + range.count + STACK_REACH && range.first <= thread->sp + STACK_REACH;
    return is_near_stack ||
           (!opcode_is_immediate(turn->opcode) && opcode_info(turn->opcode).class == CLASS_MEMORY);
}

static bool have_words_changed(const Watchpoint *watch, const Processor *processor, const Thread *thread,
                               const TurnSeen *turn) {
    const Word *words = watch->words.data;
    for (size_t i = 0; i < BUFFER_COUNT(&watch->ranges, WordRange); words += range_at(watch, i++)->count) {
        WordRange range = *range_at(watch, i);
        if (!can_store_to(range, thread, turn)) continue;
        for (uint32_t k = 0; k < range.count; k++)
            if (thread_load(processor, thread, range.first + k) != words[k]) return true;
    }
    return false;
}

static bool is_store(uint8_t opcode) {
    return opcode == OP_ST || opcode == OP_STX;
}

// Whether the thread runs straight on to another store of this line.
static bool stores_again(const View *view, const TurnSeen *turn) {
    const Thread *thread = view->thread;
    for (uint32_t ip = thread->ip; ip < earlier(thread->ip + SECOND_HALF, CODE_END); ip++) {
        uint8_t opcode = unit_opcode(processor_unit_of(view->processor, thread), ip);
        if (opcode_is_visible(opcode) || opcode_info(opcode).class == CLASS_JUMP) return false;
        if (is_store(opcode))
            return locate_in_thread(view->symbolizer, view->processor, thread, ip).place.line ==
                   locate_in_thread(view->symbolizer, view->processor, thread, turn->ip).place.line;
    }
    return false;
}

bool watchpoint_may_have_changed(Watchpoint *watch, const View *view, const TurnSeen *turn) {
    const Thread *thread = view->thread;
    if (watch->thread.processor != view->processor->index ||
        watch->thread.index / SLOTS != thread_unit(thread) || watch->words.failed)
        return false;
    if (watch->is_half_stored) return thread->index == watch->storing_thread && is_store(turn->opcode);
    if (!have_words_changed(watch, view->processor, thread, turn)) return false;
    watch->store_tick = view->processor->now;
    watch->storing_thread = thread->index;
    watch->is_half_stored = watch->is_wide && stores_again(view, turn);
    return !watch->is_half_stored;
}

// The watch's frame as it is now, if it is on the stack and past its prologue.
static bool find_frame(const Watchpoint *watch, const View *view, Frame *found) {
    if (!view->thread || view->thread->state != THREAD_RUNNING) return false;
    Buffer frames = {0};
    stack_unwind(view, &frames);
    bool is_there = false;
    for (size_t i = 0; !is_there && i < BUFFER_COUNT(&frames, Frame); i++) {
        *found = *stack_frame(&frames, i);
        is_there = found->base == watch->frame.base && found->routine == watch->frame.routine &&
                   !lines_is_in_prologue(&found->location);
    }
    buffer_free(&frames);
    return is_there;
}

static bool buffers_match(const Buffer *a, const Buffer *b) {
    return a->size == b->size && (!a->size || memcmp(a->data, b->data, a->size) == 0);
}

// The words of a local variable serve other ends before and after its life.
static bool is_alive(const Watchpoint *watch, View view) {
    Frame frame;
    if (!find_frame(watch, &view, &frame)) return false;
    view.frame = &frame;
    Buffer bytes = {0};
    bool alive = read_value(watch, &view, &(Value){0}, &bytes) && buffers_match(&bytes, &watch->bytes);
    buffer_free(&bytes);
    return alive;
}

bool watchpoint_update(Watchpoint *watch, View view) {
    Buffer old_bytes = watch->bytes, spare = watch->old_text;
    watch->old_text = watch->text;
    watch->text = spare;
    watch->bytes = (Buffer){0};
    read_anew(watch, view);
    bool differs = !buffers_match(&old_bytes, &watch->bytes);
    buffer_free(&old_bytes);
    return differs && (!watch->in_frame || is_alive(watch, own_view(watch, view)));
}

void watchpoint_enter_frame(const Watchpoint *watch, View *view, Frame *frame) {
    if (watch->kind == WATCH_WORD) return;
    *view = own_view(watch, *view);
    if (find_frame(watch, view, frame)) view->frame = frame;
}

bool watchpoint_is_out_of_frame(const Watchpoint *watch, const View *view, bool forwards) {
    return watch->caller.ip && view->thread->ip == watch->caller.ip + forwards &&
           thread_id_equals(watch->thread, thread_id_of(view->processor, view->thread)) &&
           stack_innermost(view).base >= watch->caller.base;
}

void watchpoint_mark_stops(const Watchpoint *watch, bool *stop_at) {
    if (watch->caller.ip)
        stop_at[watch->caller.ip % CODE_END] = stop_at[(watch->caller.ip + 1) % CODE_END] = true;
}
