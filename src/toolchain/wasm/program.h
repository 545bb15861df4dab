// The state of one translation.
#ifndef TOOLCHAIN_WASM_PROGRAM_H
#define TOOLCHAIN_WASM_PROGRAM_H

#include "toolchain/wasm/codegen/code.h"
#include "toolchain/wasm/ir/function.h"
#include "toolchain/wasm/translate.h"

// The 64 words below index 0 are the translator's, as one opcode reaches them: first these variables, which
// the routines know too, then the module's globals, then the pool of constants.
#define VARIABLES(X)                                                             \
    X(HIGH, "the upper half of a 64-bit result")                                 \
    X(IMAGE_OFFSET, "words from lc0 to the image")                               \
    X(BOOTED, "whether the ROM loaded the image into slot 0")                    \
    X(HEAP_END, "an address")                                                    \
    X(HEAP_LIMIT, "the address where the stack's share begins")                  \
    X(STACK_FLOOR, "a recursive function faults if it finds the stack this low") \
    X(STACK_POINTER, "of the second stack, for frames of varying size")

enum {
#define X(name, text) VARIABLE_##name,
    VARIABLES(X)
#undef X
        VARIABLE_COUNT
};

// In a C program, the word at address p has index p / 4 - INDEX_BIAS. That puts the first 128 bytes out of
// reach, so the machine's own check of its limits catches null pointers. read_table.s has the words from -1
// up to the static data.
enum { INDEX_BIAS = 96, READ_TABLE_FIRST = -1 };

typedef enum EventKind { EVENT_IN, EVENT_END, EVENT_OUT, EVENT_KINDS } EventKind;

static inline const char *event_label(EventKind kind) {
    return kind == EVENT_IN ? "$events_in" : kind == EVENT_END ? "$events_end" : "$events_out";
}

typedef struct Compiled Compiled;
typedef struct Arguments Arguments;

typedef struct CallSite {
    Compiled *callee;
    uint32_t depth; // words on the caller's stack below the arguments
} CallSite;

// A function that the program may call.
struct Compiled {
    const WasmModule *module;
    const WasmFunction *source;
    Function *function;
    const RoutineFile *replacement; // assembly that stands in for it, or NULL
    bool has_unknown_callers;       // such assembly calls it
    bool is_called_indirectly;
    Arguments *arguments; // arguments.c
    // The rest is set if the image contains it.
    const char *label;
    Code code;
    LIST(CallSite) calls;
    uint32_t parameter_words;
    uint32_t frame_end; // the position after its C frame, as emit.h counts them
    uint32_t depth;     // the most words that it has on the stack, parameters included
    uint64_t need;      // with those of its callees, up to one that checks
    bool checks;        // whether there is room on the stack: every cycle of calls has one that does
    bool writes_high;
    bool visited, on_path, is_on_thread;
};

// What calls through pointers to functions of one signature share.
typedef struct Dispatcher {
    const Signature *signature;
    const char *label;
} Dispatcher;

struct Program {
    Context *context;
    const TranslateInput *input;
    const WasmModule *module, *soft;
    LIST(Compiled *) lifted, functions;  // the latter are in the image
    Compiled **from_module, **from_soft; // by function index; NULL unless lifted
    LIST(Dispatcher) dispatchers;
    const Compiled *initialiser, *main, *child, *thread; // any but main may be NULL
    int *global_indices;                                 // of the module's mutable globals
    Pool pool;
    Word index_bias; // INDEX_BIAS, unless the module was linked elsewhere
    uint64_t static_bytes, stack_words, reserve_words, second_stack_words, thread_words;
    bool uses_routine[ROUTINE_COUNT], uses_event[EVENT_KINDS];
    bool uses_second_stack, uses_child_entry, uses_thread_entry;
    bool writes_marks; // for describe_program
};

enum { MEMORY_BYTES = 4 * ROM_START };

// Words of the stack that routines, constants and start-up may use beyond what is counted.
enum { SPARE_STACK_WORDS = 16 };

static inline bool program_is_compact(const Program *program) {
    return program->input->preference == FOR_SIZE;
}

static inline uint32_t type_words(char type) {
    return type ? 1 + type_is_wide(type) : 0;
}

static inline bool global_is_stack_pointer(const WasmGlobal *global) {
    return global->is_mutable && global->type == TYPE_I32 && global->name &&
           !strcmp(global->name, "__stack_pointer");
}

// program.c
const char *function_name(const WasmModule *module, const WasmFunction *source); // as the program spells it
Compiled *program_compiled(Program *program, const WasmFunction *source);        // it will be lifted
Compiled *program_include(Program *program, const WasmFunction *source);         // and be part of the image

// replacement.c: assembly routines that stand in for functions of the library.
void find_replacement(Program *program, Compiled *compiled);
void emit_replacement(Program *program, Compiled *compiled);

// static_data.c
void place_globals(Program *program);
uint64_t find_static_bytes(const Program *program); // the address at which the static data ends

// pool.c
void fill_pool(Program *program);

// intrinsic.c: refuses, by name, an import that is no intrinsic.
void check_imports(Context *context, const WasmModule *module);

// emit.c
void emit_function(Function *function, Compiled *compiled);
void emit_stack_check(Program *program, Compiled *compiled);

// stack.c: sets what each function needs, and the program's sizes of stacks.
void size_stacks(Program *program);

// write_data.c: the initial values of the variables, and the constants, which end the image.
void write_data(const Program *program, Buffer *out);
void write_constants(const Program *program, Buffer *out);

// write.c
void write_program(Program *program, Buffer *out);

#endif
