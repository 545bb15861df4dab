#include <errno.h>
#include <stdio.h>
#include <string.h>

int errno;

char *strerror(int number) {
    static const struct {
        int number;
        char *text;
    } messages[] = {
        {0, "Success"},
        {ENOENT, "No such file or directory"},
        {EIO, "Input/output error"},
        {EBADF, "Bad file descriptor"},
        {EAGAIN, "Resource temporarily unavailable"},
        {ENOMEM, "Cannot allocate memory"},
        {EACCES, "Permission denied"},
        {EINVAL, "Invalid argument"},
        {ESPIPE, "Illegal seek"},
        {EDOM, "Numerical argument out of domain"},
        {ERANGE, "Numerical result out of range"},
    };
    for (size_t i = 0; i < sizeof messages / sizeof *messages; i++)
        if (messages[i].number == number) return messages[i].text;
    return "Unknown error";
}

void perror(const char *prefix) {
    if (prefix && *prefix) {
        fputs(prefix, stderr);
        fputs(": ", stderr);
    }
    fputs(strerror(errno), stderr);
    fputc('\n', stderr);
}
