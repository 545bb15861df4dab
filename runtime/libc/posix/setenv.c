// Changing the environment.
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "libc/stdlib/environment.h"

static int check_name(const char *name) {
    if (name && *name && !strchr(name, '=')) return 0;
    errno = EINVAL;
    return -1;
}

static void remove_at(Variable **link) {
    Variable *variable = *link;
    if (!variable) return;
    *link = variable->next;
    free(variable);
}

// The old one goes only now, since the new text may have been copied from it.
static void replace(Variable **link, Variable *variable) {
    remove_at(link);
    variable->next = *link;
    *link = variable;
}

int setenv(const char *name, const char *value, int replaces) {
    if (check_name(name)) return -1;
    Variable **link = __nop_find_variable(name);
    if (*link && !replaces) return 0;
    Variable *variable = malloc(sizeof *variable + strlen(name) + strlen(value) + sizeof "=");
    if (!variable) return -1;
    variable->text = (char *)(variable + 1);
    stpcpy(stpcpy(stpcpy(variable->text, name), "="), value);
    replace(link, variable);
    return 0;
}

int unsetenv(const char *name) {
    if (check_name(name)) return -1;
    remove_at(__nop_find_variable(name));
    return 0;
}

int putenv(char *text) {
    if (!strchr(text, '=')) return unsetenv(text);
    Variable *variable = malloc(sizeof *variable);
    if (!variable) return -1;
    variable->text = text;
    replace(__nop_find_variable(text), variable);
    return 0;
}
