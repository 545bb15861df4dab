#include <stdlib.h>

#include "exit.h"

enum { MOST_HANDLERS = 32 };

static void (*handlers[MOST_HANDLERS])(void);
static int count;

int atexit(void (*handler)(void)) {
    if (count == MOST_HANDLERS) return -1;
    handlers[count++] = handler;
    return 0;
}

void __nop_run_exit_handlers(void) {
    while (count) handlers[--count]();
}
