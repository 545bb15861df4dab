// For -fstack-protector. It is there to find mistakes, and runs repeat, so the guard is no secret.
#include <nop/intrinsics.h>

unsigned long __stack_chk_guard = 0xc5a3e19b;

_Noreturn void __stack_chk_fail(void) {
    __nop_fail("stack smashing: this function wrote past the end of a local array");
}
