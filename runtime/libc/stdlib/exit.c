// The ways to end a program.
#include "exit.h"

#include <nop/platform.h>
#include <stdlib.h>

#include "libc/stdio/stream.h"

__attribute__((weak)) void __nop_run_exit_handlers(void) {}
__attribute__((weak)) void __nop_run_destructors(void) {}
__attribute__((weak)) void __nop_signal_abort(void) {}
__attribute__((weak)) void __nop_check_heap(void) {}

void exit(int status) {
    __nop_run_exit_handlers();
    __nop_run_destructors();
    __nop_flush();
    __nop_check_heap();
    __nop_exit(status);
}

void _Exit(int status) {
    __nop_exit(status);
}

void __nop_before_abort(void) {
    __nop_signal_abort();
    __nop_flush();
}

void abort(void) {
    __nop_before_abort();
    __nop_abort();
}
