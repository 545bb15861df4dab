// Hints for the hot paths. They change no meaning.
#ifndef SUPPORT_COMPILER_H
#define SUPPORT_COMPILER_H

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))
#define COLD __attribute__((cold)) // callers then spill their registers only when they really call it
#define UNUSED __attribute__((unused))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

// &array[index], but through bytes: gcc then works the address out once, and not afresh for every field.
#define ELEMENT(Type, array, index) ((Type *)((char *)(array) + (index) * sizeof(Type)))

// Runs the statement that follows for each set bit of a 32-bit mask, lowest first.
#define FOR_EACH_BIT(bit, mask)               \
    for (unsigned bit##_left = (mask), (bit); \
         bit##_left && ((bit) = (unsigned)__builtin_ctz(bit##_left), 1); bit##_left &= bit##_left - 1)

#endif
