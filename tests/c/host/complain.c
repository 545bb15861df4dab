#include <stdio.h>

int main(int count, char **arguments) {
    fprintf(stderr, "%s: %s\n", arguments[0], arguments[count - 1]);
    return count;
}
