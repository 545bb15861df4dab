#ifndef _NOP_ERRNO_H
#define _NOP_ERRNO_H

extern int errno;
#define errno errno

#define ENOENT 2
#define EIO 5
#define EBADF 9
#define EAGAIN 11
#define ENOMEM 12
#define EACCES 13
#define EINVAL 22
#define ESPIPE 29
#define EDOM 33
#define ERANGE 34
#define EILSEQ 84

#endif
