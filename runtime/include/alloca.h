#ifndef _NOP_ALLOCA_H
#define _NOP_ALLOCA_H

#define alloca(size) __builtin_alloca(size)

#endif
