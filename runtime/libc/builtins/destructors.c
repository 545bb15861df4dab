// Before main, clang's code registers one function for each file's destructors of each priority.
#include <stdlib.h>

#include "libc/stdlib/exit.h"

typedef struct Destructor {
    struct Destructor *next;
    void (*function)(void *);
    void *argument;
} Destructor;

static Destructor *newest;

// The module that they belong to. wasm-ld 14 would supply this, but then crashes as it writes relocations.
char __dso_handle;

int __cxa_atexit(void (*function)(void *), void *argument, void *module) {
    (void)module;
    Destructor *destructor = malloc(sizeof *destructor);
    if (!destructor) __nop_fail("no memory is left to note a destructor");
    *destructor = (Destructor){newest, function, argument};
    newest = destructor;
    return 0;
}

void __nop_run_destructors(void) {
    for (Destructor *destructor; (destructor = newest);) {
        newest = destructor->next;
        destructor->function(destructor->argument);
    }
}
