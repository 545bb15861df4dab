#include <nop/platform.h>

#include "libc/stdio/stream.h"
#include "libc/stdlib/exit.h"

void nop_stop(void) {
    __nop_flush();
    __nop_check_heap();
    __nop_leave();
}
