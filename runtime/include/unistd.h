#ifndef _NOP_UNISTD_H
#define _NOP_UNISTD_H

#include <sys/types.h>

unsigned sleep(unsigned);
int usleep(unsigned);

#endif
