#ifndef LIBC_EXIT_H
#define LIBC_EXIT_H

void __nop_run_exit_handlers(void);

#endif
