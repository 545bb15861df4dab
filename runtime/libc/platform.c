// The library's footing on the bare machine: streams are peripheral lines.
#include <errno.h>
#include <nop.h>
#include <nop/platform.h>
#include <stdio.h>
#include <string.h>

#define REPLACEABLE __attribute__((weak))

enum { STDOUT_LINE = 1, FIRST_FILE_LINE = 2, LINES = 8 };

static unsigned attached_lines; // a bit for each

REPLACEABLE void __nop_prepare(void) {}

REPLACEABLE char **__nop_arguments(void) {
    static char name[] = "nop", *arguments[] = {name, NULL};
    return arguments;
}

REPLACEABLE int __nop_open(const char *name, int for_writing) {
    static const char prefix[] = "/dev/line";
    (void)for_writing;
    if (strncmp(name, prefix, sizeof prefix - 1) == 0) {
        const char *number = name + sizeof prefix - 1;
        if (*number >= '0' + FIRST_FILE_LINE && *number < '0' + LINES && !number[1]) return *number - '0';
    }
    errno = ENOENT;
    return 0;
}

// The line stays attached: its input cannot be started again.
REPLACEABLE void __nop_close(int channel) {
    (void)channel;
}

REPLACEABLE int __nop_read(int channel) {
    unsigned port = NOP_PORTS + (unsigned)channel;
    fflush(NULL);
    if (!(attached_lines >> channel & 1)) nop_attach_line(channel, __nop_port(port));
    attached_lines |= 1U << channel;
    if (__nop_inmore(port)) return (int)__nop_in(port);
    attached_lines &= ~(1U << channel);
    return EOF;
}

REPLACEABLE void __nop_write(int channel, const char *bytes, size_t size) {
    nop_connect(__NOP_LIBRARY_PORT, nop_line(channel < 0 ? STDOUT_LINE : channel));
    while (size--) nop_send(__NOP_LIBRARY_PORT, (unsigned char)*bytes++);
    nop_end(__NOP_LIBRARY_PORT);
}

// The command leaves through the same port as the output, so it cannot overtake that.
REPLACEABLE void __nop_exit(int status) {
    __nop_configure(__NOP_COMMAND_EXIT);
    nop_send(__NOP_LIBRARY_PORT, (nop_word)status);
    nop_end(__NOP_LIBRARY_PORT);
    __nop_stop();
}

REPLACEABLE void __nop_leave(void) {
    __nop_stop();
}
