// Functions on strings that come from BSD.
#include <string.h>

void bzero(void *block, size_t size) {
    memset(block, 0, size);
}

void bcopy(const void *from, void *to, size_t size) {
    memmove(to, from, size);
}

// clang calls this in place of a memcmp whose sign does not matter.
int bcmp(const void *a, const void *b, size_t size) {
    return memcmp(a, b, size);
}

int ffs(int bits) {
    return bits ? __builtin_ctz((unsigned)bits) + 1 : 0;
}

char *strsep(char **rest, const char *separators) {
    char *field = *rest;
    if (!field) return NULL;
    *rest = strpbrk(field, separators);
    if (*rest) *(*rest)++ = '\0';
    return field;
}

// clang calls these two in place of some uses of snprintf and memcpy.
void *memccpy(void *to, const void *from, int last, size_t size) {
    const char *found = memchr(from, last, size);
    if (found) size = (size_t)(found + 1 - (const char *)from);
    memcpy(to, from, size);
    return found ? (char *)to + size : NULL;
}

void *mempcpy(void *to, const void *from, size_t size) {
    return (char *)memcpy(to, from, size) + size;
}
