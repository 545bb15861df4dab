// From start-up to main. For WebAssembly, clang gives main one of two names, according to its parameters.
#include <nop/intrinsics.h>
#include <nop/platform.h>
#include <stdlib.h>

int __main_argc_argv(int count, char **arguments);

__attribute__((weak)) int __main_void(void) {
    char **arguments = __nop_arguments();
    int count = 0;
    while (arguments[count]) count++;
    return __main_argc_argv(count, arguments);
}

void __nop_main(void) {
    __nop_prepare();
    exit(__main_void());
}
