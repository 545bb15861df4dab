#include <stdlib.h>

enum { MOST_HANDLERS = 32 };

static void (*handlers[MOST_HANDLERS])(void);
static int handler_count;

int at_quick_exit(void (*handler)(void)) {
    if (handler_count == MOST_HANDLERS) return -1;
    handlers[handler_count++] = handler;
    return 0;
}

void quick_exit(int status) {
    while (handler_count) handlers[--handler_count]();
    _Exit(status);
}
