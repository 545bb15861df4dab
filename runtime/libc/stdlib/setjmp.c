#include <setjmp.h>

void longjmp(jmp_buf environment, int value) {
    __nop_longjmp(environment, value ? value : 1);
}
