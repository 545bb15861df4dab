// Clang gives `int main(void)` the name __main_void, which the library calls. This is linked for every other
// form of main, and the translator passes on as many of the arguments as that has parameters.
#include <nop/platform.h>

__NOP_INTRINSIC(call_main) int __nop_call_main(int count, char **arguments, char **environment);

int __main_void(void) {
    char **arguments = __nop_arguments();
    int count = 0;
    while (arguments[count]) count++;
    return __nop_call_main(count, arguments, arguments + count);
}
