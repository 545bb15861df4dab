// The arguments of main, from the simulator's service.
#include <stdlib.h>

#include "platform.h"

REPLACEABLE char **__nop_arguments(void) {
    size_t count = __nop_request(__NOP_COMMAND_ARGUMENTS), size = __nop_in(PORT);
    char **arguments = malloc((count + 1) * sizeof *arguments + size + sizeof(nop_word));
    if (!arguments) __nop_fail("no memory is left for the program's arguments");
    char *text = (char *)(arguments + count + 1);
    for (nop_word *at = (nop_word *)text; __nop_inmore(PORT);) *at++ = __nop_in(PORT);
    for (size_t i = 0; i < count; i++) {
        arguments[i] = text;
        while (*text++) continue;
    }
    arguments[count] = NULL;
    return arguments;
}
