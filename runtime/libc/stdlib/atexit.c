#include <stdlib.h>

#include "exit.h"

enum { MOST_HANDLERS = 32 };

static void (*handlers[MOST_HANDLERS])(void);
static int handler_count;

int atexit(void (*handler)(void)) {
    if (handler_count == MOST_HANDLERS) return -1;
    handlers[handler_count++] = handler;
    return 0;
}

void __nop_run_exit_handlers(void) {
    while (handler_count) handlers[--handler_count]();
}
