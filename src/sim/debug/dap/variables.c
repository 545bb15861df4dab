// Scopes, variables and expressions.
#include <stdlib.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/dap/adapter.h"
#include "sim/debug/text/value_text.h"

enum { MOST_REFERENCES = 1 << 18, MOST_CHILDREN = 1 << 16 };

typedef enum ReferenceKind { TO_FRAME, TO_LOCALS, TO_GLOBALS, TO_REGISTERS, TO_VALUE } ReferenceKind;

// What the client knows by a number: its index plus one.
typedef struct Reference {
    ReferenceKind kind;
    Selection selection;
    Value value;
    char *path; // the value as an expression
} Reference;

void dap_forget_references(Dap *dap) {
    for (size_t i = 0; i < BUFFER_COUNT(&dap->references, Reference); i++)
        free(((Reference *)dap->references.data)[i].path);
    buffer_free(&dap->references);
}

static json_int_t add_reference(Dap *dap, Reference reference) {
    if (BUFFER_COUNT(&dap->references, Reference) < MOST_REFERENCES &&
        buffer_append(&dap->references, &reference, sizeof reference))
        return (json_int_t)BUFFER_COUNT(&dap->references, Reference);
    free(reference.path);
    return 0;
}

json_int_t dap_frame_reference(Dap *dap, size_t index) {
    Reference reference = {.kind = TO_FRAME, .selection = session_selection(dap->debugger)};
    reference.selection.frame = index;
    return add_reference(dap, reference);
}

static bool select_reference(Dap *dap, json_int_t number, Reference *reference, Error *error) {
    if (number < 1 || number > (json_int_t)BUFFER_COUNT(&dap->references, Reference))
        return FAIL(error, "there is no frame or variable with the reference %lld at this stop", number);
    *reference = ((const Reference *)dap->references.data)[number - 1];
    session_reselect(dap->debugger, reference->selection);
    return session_need_thread(dap->debugger, &(View){0}, error);
}

bool dap_select_reference(Dap *dap, json_int_t reference, Error *error) {
    if (!reference) session_reselect(dap->debugger, dap->stop);
    return !reference || select_reference(dap, reference, &(Reference){0}, error);
}

static View selected_view(const Dap *dap) {
    return session_view(dap->debugger, dap->debugger->thread);
}

static void add_scope(Dap *dap, json_t *scopes, ReferenceKind kind, const char *name, const char *hint) {
    json_int_t number =
        add_reference(dap, (Reference){.kind = kind, .selection = session_selection(dap->debugger)});
    json_array_append_new(scopes, json_pack("{s:s, s:I, s:b, s:s*}", "name", name, "variablesReference",
                                            number, "expensive", false, "presentationHint", hint));
}

bool dap_scopes(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_int_t frame;
    if (!dap_unpack(arguments, error, "{s:I}", "frameId", &frame) ||
        !select_reference(dap, frame, &(Reference){0}, error))
        return false;
    json_t *scopes = json_array();
    if (frame_has_variables(session_frame(dap->debugger)))
        add_scope(dap, scopes, TO_LOCALS, "Locals", "locals");
    add_scope(dap, scopes, TO_GLOBALS, "Globals", NULL);
    add_scope(dap, scopes, TO_REGISTERS, "Registers", "registers");
    json_object_set_new(body, "scopes", scopes);
    return true;
}

// Values

static bool is_array(Value value) {
    return type_kind(value.type) == KIND_ARRAY;
}

// A pointer's memory is what it points to.
static json_t *memory_of(const View *view, Value value) {
    ThreadId thread = thread_id_of(view->processor, view->thread);
    Word address;
    uint32_t byte;
    if (!value_is_c(value)) {
        if (value.is_code) return dap_memory_reference(thread, (uint32_t)value.number % CODE_END);
        bool has_word = value.home == HOME_VARIABLE || value.home == HOME_MEMORY;
        return has_word ? dap_memory_reference(thread, 4 * value.where) : NULL;
    }
    if (type_kind(value.type) == KIND_POINTER)
        address = (Word)value.number;
    else if (!value_address(value, &address))
        return NULL;
    return c_address_to_byte(view, address, &byte) ? dap_memory_reference(thread, byte) : NULL;
}

// Fills in what the answers about one value have in common. `key` is the name of its text.
static void describe_value(Dap *dap, Value value, const char *path, char format, const char *key,
                           json_t *json) {
    View view = selected_view(dap);
    Buffer text = {0};
    value_append_or_explain(&text, &view, value, format, STYLE_LOCALS);
    json_object_set_new(json, key, json_from_buffer(&text));
    uint32_t children = value_is_c(value) ? value_child_count(&view, value) : 0;
    char *copy = children ? strdup(path) : NULL;
    Reference reference = {TO_VALUE, session_selection(dap->debugger), value, copy};
    json_object_set_new(json, "variablesReference", json_integer(copy ? add_reference(dap, reference) : 0));
    if (view.thread) json_object_set_new(json, "memoryReference", memory_of(&view, value));
    if (!value_is_c(value)) return;
    value_type_name(value, &text);
    json_object_set_new(json, "type", json_from_buffer(&text));
    if (children && is_array(value)) json_object_set_new(json, "indexedVariables", json_integer(children));
}

// The variables in a reference, one by one.
typedef struct Children {
    Reference parent;
    View view;
    Buffer listed; // of NamedValue, unless the parent is a value
    uint32_t count;
    Value value;
    Buffer name, path;
} Children;

static void list_registers(const View *view, Buffer *listed) {
    static const char *const names[] = {"$ip",  "$sp",  "$lc0",    "$lc1", "$ld0",
                                        "$ld1", "$exc", "$cycles", "$tick"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        NamedValue named = {.name = names[i]};
        if (expression_evaluate(view, &(const char *){names[i]}, &named.value, &(Error){0}))
            buffer_append(listed, &named, sizeof named);
    }
}

static bool children_open(Dap *dap, json_int_t number, Children *children, Error *error) {
    *children = (Children){0};
    if (!select_reference(dap, number, &children->parent, error)) return false;
    const View *view = &children->view;
    ReferenceKind kind = children->parent.kind;
    children->view = selected_view(dap);
    if (kind == TO_FRAME) return FAIL(error, "%lld is the id of a frame, not of variables", number);
    if (kind == TO_LOCALS) variables_list(view, VARIABLES_ARGUMENTS, &children->listed);
    if (kind == TO_LOCALS) variables_list(view, VARIABLES_LOCALS, &children->listed);
    if (kind == TO_GLOBALS) variables_list(view, VARIABLES_GLOBALS, &children->listed);
    if (kind == TO_GLOBALS && !children->listed.size) assembly_variables_list(view, &children->listed);
    if (kind == TO_REGISTERS) list_registers(view, &children->listed);
    if (kind == TO_VALUE)
        value_reload(view, &children->parent.value, &(Error){0}); // else it has no place, and stays
    children->count = kind == TO_VALUE ? value_child_count(view, children->parent.value)
                                       : (uint32_t)BUFFER_COUNT(&children->listed, NamedValue);
    return true;
}

static bool children_read(Children *children, uint32_t index) {
    children->name.size = children->path.size = 0;
    if (children->parent.kind == TO_VALUE)
        return value_child(&children->view, children->parent.value, index, children->parent.path,
                           &children->value, &children->name, &children->path);
    const NamedValue *named = (const NamedValue *)children->listed.data + index;
    children->value = named->value;
    return buffer_printf(&children->name, "%s", named->name) &&
           buffer_printf(&children->path, "%s", named->name);
}

static void children_close(Children *children) {
    buffer_free(&children->listed);
    buffer_free(&children->name);
    buffer_free(&children->path);
}

static char format_of(const json_t *arguments) {
    return json_is_true(json_object_get(json_object_get(arguments, "format"), "hex")) ? 'x' : 0;
}

bool dap_variables(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_int_t number, first = 0, count = 0;
    const char *filter = "";
    Children children;
    if (!dap_unpack(arguments, error, "{s:I, s?I, s?I, s?s}", "variablesReference", &number, "start", &first,
                    "count", &count, "filter", &filter))
        return false;
    if (first < 0 || count < 0) return FAIL(error, "'start' and 'count' cannot be negative");
    if (!children_open(dap, number, &children, error)) return false;
    bool is_indexed = children.parent.kind == TO_VALUE && is_array(children.parent.value);
    if (!count || count > MOST_CHILDREN) count = MOST_CHILDREN;
    if (strcmp(filter, is_indexed ? "named" : "indexed") == 0) count = 0;
    json_t *variables = json_array();
    for (json_int_t i = first; i < children.count && i - first < count; i++) {
        if (!children_read(&children, (uint32_t)i)) continue;
        json_t *json = json_pack("{s:o, s:o}", "name", json_from_text(buffer_text(&children.name)),
                                 "evaluateName", json_from_text(buffer_text(&children.path)));
        describe_value(dap, children.value, buffer_text(&children.path), format_of(arguments), "value", json);
        json_array_append_new(variables, json);
    }
    json_object_set_new(body, "variables", variables);
    children_close(&children);
    return true;
}

bool dap_variable_path(Dap *dap, json_int_t reference, const char *name, Buffer *path, Error *error) {
    Children children;
    if (!children_open(dap, reference, &children, error)) return false;
    bool found = false;
    for (uint32_t i = 0; !found && i < earlier(children.count, MOST_CHILDREN); i++)
        found = children_read(&children, i) && strcmp(buffer_text(&children.name), name) == 0;
    if (found) buffer_printf(path, "%s", buffer_text(&children.path));
    children_close(&children);
    return found || FAIL(error, "there is no variable '%.100s' there", name);
}

// Evaluating and setting

static bool assign(Dap *dap, const char *target, const char *text, char format, json_t *body, Error *error) {
    Buffer assignment = {0};
    Value value;
    buffer_printf(&assignment, "%s = %s", target, text);
    bool done = session_execute(dap->debugger, buffer_text(&assignment), true, &value, error) &&
                session_evaluate(dap->debugger, target, &value, error);
    if (done) describe_value(dap, value, target, format, "value", body);
    buffer_free(&assignment);
    return done;
}

bool dap_set_variable(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_int_t reference;
    const char *name, *text;
    Buffer path = {0};
    bool done = dap_unpack(arguments, error, "{s:I, s:s, s:s}", "variablesReference", &reference, "name",
                           &name, "value", &text) &&
                dap_variable_path(dap, reference, name, &path, error) &&
                assign(dap, buffer_text(&path), text, format_of(arguments), body, error);
    buffer_free(&path);
    return done;
}

bool dap_set_expression(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_int_t frame = 0;
    const char *target, *text;
    return dap_unpack(arguments, error, "{s:s, s:s, s?I}", "expression", &target, "value", &text, "frameId",
                      &frame) &&
           dap_select_reference(dap, frame, error) &&
           assign(dap, target, text, format_of(arguments), body, error);
}

// One of the terminal's commands. If it moves in time or to another thread, the editor follows.
static bool run_command(Dap *dap, const char *command, json_t *body, Error *error) {
    Debugger *debugger = dap->debugger;
    if (dap->state != DAP_STOPPED) return FAIL(error, "the program is running");
    uint64_t tick = session_now(debugger);
    ThreadId thread = debugger->thread;
    Buffer line = {0};
    buffer_printf(&line, "%s", command);
    dap->move = (Move){0};
    dap->state = DAP_RUNNING; // so that a pause ends it
    bool done = commands_execute(debugger, trim_command(&line), &(bool){0}, error);
    dap->state = DAP_STOPPED;
    dap->requests_wait_since = 0;
    debugger->interrupted = false;
    buffer_free(&line);
    json_object_set_new(body, "result", json_from_buffer(&debugger->text));
    json_object_set_new(body, "variablesReference", json_integer(0));
    dap->has_moved = session_now(debugger) != tick || !thread_id_equals(debugger->thread, thread);
    return done;
}

bool dap_evaluate(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_int_t frame = 0;
    const char *text, *context = "repl";
    Value value;
    if (!dap_unpack(arguments, error, "{s:s, s?I, s?s}", "expression", &text, "frameId", &frame, "context",
                    &context) ||
        !dap_select_reference(dap, frame, error))
        return false;
    bool is_typed = strcmp(context, "repl") == 0;
    text = skip_blanks(text);
    if (is_typed && take_word(&text, "-exec")) return run_command(dap, text, body, error);
    if (!(is_typed ? session_execute(dap->debugger, text, false, &value, error)
                   : session_evaluate(dap->debugger, text, &value, error)))
        return false;
    View view = selected_view(dap);
    Buffer path = {0};
    bool is_readable = value_append(&path, &view, value, 0, STYLE_ARGUMENT, error);
    path.size = 0;
    buffer_printf(&path, name_length(text) == strlen(text) ? "%s" : "(%s)", text);
    if (is_readable) describe_value(dap, value, buffer_text(&path), format_of(arguments), "result", body);
    buffer_free(&path);
    return is_readable;
}
