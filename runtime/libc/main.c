// From start-up to main. For WebAssembly, clang gives main one of three names, according to its type. If the
// program does not define the one called here, the linker takes main_arguments.c, and likewise main_plain.c.
#include <nop/intrinsics.h>
#include <nop/platform.h>
#include <stdlib.h>

int __main_void(void);

void __nop_main(void) {
    __nop_prepare();
    exit(__main_void());
}
