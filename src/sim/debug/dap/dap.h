// The front end for editors: the Debug Adapter Protocol, as in docs/editors.md.
#ifndef SIM_DEBUG_DAP_DAP_H
#define SIM_DEBUG_DAP_DAP_H

#include "sim/debug/debugger.h"

typedef struct Dap Dap;

typedef struct DapHost {
    void *context;
    // Runs what noprun would for these words, which end with NULL, under a debugger with dap_front_end. If
    // that is never reached, it has said why through dap_message_sink.
    void (*launch)(void *context, Dap *dap, char **words);
    int wake_up; // a descriptor that becomes readable when the process is told to end
} DapHost;

// Takes over standard input and output, and serves one session on them. False if they fail.
bool dap_serve(DapHost host, Error *error);

// For `launch`:

MessageSink dap_message_sink(Dap *dap);

// Has the program's output go to the editor, and a request end any wait.
void dap_adapt_host_io(Dap *dap, HostIo *host_io);

FrontEnd dap_front_end(Dap *dap);

// As DebuggerHost.attend.
Attention dap_attend(Dap *dap, bool running);

#endif
