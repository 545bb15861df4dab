// What a C name means in a frame: the innermost block comes first, then the frame's file, then the other
// files.
#include <stdlib.h>
#include <string.h>

#include "sim/debug/c/evaluator.h"

static const DebugVariable *declared_in(const Symbols *symbols, uint32_t scope, const char *name) {
    const DebugScope *record = debug_scope(symbols, scope);
    for (uint32_t i = 0; record && i < record->variable_count; i++) {
        const DebugVariable *variable = debug_object(symbols, record->first_variable + i);
        if (strcmp(variable->name, name) == 0) return variable;
    }
    return NULL;
}

uint32_t enclosing_block(const Symbols *symbols, uint32_t scope) {
    const DebugScope *record = debug_scope(symbols, scope);
    return record->kind == SCOPE_BLOCK ? record->parent : NO_SCOPE;
}

static const DebugVariable *find_local(const Symbols *symbols, const Frame *frame, const char *name) {
    const DebugVariable *variable = NULL;
    for (uint32_t scope = frame->scope; scope != NO_SCOPE && !variable;
         scope = enclosing_block(symbols, scope))
        variable = declared_in(symbols, scope, name);
    return variable;
}

static uint32_t file_of(const Symbols *symbols, uint32_t scope) {
    while (scope != NO_SCOPE && debug_scope(symbols, scope)->kind != SCOPE_FILE)
        scope = debug_scope(symbols, scope)->parent;
    return scope;
}

static bool is_function_named(const DebugScope *scope, const char *name) {
    return scope->kind == SCOPE_FUNCTION && strcmp(scope->name, name) == 0;
}

uint32_t current_file(const Evaluator *evaluator) {
    uint32_t scope = evaluator->frame.scope;
    for (uint32_t i = 0; scope == NO_SCOPE && i < debug_count(evaluator->symbols, TABLE_SCOPES); i++)
        if (is_function_named(debug_scope(evaluator->symbols, i), "main")) scope = i;
    return file_of(evaluator->symbols, scope);
}

const DebugScope *find_function(const Evaluator *evaluator, const char *name) {
    const DebugScope *best = NULL;
    uint32_t file = current_file(evaluator);
    for (uint32_t i = 0; i < debug_count(evaluator->symbols, TABLE_SCOPES); i++) {
        const DebugScope *scope = debug_scope(evaluator->symbols, i);
        if (is_function_named(scope, name) &&
            (!best || (scope->parent == file && (best->parent != file || scope->body != NO_INDEX))))
            best = scope;
    }
    return best;
}

// A variable-length array, and a pointer to one, get the lengths that hidden variables hold.
static CType with_lengths(Evaluator *evaluator, CType type, const Frame *frame) {
    TypeKind kind = type_own_kind(type);
    if (kind != KIND_ARRAY && kind != KIND_POINTER) return type;
    CType target = with_lengths(evaluator, type_own_target(type), frame);
    const DebugVariable *holder = kind == KIND_ARRAY && *type.base->name
                                      ? find_local(evaluator->symbols, frame, type.base->name)
                                      : NULL;
    if (!holder && !target.derived_count) return type;
    Wide length = kind == KIND_POINTER ? DERIVED_POINTER : type_length(type);
    Evaluator reader = *evaluator;
    reader.dry = false;
    if (holder) {
        Value value = {.type = type_basic(BASIC_UNSIGNED)};
        place_variable(&reader, holder, frame, &value);
        if (!load_bits(&reader, &value, &length) || length > 4 * MEMORY_WORDS) return type;
    }
    return type_derive(&target, (uint32_t)length, evaluator->error) ? target : type;
}

Value value_of_variable(Evaluator *evaluator, const DebugVariable *variable, const Frame *frame) {
    Value value = {.type = with_lengths(evaluator, type_of_index(evaluator->symbols, variable->type), frame)};
    place_variable(evaluator, variable, frame, &value);
    if (variable->kind != STORAGE_STATIC && variable->kind != STORAGE_EXTERNAL) evaluator->uses |= USES_FRAME;
    value.uses = evaluator->uses;
    return value;
}

// Lower is nearer: 0 for the frame's own blocks, 1 for its file, 2 for any other scope.
static unsigned distance_to(const Evaluator *evaluator, uint32_t wanted) {
    for (uint32_t scope = evaluator->frame.scope; scope != NO_SCOPE;
         scope = enclosing_block(evaluator->symbols, scope))
        if (scope == wanted) return 0;
    return wanted == current_file(evaluator) ? 1 : 2;
}

bool find_c_type(const Evaluator *evaluator, TypeKind kind, const char *name, CType *type) {
    unsigned best = UINT32_MAX;
    for (uint32_t i = 0; i < debug_count(evaluator->symbols, TABLE_TYPES); i++) {
        const DebugType *record = debug_type(evaluator->symbols, i);
        if (record->kind != kind || strcmp(record->name, name) != 0 ||
            distance_to(evaluator, record->scope) >= best)
            continue;
        best = distance_to(evaluator, record->scope);
        *type = type_of_index(evaluator->symbols, i);
    }
    return best != UINT32_MAX;
}

static bool find_enumerator(const Evaluator *evaluator, const char *name, Value *value) {
    unsigned best = UINT32_MAX;
    for (uint32_t i = 0; i < debug_count(evaluator->symbols, TABLE_TYPES); i++) {
        const DebugType *record = debug_type(evaluator->symbols, i);
        for (uint32_t k = 0; record->kind == KIND_ENUM && k < record->member_count; k++) {
            const DebugMember *member = debug_member(evaluator->symbols, record->first_member + k);
            if (strcmp(member->name, name) != 0 || distance_to(evaluator, record->scope) >= best) continue;
            best = distance_to(evaluator, record->scope);
            *value = value_of_scalar(type_of_index(evaluator->symbols, i),
                                     (Scalar){.integer = enumerator_value(member)});
        }
    }
    return best != UINT32_MAX;
}

static const DebugVariable *find_global(const Evaluator *evaluator, const char *name) {
    const Symbols *symbols = evaluator->symbols;
    const DebugVariable *own = declared_in(symbols, current_file(evaluator), name), *best = own;
    for (uint32_t i = 0; !own && i < debug_count(symbols, TABLE_SCOPES); i++) {
        const DebugVariable *other =
            debug_scope(symbols, i)->kind == SCOPE_FILE ? declared_in(symbols, i, name) : NULL;
        if (other && (!best || (other->kind == STORAGE_EXTERNAL && other->piece_count))) best = other;
    }
    return best;
}

// The variable in the innermost call of a function.
static bool find_in_caller(Evaluator *evaluator, const char *function, const char *name, Value *value) {
    const View *view = evaluator->view;
    const Thread *thread = view->thread;
    Word *words =
        thread && thread->sp <= thread->ld1 ? calloc(thread->ld1 - thread->sp + 1, sizeof(Word)) : NULL;
    if (!words) return false;
    ThreadStack stack = {site_in_thread(view->processor, thread, thread->ip), thread->sp, words,
                         thread->ld1 - thread->sp};
    unit_read(processor_unit_of(view->processor, thread), stack.sp, stack.count, words);
    Buffer frames = {0};
    frames_unwind(view->symbolizer, stack, MEMORY_WORDS, &frames);
    const DebugVariable *variable = NULL;
    for (size_t i = 0; !variable && i < BUFFER_COUNT(&frames, Frame); i++) {
        const Frame *frame = (const Frame *)frames.data + i;
        if (frame->routine == NO_SCOPE || frame->location.program->symbols != evaluator->symbols ||
            strcmp(frame->location.place.function, function) != 0)
            continue;
        variable = find_local(evaluator->symbols, frame, name);
        if (variable) *value = value_of_variable(evaluator, variable, frame);
    }
    buffer_free(&frames);
    free(words);
    return variable;
}

static bool names_scope(const Symbols *symbols, uint32_t scope, const char *name) {
    const DebugScope *routine = debug_scope(symbols, debug_routine_of(symbols, scope));
    return routine ? strcmp(routine->name, name) == 0
                   : path_ends_with(debug_scope(symbols, scope)->name, name);
}

static const DebugVariable *find_static_of(const Symbols *symbols, const char *scope, const char *name) {
    for (uint32_t i = 0; i < debug_count(symbols, TABLE_SCOPES); i++) {
        const DebugVariable *variable = declared_in(symbols, i, name);
        if (variable && (variable->kind == STORAGE_STATIC || variable->kind == STORAGE_EXTERNAL) &&
            names_scope(symbols, i, scope))
            return variable;
    }
    return NULL;
}

bool find_c_name(Evaluator *evaluator, const char *scope, const char *name, Value *value) {
    if (!evaluator->symbols) return false;
    const DebugVariable *variable = scope ? find_static_of(evaluator->symbols, scope, name)
                                          : find_local(evaluator->symbols, &evaluator->frame, name);
    if (!variable && !scope) variable = find_global(evaluator, name);
    if (!variable)
        return scope ? find_in_caller(evaluator, scope, name, value)
                     : find_enumerator(evaluator, name, value);
    *value = value_of_variable(evaluator, variable, &evaluator->frame);
    return true;
}
