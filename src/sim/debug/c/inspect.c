#include "sim/debug/c/inspect.h"

#include <string.h>

#include "sim/debug/c/evaluator.h"

static void list_scope(Evaluator *evaluator, uint32_t scope, VariableSet set, Buffer *list) {
    const DebugScope *record = debug_scope(evaluator->symbols, scope);
    for (uint32_t i = 0; record && i < record->variable_count; i++) {
        const DebugVariable *variable = debug_object(evaluator->symbols, record->first_variable + i);
        if (variable->kind == STORAGE_ARTIFICIAL ||
            (variable->kind == STORAGE_PARAMETER) != (set == VARIABLES_ARGUMENTS))
            continue;
        evaluator->uses = 0;
        NamedValue entry = {variable->name, value_of_variable(evaluator, variable, &evaluator->frame)};
        finish_value(evaluator, &entry.value);
        buffer_append(list, &entry, sizeof entry);
    }
}

void variables_list(const View *view, VariableSet set, Buffer *list) {
    Error ignored;
    Evaluator evaluator = evaluator_create(view, &ignored);
    if (set != VARIABLES_GLOBALS) {
        for (uint32_t scope = evaluator.frame.scope; scope != NO_SCOPE;
             scope = enclosing_block(evaluator.symbols, scope))
            list_scope(&evaluator, scope, set, list);
        return;
    }
    uint32_t own = current_file(&evaluator);
    list_scope(&evaluator, own, set, list);
    for (uint32_t i = 0; i < debug_count(evaluator.symbols, TABLE_SCOPES); i++)
        if (i != own && debug_scope(evaluator.symbols, i)->kind == SCOPE_FILE)
            list_scope(&evaluator, i, set, list);
}

void variables_complete(const View *view, const char *prefix, Buffer *names) {
    Buffer list = {0};
    for (VariableSet set = VARIABLES_ARGUMENTS; set <= VARIABLES_GLOBALS; set++)
        variables_list(view, set, &list);
    for (size_t i = 0; i < BUFFER_COUNT(&list, NamedValue); i++) {
        const char *name = ((const NamedValue *)list.data)[i].name;
        if (strncmp(name, prefix, strlen(prefix)) == 0)
            buffer_append(names, (const void *)&name, sizeof name);
    }
    buffer_free(&list);
}

// Replaces a pointer by what it leads to, if that can be read and is not shown with the pointer already.
static bool follow_pointer(Evaluator *evaluator, Value *value) {
    uint32_t byte;
    CType target = type_target(value->type);
    return type_kind(target) != KIND_FUNCTION && !type_is_named(target, "char") &&
           apply_dereference(evaluator, value) && find_unit_byte(evaluator, value->object.address, &byte);
}

uint32_t value_child_count(const View *view, Value value) {
    Error ignored;
    Evaluator evaluator = evaluator_create(view, &ignored);
    if (!value_is_c(value) || is_optimised_out(&evaluator, &value, true)) return 0;
    if (type_kind(value.type) == KIND_ARRAY)
        return (uint32_t)earlier(type_length(value.type), 4 * MEMORY_WORDS);
    bool is_pointer = type_kind(value.type) == KIND_POINTER;
    if (is_pointer && !follow_pointer(&evaluator, &value)) return 0;
    return type_has_members(value.type) ? type_member_count(value.type) : is_pointer;
}

// In parentheses, unless it has only names, subscripts and members.
static void append_operand(Buffer *path, const char *parent) {
    const char *rest = parent;
    while (rest += strspn(rest, NAME_LETTERS ".[]"), strncmp(rest, "->", 2) == 0) rest += 2;
    buffer_printf(path, *rest ? "(%s)" : "%s", parent);
}

bool value_child(const View *view, Value value, uint32_t index, const char *parent_path, Value *child,
                 Buffer *name, Buffer *path) {
    if (index >= value_child_count(view, value)) return false;
    Error ignored;
    Evaluator evaluator = evaluator_create(view, &ignored);
    bool is_pointer = type_kind(value.type) == KIND_POINTER;
    *child = value;
    if (is_pointer) follow_pointer(&evaluator, child);
    if (type_has_members(child->type)) {
        const DebugMember *member = type_member(child->type, index);
        *child = member_of(child, member);
        buffer_printf(name, "%s", *member->name ? member->name : "<anonymous>");
        append_operand(path, parent_path);
        if (*member->name) buffer_printf(path, "%s%s", is_pointer ? "->" : ".", member->name);
    } else if (is_pointer) {
        buffer_printf(name, "*%s", parent_path);
        buffer_printf(path, "*");
        append_operand(path, parent_path);
    } else {
        apply_index(&evaluator, child, (Value){.number = index});
        buffer_printf(name, "[%u]", index);
        append_operand(path, parent_path);
        buffer_printf(path, "[%u]", index);
    }
    evaluator.uses = value.uses;
    finish_value(&evaluator, child);
    return true;
}

// The result lies on the stack, and its high word in the data region's first. A structure with more than one
// member goes to memory that only the caller knows, and then the call has no result.
bool value_returned(const View *view, const Frame *callee, Value *value) {
    Error ignored;
    Evaluator evaluator = evaluator_create(view, &ignored);
    const Thread *thread = view->thread;
    if (!thread || callee->routine == NO_SCOPE || callee->inlined ||
        callee->location.program->symbols != evaluator.symbols)
        return false;
    CType function = type_of_index(evaluator.symbols, debug_scope(evaluator.symbols, callee->routine)->type);
    *value = (Value){.type = type_target(function)};
    CallEffect effect;
    uint32_t call = thread->ip - 1 - (callee->ip - callee->location.address);
    if (!symbols_call_effect(evaluator.symbols, call, &effect) || !effect.results ||
        type_kind(value->type) == KIND_VOID || type_size(value->type) > 2 * sizeof(Word) ||
        thread->sp >= thread->ld1)
        return false;
    uint64_t bits = (uint64_t)thread_load(view->processor, thread, thread->ld0) << 32 |
                    thread_load(view->processor, thread, thread->sp);
    for (uint32_t i = 0; i < sizeof bits; i++) value->bytes[i] = (uint8_t)(bits >> 8 * i);
    finish_value(&evaluator, value);
    return true;
}
