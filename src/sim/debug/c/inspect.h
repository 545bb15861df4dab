// What a front end shows without being given an expression: a frame's variables, and the parts of values.
#ifndef SIM_DEBUG_C_INSPECT_H
#define SIM_DEBUG_C_INSPECT_H

#include "sim/debug/c/value.h"

typedef enum VariableSet { VARIABLES_ARGUMENTS, VARIABLES_LOCALS, VARIABLES_GLOBALS } VariableSet;

typedef struct NamedValue {
    const char *name;
    Value value;
} NamedValue;

// Appends NamedValues. The locals of the innermost block come first, and so do the globals of the frame's
// file.
void variables_list(const View *view, VariableSet set, Buffer *list);

// Appends a `const char *` for each variable in sight whose name begins so.
void variables_complete(const View *view, const char *prefix, Buffer *names);

// A structure's members, an array's elements, or what a pointer leads to.
uint32_t value_child_count(const View *view, Value value);

// Appends the child's name, and an expression for it made from `parent_path`.
bool value_child(const View *view, Value value, uint32_t index, const char *parent_path, Value *child,
                 Buffer *name, Buffer *path);

// What a function has just returned to the view's thread. False if it returns nothing, or that is not known.
bool value_returned(const View *view, const Frame *callee, Value *value);

#endif
