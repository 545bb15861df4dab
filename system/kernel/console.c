// The server for standard input and output. It reads only for a process that waits, and at most a line, so
// what one reader does not ask for is left for the next.
#include <nop/platform.h>

#include "ipc.h"

enum { KEYBOARD_LINE = 0, KEYBOARD_PORT = 1 };

static nop_address reader; // or 0
static bool is_attached;
static _Alignas(nop_word) char line[OS_CHUNK];
static size_t length;

static void answer_reader(void) {
    ipc_reply_with(reader, (int32_t)length, line, length);
    reader = 0;
    length = 0;
}

// The end of the input detaches the line. It is attached again for the next reader, since a terminal can go
// on.
static void take_key(void) {
    is_attached = nop_more(KEYBOARD_PORT);
    if (is_attached) line[length++] = (char)nop_receive(KEYBOARD_PORT);
    if (!is_attached || line[length - 1] == '\n' || length == sizeof line) answer_reader();
}

static void serve(const Message *request) {
    switch (request->kind) {
    case READ:
        if (reader) {
            ipc_reply(request->reply, BUSY);
            return;
        }
        if (!request->reply) return;
        reader = request->reply;
        if (!is_attached) nop_attach_line(KEYBOARD_LINE, nop_self(KEYBOARD_PORT));
        is_attached = true;
        return;
    case WRITE: __nop_write(__NOP_STDOUT, request->bytes, (size_t)request->value); break;
    case HALT: __nop_exit(request->value);
    case CLOSE: break;
    default: return;
    }
    ipc_reply(request->reply, 0);
}

void serve_console(void) {
    for (Message request;;) {
        if (reader && !ipc_has_message() &&
            nop_select(1 << IPC_PORT | 1 << KEYBOARD_PORT, NOP_FOREVER) == KEYBOARD_PORT) {
            take_key();
        } else if (ipc_receive_request(&request)) {
            serve(&request);
        }
    }
}
