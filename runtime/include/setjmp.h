#ifndef _NOP_SETJMP_H
#define _NOP_SETJMP_H

#include <nop/features.h>
#include <nop/intrinsics.h>

typedef unsigned jmp_buf[__NOP_JUMP_WORDS];

#define setjmp(environment) __nop_setjmp(environment)
_Noreturn void longjmp(jmp_buf, int);

#ifdef __NOP_POSIX
/* There is no signal mask to save. */
typedef jmp_buf sigjmp_buf;
#define _setjmp(environment) __nop_setjmp(environment)
#define sigsetjmp(environment, save) ((void)(save), __nop_setjmp(environment))
#define _longjmp longjmp
#define siglongjmp longjmp
#endif

#endif
