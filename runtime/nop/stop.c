#include <nop/platform.h>
#include <stdio.h>

void nop_stop(void) {
    fflush(NULL);
    __nop_leave();
}
