// A program's environment starts empty, and has no shell.
#include "environment.h"

#include <errno.h>
#include <stdlib.h>

static Variable *variables;

// The value, if the text defines that name.
static char *value_in(char *text, const char *name) {
    for (; *name && *name != '='; name++)
        if (*text++ != *name) return NULL;
    return *text == '=' ? text + 1 : NULL;
}

Variable **__nop_find_variable(const char *name) {
    Variable **link = &variables;
    while (*link && !value_in((*link)->text, name)) link = &(*link)->next;
    return link;
}

char *getenv(const char *name) {
    Variable *variable = *__nop_find_variable(name);
    return variable ? value_in(variable->text, name) : NULL;
}

int system(const char *command) {
    if (!command) return 0;
    errno = ENOSYS;
    return -1;
}
