// For int main(int, char **).
#include <nop/platform.h>

int __main_argc_argv(int count, char **arguments);

int __main_void(void) {
    char **arguments = __nop_arguments();
    int count = 0;
    while (arguments[count]) count++;
    return __main_argc_argv(count, arguments);
}
