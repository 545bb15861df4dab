#include "conversion.h"

#include "libc/common.h"

Format __nop_format;

SHARED int __nop_advance(void) {
    return __nop_format.next = (unsigned char)*__nop_format.rest++;
}

int __nop_read_number(void) {
    unsigned number = 0;
    for (unsigned digit = (unsigned)__nop_format.next - '0'; digit < 10;
         digit = (unsigned)__nop_advance() - '0')
        number = number * 10 + digit;
    return (int)number;
}

int __nop_read_size(void) {
    enum { MODIFIERS = BIT('h') | BIT('j') | BIT('l') | BIT('q') | BIT('t') | BIT('z') };
    int size = SIZE_INT;
    for (int c = __nop_format.next; c == 'L' || (c >= 'h' && is_in(MODIFIERS, '`', c)); c = __nop_advance())
        size += c == 'h' ? -1 : c == 'l' ? 1 : c < 't' ? SIZE_LONG_LONG : 0;
    return size;
}

void __nop_store_integer(void *target, int size, uint64_t value) {
    if (size < SIZE_INT) {
        for (int i = size - SIZE_CHAR; i >= 0; i--) ((char *)target)[i] = (char)((uint32_t)value >> 8 * i);
    } else {
        *(uint32_t *)target = (uint32_t)value;
        if (size > SIZE_LONG) ((uint32_t *)target)[1] = (uint32_t)(value >> 32);
    }
}
