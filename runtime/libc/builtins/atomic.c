// Atomic operations on objects that are too large, or too little aligned, for clang's own code. No other
// thread shares a process's memory, so plain accesses are atomic, and the memory orders do not matter.
//
// clang keeps these names for its builtins, so the definitions get them as their names for the linker.
#include <stdbool.h>
#include <string.h>

#include "huge.h"

#define ORDER __attribute__((unused)) int
#define DEFINE(Result, name, ...)                         \
    Result __nop_##name(__VA_ARGS__) __asm__("__" #name); \
    Result __nop_##name(__VA_ARGS__)

DEFINE(bool, atomic_is_lock_free, size_t size, const void *object) {
    (void)size, (void)object;
    return true;
}

DEFINE(void, atomic_load, size_t size, const void *object, void *result, ORDER order) {
    memmove(result, object, size);
}

DEFINE(void, atomic_store, size_t size, void *object, const void *value, ORDER order) {
    memmove(object, value, size);
}

DEFINE(void, atomic_exchange, size_t size, char *object, const char *value, char *result, ORDER order) {
    for (size_t i = 0; i < size; i++) {
        char old = object[i];
        object[i] = value[i];
        result[i] = old;
    }
}

DEFINE(bool, atomic_compare_exchange, size_t size, void *object, void *expected, const void *value,
       ORDER order, ORDER failure_order) {
    bool is_expected = memcmp(object, expected, size) == 0;
    memmove(is_expected ? object : expected, is_expected ? value : object, size);
    return is_expected;
}

#define UPDATE(name, Type, expression)                          \
    DEFINE(Type, name, void *object, Type value, ORDER order) { \
        Type old;                                               \
        memcpy(&old, object, sizeof old);                       \
        value = (Type)(expression);                             \
        memcpy(object, &value, sizeof value);                   \
        return old;                                             \
    }

#define SIZED(size, Type)                                                                               \
    DEFINE(Type, atomic_load_##size, const void *object, ORDER order) {                                 \
        Type value;                                                                                     \
        memcpy(&value, object, size);                                                                   \
        return value;                                                                                   \
    }                                                                                                   \
    DEFINE(void, atomic_store_##size, void *object, Type value, ORDER order) {                          \
        memcpy(object, &value, size);                                                                   \
    }                                                                                                   \
    DEFINE(bool, atomic_compare_exchange_##size, void *object, void *expected, Type value, ORDER order, \
           ORDER failure_order) {                                                                       \
        return __nop_atomic_compare_exchange(size, object, expected, &value, order, failure_order);     \
    }                                                                                                   \
    UPDATE(atomic_exchange_##size, Type, value)                                                         \
    UPDATE(atomic_fetch_add_##size, Type, old + value)                                                  \
    UPDATE(atomic_fetch_sub_##size, Type, old - value)                                                  \
    UPDATE(atomic_fetch_and_##size, Type, (old & value))                                                \
    UPDATE(atomic_fetch_or_##size, Type, old | value)                                                   \
    UPDATE(atomic_fetch_xor_##size, Type, old ^ value)                                                  \
    UPDATE(atomic_fetch_nand_##size, Type, ~(old & value))

SIZED(1, uint8_t)
SIZED(2, uint16_t)
SIZED(4, uint32_t)
SIZED(8, uint64_t)
SIZED(16, Huge)
