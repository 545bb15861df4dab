// Structures by value, lists on the heap, variable-length arrays, wide and narrow numbers.
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Vector {
    double x, y;
} Vector;

typedef struct Node {
    int key;
    struct Node *next;
} Node;

static uint64_t checksum = 1;

__attribute__((noinline)) Vector scaled(Vector vector, float factor) {
    Vector result = {0, 0};
    if (factor > 0) {
        result.x = vector.x * factor;
        result.y = vector.y * factor;
    }
    printf("%d\n", (int)result.x);
    return result;
}

__attribute__((noinline)) Node *push(Node *list, int key) {
    Node *node = calloc(1, sizeof *node);
    node->key = key;
    node->next = list;
    return node;
}

__attribute__((noinline)) uint64_t mix(uint64_t state, unsigned char byte, short weight) {
    uint64_t product = state * 6364136223846793005ULL;
    signed char low = (signed char)(product >> 56);
    printf("%d\n", low);
    state = product + byte * (uint64_t)weight;
    return state ^ (uint64_t)low;
}

__attribute__((noinline)) int triangle(int size) {
    int sum = 0;
    int cells[size]; // unset up to the second loop
    for (int i = 0; i < size; i++) cells[i] = 0;
    for (int i = 1; i < size; i++) {
        cells[i] = cells[i - 1] + i;
        sum += cells[i];
    }
    printf("%d\n", cells[size - 1]);
    return sum;
}

__attribute__((noinline)) int shout(char *text) {
    int changed = 0;
    for (char *next = text; *next; next++) {
        char letter = *next;
        if (letter < 'a' || letter > 'z') continue;
        *next = (char)(letter - 'a' + 'A');
        changed++;
    }
    return changed;
}

__attribute__((noinline)) double mean(int count, ...) {
    double sum = 0;
    va_list arguments; // differs between machines
    va_start(arguments, count);
    for (int i = 0; i < count; i++) {
        double term = va_arg(arguments, double);
        sum += term;
    }
    va_end(arguments);
    return sum / count;
}

int main(void) {
    Vector start = {1.5, -2.25};
    Vector end = scaled(start, 3);
    char text[] = "a b,c";
    int changed = shout(text);
    Node *list = NULL;
    for (int key = 1; key <= changed; key++) list = push(list, triangle(key + 2));
    while (list) {
        Node *rest = list->next;
        int key = list->key;
        checksum = mix(checksum, (unsigned char)(250 + key), (short)-key);
        free(list);
        list = rest;
    }
    float middle = (float)mean(3, end.x, end.y, 0.1);
    printf("%s %d %u\n", text, (int)(100 * middle), (unsigned)checksum);
    return 0;
}
