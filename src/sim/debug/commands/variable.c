// Showing and setting variables and other expressions.
#include <inttypes.h>
#include <stdlib.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/text/value_text.h"

static bool print(Debugger *debugger, const char *arguments, bool may_assign, Error *error) {
    char format = 0;
    Value value;
    if (!parse_format(&arguments, VALUE_FORMATS, NULL, &format, error) ||
        !(may_assign ? session_execute(debugger, arguments, false, &value, error)
                     : session_evaluate(debugger, arguments, &value, error)))
        return false;
    size_t before = debugger->text.size;
    View view = session_view(debugger, debugger->thread);
    if (!strchr(arguments, '=')) SAY(debugger, "%s = ", arguments);
    bool done = value_append(&debugger->text, &view, value, format, STYLE_PRINT, error);
    SAY(debugger, "\n");
    if (!done) debugger->text.size = before;
    return done;
}

bool command_print(Debugger *debugger, const char *arguments, Error *error) {
    return print(debugger, arguments, true, error);
}

// `set internals on` is no assignment.
static bool set_internals(Debugger *debugger, const char *text) {
    if (!take_word(&text, "internals")) return false;
    bool on = take_word(&text, "on");
    if ((!on && !take_word(&text, "off")) || *text) return false;
    debugger->shows_internals = on;
    session_select(debugger, debugger->thread, debugger->focus);
    return true;
}

bool command_set(Debugger *debugger, const char *arguments, Error *error) {
    const char *rest = arguments;
    if (set_internals(debugger, arguments)) return true;
    if ((take_word(&rest, "var") || take_word(&rest, "variable")) && *rest != '=') arguments = rest;
    return session_execute(debugger, arguments, true, &(Value){0}, error);
}

static bool describe_type(Debugger *debugger, const char *text, bool expands, Error *error) {
    if (!*text) return FAIL(error, "expected an expression or the name of a type");
    View view = session_view(debugger, debugger->thread);
    size_t before = debugger->text.size;
    SAY(debugger, "type = ");
    bool done = expression_describe_type(&view, text, expands, &debugger->text, error);
    SAY(debugger, "\n");
    if (!done) debugger->text.size = before;
    return done;
}

bool command_ptype(Debugger *debugger, const char *arguments, Error *error) {
    return describe_type(debugger, arguments, true, error);
}

bool command_whatis(Debugger *debugger, const char *arguments, Error *error) {
    return describe_type(debugger, arguments, false, error);
}

// Lists

// Frees the list.
static void show_list(Debugger *debugger, const View *view, Buffer *variables, const char *indent) {
    const NamedValue *variable = variables->data;
    for (size_t i = 0; i < BUFFER_COUNT(variables, NamedValue); i++, variable++) {
        SAY(debugger, "%s", indent);
        if (!value_is_c(variable->value)) SAY(debugger, "0x%04x  ", variable->value.where);
        SAY(debugger, "%s = ", variable->name);
        value_append_or_explain(&debugger->text, view, variable->value, 0, STYLE_LOCALS);
        SAY(debugger, "\n");
    }
    buffer_free(variables);
}

bool show_variables(Debugger *debugger, const View *view, VariableSet set, const char *indent) {
    Buffer variables = {0};
    variables_list(view, set, &variables);
    bool any = variables.size > 0;
    show_list(debugger, view, &variables, indent);
    return any;
}

#define NO_VARIABLES \
    "No variables are known by name here; for C, compile with -g. 'stack' shows the thread's words.\n"

bool info_variables(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    if (!expect_end(arguments, error) || !session_need_thread(debugger, &view, error)) return false;
    if (show_variables(debugger, &view, VARIABLES_GLOBALS, "")) return true;
    Buffer variables = {0};
    if (!assembly_variables_list(&view, &variables))
        SAY(debugger, frame_has_variables(view.frame) ? "No globals.\n" : NO_VARIABLES);
    show_list(debugger, &view, &variables, "");
    return true;
}

bool info_locals(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    if (!expect_end(arguments, error) || !session_need_thread(debugger, &view, error)) return false;
    if (!frame_has_variables(view.frame) && view.frame->owner == OWNER_USER)
        return info_variables(debugger, "", error);
    if (!show_variables(debugger, &view, VARIABLES_LOCALS, ""))
        SAY(debugger, frame_has_variables(view.frame) ? "No locals.\n" : NO_VARIABLES);
    return true;
}

bool info_args(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    if (!expect_end(arguments, error) || !session_need_thread(debugger, &view, error)) return false;
    if (!show_variables(debugger, &view, VARIABLES_ARGUMENTS, ""))
        SAY(debugger, frame_has_variables(view.frame) ? "No arguments.\n" : NO_VARIABLES);
    return true;
}

// Displays

static Display *display_at(const Debugger *debugger, size_t index) {
    return (Display *)debugger->displays.data + index;
}

static void show_display(Debugger *debugger, const Display *display) {
    const Frame *frame = session_frame(debugger);
    if (display->routine != NO_SCOPE && (!frame || frame->routine != display->routine)) return;
    Error error;
    SAY(debugger, "%u: ", display->number);
    if (!print(debugger, display->arguments, false, &error))
        SAY(debugger, "%s: %s\n", display->arguments, error.message);
}

void show_displays(Debugger *debugger) {
    for (size_t i = 0; i < BUFFER_COUNT(&debugger->displays, Display); i++)
        show_display(debugger, display_at(debugger, i));
}

bool command_display(Debugger *debugger, const char *arguments, Error *error) {
    if (!*arguments) {
        show_displays(debugger);
        return true;
    }
    View view = session_view(debugger, debugger->thread);
    const char *expression = arguments;
    if (!parse_format(&expression, VALUE_FORMATS, NULL, &(char){0}, error) ||
        !expression_check(&view, expression, error))
        return false;
    Value value;
    bool is_local = session_evaluate(debugger, expression, &value, error) && value.uses & USES_FRAME;
    Display display = {debugger->displays_made + 1, strdup(arguments),
                       is_local ? view.frame->routine : NO_SCOPE};
    if (!display.arguments || !buffer_append(&debugger->displays, &display, sizeof display)) {
        free(display.arguments);
        return FAIL(error, "out of memory");
    }
    debugger->displays_made++;
    show_display(debugger, &display);
    return true;
}

bool command_undisplay(Debugger *debugger, const char *arguments, Error *error) {
    uint64_t number = 0;
    if (!session_number(debugger, arguments, 1, UINT32_MAX, &number, error)) return false;
    if (!number) session_free_displays(debugger);
    for (size_t i = 0; i < BUFFER_COUNT(&debugger->displays, Display); i++) {
        Display *display = display_at(debugger, i);
        if (display->number != number) continue;
        free(display->arguments);
        debugger->displays.size -= sizeof *display;
        memmove(display, display + 1, debugger->displays.size - i * sizeof *display);
        return true;
    }
    return !number || FAIL(error, "there is no display %" PRIu64, number);
}
