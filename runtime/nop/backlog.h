#ifndef NOP_BACKLOG_H
#define NOP_BACKLOG_H

// Waits until something has come on one of the library's ports. Meanwhile it takes what comes on the
// program's ports into the backlog, where nop.h finds it later.
void __nop_await(int port);

#endif
