#ifndef _NOP_STRINGS_H
#define _NOP_STRINGS_H

#include <nop/features.h>
#include <stddef.h>

int strcasecmp(const char *, const char *);
int strncasecmp(const char *, const char *, size_t);

#ifdef __NOP_POSIX
int bcmp(const void *, const void *, size_t);
void bcopy(const void *, void *, size_t);
void bzero(void *, size_t);
int ffs(int);
#endif

#endif
