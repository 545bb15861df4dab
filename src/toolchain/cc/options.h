// What nopcc's command line asks for.
#ifndef TOOLCHAIN_CC_OPTIONS_H
#define TOOLCHAIN_CC_OPTIONS_H

#include "toolchain/cc/words.h"
#include "toolchain/wasm/translate.h"

typedef enum CcGoal {
    GOAL_IMAGE,
    GOAL_ASSEMBLY,
    GOAL_OBJECTS,
    GOAL_CHECK,
    GOAL_PREPROCESSED,
    GOAL_HELP,
    GOAL_VERSION,
    GOAL_BARE_VERSION
} CcGoal;

typedef struct CcOptions {
    CcGoal goal;
    const char *output; // NULL for the default
    Words inputs, compiler_flags, linker_flags;
    Words owned;          // the flags that were made here
    uint32_t stack_bytes; // 0 for the default
    Preference preference;
    bool is_unoptimised, checks_heap, takes_any_source;
    bool shows_sizes, shows_commands;
    bool writes_dependencies, names_dependency_file, names_dependency_target;
} CcOptions;

// The options point into the arguments, which end with NULL. Free them whether or not this succeeds.
bool cc_options_parse(char **arguments, CcOptions *options, Error *error);
void cc_options_free(CcOptions *options);

#endif
