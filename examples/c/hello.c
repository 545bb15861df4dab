#include <stdio.h>

int main(void) {
    puts("Hello from the NOP!");
    return 0;
}
