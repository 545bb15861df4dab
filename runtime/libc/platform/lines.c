// The library's platform on the bare machine: the standard streams, the peripheral lines and the end of a
// run.
#include "platform.h"

#include "libc/stdio/stream.h"

enum { STDOUT_LINE = 1 };

static unsigned attached_lines; // a bit for each

REPLACEABLE void __nop_rank_start(void) {}

REPLACEABLE void __nop_rank_exit(int status) {
    (void)status;
}

REPLACEABLE void __nop_prepare(void) {
    __nop_rank_start();
}

REPLACEABLE int __nop_read(int channel) {
    if (channel >= NOP_LINES) return __nop_read_file(channel);
    if (channel < 0) return EOF;
    unsigned port = NOP_PORTS + (unsigned)channel;
    __nop_flush();
    if (!(attached_lines >> channel & 1)) nop_attach_line(channel, __nop_port(port));
    attached_lines |= 1U << channel;
    if (__nop_inmore(port)) return (int)__nop_in(port);
    attached_lines &= ~(1U << channel);
    return EOF;
}

REPLACEABLE int __nop_write(int channel, const void *bytes, size_t size) {
    if (channel >= NOP_LINES) return __nop_write_file(channel, bytes, size);
    size_t step = 1; // a line takes the lowest byte of each word
    if (channel == __NOP_STDERR) {
        __nop_configure(__NOP_COMMAND_STDERR);
        nop_send(PORT, size);
        step = sizeof(nop_word);
    } else {
        nop_connect(PORT, nop_line(channel < 0 ? STDOUT_LINE : channel));
    }
    for (size_t at = 0; at < size; at += step)
        nop_send(PORT, ((const nop_word *)bytes)[at / 4] >> at % 4 * 8);
    nop_end(PORT);
    return 0;
}

// The command leaves through the same port as the output, so it cannot overtake that.
void __nop_end_run(int status) {
    __nop_configure(__NOP_COMMAND_EXIT);
    nop_send(PORT, (nop_word)status);
    nop_end(PORT);
    __nop_stop();
}

REPLACEABLE void __nop_exit(int status) {
    __nop_configure(__NOP_COMMAND_MAIN_ENDED);
    nop_end(PORT);
    __nop_rank_exit(status);
    __nop_end_run(status);
}

REPLACEABLE void __nop_leave(void) {
    __nop_stop();
}
