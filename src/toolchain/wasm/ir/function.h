// A function on its way to NOP code: a graph of blocks whose statements assign trees to variables.
#ifndef TOOLCHAIN_WASM_IR_FUNCTION_H
#define TOOLCHAIN_WASM_IR_FUNCTION_H

#include "toolchain/wasm/ir/tree.h"

typedef struct Program Program;
typedef struct PointerFacts PointerFacts;

#define NO_VARIABLE UINT32_MAX

// For the debugger: the target gets the value that the local.set or local.tee at `offset` gives to a word of
// a local. A pass may drop or copy such a statement. It must clear this if it gives the target another value,
// or moves the statement past another.
typedef struct Assignment {
    uint32_t offset; // 0 if there is none
    uint32_t local, word;
} Assignment;

// Until merge_calls, only the root of a statement's tree may write anything.
typedef struct Statement {
    uint32_t target; // or NO_VARIABLE, if the tree leaves no result
    const Node *tree;
    uint32_t offset; // of the WebAssembly instruction that it came from
    Assignment assigns;
} Statement;

typedef LIST(Statement) Statements;

typedef struct Block {
    Statements statements; // the last one leaves the block
    LIST(struct Block *) successors;
    uint32_t index; // in the function's list
    uint32_t loop_depth;
    uint32_t predecessors;
    bool is_join;    // reached other than by one jump or branch from further up
    bool is_resumed; // it begins with a setjmp, and so counts as a join
    uint64_t *live_in, *live_out;
} Block;

typedef struct Variable {
    uint32_t uses, definitions; // a parameter has one more than it shows
    const Node *value;          // of its only definition, or NULL
    uint64_t weight;            // of uses and definitions, by how often they may run
} Variable;

typedef struct Function {
    Program *program;
    Builder builder;
    const WasmModule *module;
    const WasmFunction *source;
    LIST(Block *) blocks; // in the order of the code; nothing leads to the first
    LIST(Variable) variables;
    uint32_t parameter_count; // in words; they are the first variables
    uint32_t frame_bytes;     // of the C frame, which lies on the NOP stack
    bool moves_stack;         // its frame's size varies, and so it lies on a stack of its own
    bool is_unoptimised;      // compiled with -O0, for a debugger
    bool calls_setjmp;
    const Word *parameter_bits; // that its callers may set, or NULL
    PointerFacts *facts;        // points_to.c
} Function;

uint32_t function_add_variable(Function *function);
void function_add_statement(Function *function, Statements *statements, uint32_t target, const Node *tree);
void function_prepend(Function *function, Statements first);

static inline const Node *block_exit(const Block *block) {
    return LIST_LAST(block->statements).tree;
}

// A guess at how often the block runs.
static inline uint64_t block_weight(const Block *block) {
    return (uint64_t)1 << 3 * (block->loop_depth < 5 ? block->loop_depth : 5);
}

// Puts `change` of each node in its place, from the leaves up, and simplifies what that touches.
typedef const Node *Rewriter(Function *function, const Node *node, void *closure);
const Node *rewrite_tree(Function *function, const Node *tree, Rewriter *change, void *closure);
void rewrite_function(Function *function, Rewriter *change, void *closure);

typedef void Visitor(const Node *node, void *closure);
void visit_tree(const Node *tree, Visitor *visit, void *closure);
void visit_function(const Function *function, Visitor *visit, void *closure);

// Sets of variables.
static inline uint32_t set_words(const Function *function) {
    return function->variables.count / 64 + 1;
}

static inline bool set_has(const uint64_t *set, uint32_t variable) {
    return set[variable / 64] >> variable % 64 & 1;
}

static inline void set_add(uint64_t *set, uint32_t variable) {
    set[variable / 64] |= (uint64_t)1 << variable % 64;
}

static inline void set_remove(uint64_t *set, uint32_t variable) {
    set[variable / 64] &= ~((uint64_t)1 << variable % 64);
}

// The first member from `from` on, or NO_VARIABLE.
uint32_t set_next(const uint64_t *set, uint32_t words, uint32_t from);
#define EACH_MEMBER(member, set, words)                                                          \
    for (uint32_t member = set_next((set), (words), 0); /* NOLINT(bugprone-macro-parentheses) */ \
         (member) != NO_VARIABLE; (member) = set_next((set), (words), (member) + 1))

// Turns the variables that are live after a statement into those live before it.
void step_back(uint64_t *live, const Statement *statement);

// The passes, by file.

// control.c: gives the function its blocks.
void lift(Function *function);

// flow.c
void simplify_flow(Function *function); // also sets each block's index, predecessors and is_join
void count_variables(Function *function);
void find_liveness(Function *function);
void split_variables(Function *function); // so that unrelated uses of one no longer share it

// known_bits.c: gives whether it has learnt anything.
bool find_known_bits(Function *function);

// alignment.c
void find_aligned_pointers(Function *function);

// arguments.c
void propagate_arguments(Program *program);

// optimise.c
void optimise(Function *function);
void merge_calls(Function *function); // last: moves statements that write into the trees that use them

// frame.c
bool frame_is_fixed(const Function *function);
void settle_frame(Function *function);

// points_to.c: marks the loads of the whole program that may read constants.
void find_constant_loads(Program *program);

// address.c: turns byte addresses into pool indices.
void lower_addresses(Function *function);

// slot_allocation.c: for each variable the word that it keeps for the whole function, counted from the first
// parameter's, or NO_VARIABLE if it can stay where it is pushed. Gives the number of words beyond those.
uint32_t assign_slots(Function *function, uint32_t *slots);

#endif
