// A list of strings that live elsewhere.
#ifndef TOOLCHAIN_CC_WORDS_H
#define TOOLCHAIN_CC_WORDS_H

#include <string.h>

#include "support/buffer.h"

typedef Buffer Words;

static inline void words_add(Words *words, const char *word) {
    buffer_append(words, (const void *)&word, sizeof word);
}

// Any number of words. They are evaluated once.
#define WORDS_ADD(words, ...) \
    buffer_append((words), (const void *)(const char *[]){__VA_ARGS__}, sizeof((const char *[]){__VA_ARGS__}))

static inline void words_append(Words *words, const Words *more) {
    words->failed |= more->failed;
    if (more->size) buffer_append(words, more->data, more->size);
}

static inline size_t words_count(const Words *words) {
    return BUFFER_COUNT(words, const char *);
}

static inline const char *words_at(const Words *words, size_t index) {
    return ((const char *const *)words->data)[index];
}

static inline bool words_has(const Words *words, const char *word) {
    for (size_t i = 0; i < words_count(words); i++)
        if (!strcmp(words_at(words, i), word)) return true;
    return false;
}

#endif
