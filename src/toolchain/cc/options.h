// What nopcc's command line asks for.
#ifndef TOOLCHAIN_CC_OPTIONS_H
#define TOOLCHAIN_CC_OPTIONS_H

#include "support/buffer.h"

typedef enum CcGoal {
    GOAL_IMAGE,
    GOAL_ASSEMBLY,
    GOAL_OBJECTS,
    GOAL_PREPROCESSED,
    GOAL_HELP,
    GOAL_VERSION
} CcGoal;

// A list of strings that live elsewhere.
typedef Buffer Words;

static inline void words_add(Words *words, const char *word) {
    buffer_append(words, (const void *)&word, sizeof word);
}

static inline size_t words_count(const Words *words) {
    return BUFFER_COUNT(words, const char *);
}

static inline const char *words_at(const Words *words, size_t index) {
    return ((const char *const *)words->data)[index];
}

typedef struct CcOptions {
    CcGoal goal;
    const char *output; // NULL for the default
    Words inputs, compiler_flags, linker_flags;
    uint32_t stack_bytes; // 0 for the default
    bool compact, shows_sizes, shows_commands;
    bool writes_dependencies, names_dependency_file, names_dependency_target;
} CcOptions;

// The command line points into the arguments. Free it whether or not this succeeds.
bool cc_options_parse(int count, char **arguments, CcOptions *options, Error *error);
void cc_options_free(CcOptions *options);

#endif
