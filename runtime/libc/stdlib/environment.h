#ifndef LIBC_STDLIB_ENVIRONMENT_H
#define LIBC_STDLIB_ENVIRONMENT_H

typedef struct Variable {
    struct Variable *next;
    char *text; // NAME=value
} Variable;

// The link to the variable, or the end of the list. The name ends at a NUL or at '='.
Variable **__nop_find_variable(const char *name);

#endif
