// The ways to end a program.
#include <nop/intrinsics.h>
#include <nop/platform.h>
#include <stdlib.h>

#include "exit.h"
#include "libc/stdio/stream.h"

// Replaced if the program uses atexit.
__attribute__((weak)) void __nop_run_exit_handlers(void) {}

void exit(int status) {
    __nop_run_exit_handlers();
    __nop_flush();
    __nop_exit(status);
}

void _Exit(int status) {
    __nop_exit(status);
}

void __nop_before_abort(void) {
    __nop_flush();
}

void abort(void) {
    __nop_before_abort();
    __nop_abort();
}
