// What runs as a program ends. Each is empty, unless the program links the part that has work for it.
#ifndef LIBC_STDLIB_EXIT_H
#define LIBC_STDLIB_EXIT_H

void __nop_run_exit_handlers(void);
void __nop_run_destructors(void);
void __nop_signal_abort(void);
void __nop_check_heap(void);

#endif
