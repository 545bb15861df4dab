// A program between the assembler's stages: parse, resolve, lay out, emit.
#ifndef TOOLCHAIN_ASM_PROGRAM_H
#define TOOLCHAIN_ASM_PROGRAM_H

#include "isa/opcodes.h"
#include "support/operators.h"
#include "toolchain/asm/assembler.h"

enum {
    MAX_SOURCE_BYTES = 32 << 20, // of all files together
    MAX_TOKENS = 1 << 21,        // after expansion; a byte of a string counts as one
    MAX_NESTING = 64,            // of includes and macros
    MAX_EXPRESSION_DEPTH = 256,
    MAX_RESERVED_WORDS = 1 << 20, // of .space and .var, and of an oversize image
    MAX_LAYOUT_STEPS = 1 << 28,
};

typedef struct Source {
    const char *path;
    Buffer text;   // clean UTF-8; every line ends in '\n'
    Buffer tokens; // of Token
    bool open, library;
} Source;

typedef struct Position {
    uint32_t source, offset, line;
    uint32_t expansion; // from 1; 0 outside macros
} Position;

typedef struct Expansion {
    const char *macro;
    Position call;
} Expansion;

typedef enum NodeKind { NODE_NUMBER, NODE_NAME, NODE_UNARY, NODE_BINARY, NODE_CHOICE } NodeKind;

// A part of an expression. Nodes refer to each other by index.
typedef struct Node {
    NodeKind kind;
    int op; // a unary one's character, or an Operator
    uint32_t operands[3];
    int64_t value; // a number, or the index of a definition
    Position at;
} Node;

typedef enum DefinitionKind {
    UNDEFINED,
    DEFINED_LABEL,
    DEFINED_CONSTANT,
    DEFINED_VARIABLE,
    DEFINED_BY_LAYOUT,
} DefinitionKind;

typedef struct Definition {
    DefinitionKind kind;
    Position at;
    uint32_t node; // a constant's value, or a variable's size
    int64_t value;
    uint32_t round; // the one after that in which a constant's value was found
    bool evaluating, local, aligned;
} Definition;

typedef enum ItemKind {
    ITEM_OPCODE,
    ITEM_PUSH,
    ITEM_BYTE,
    ITEM_WORD,
    ITEM_SPACE,
    ITEM_ALIGN,
    ITEM_LABEL,
    ITEM_CALL_EFFECT, // from here on, items only describe the code around them
    ITEM_JUMP_TARGET,
    ITEM_MARK,
    ITEM_KINDS,
} ItemKind;

// Something that has an address.
typedef struct Item {
    ItemKind kind;
    uint32_t operand;    // an opcode, a definition, a call's arguments, or else a node
    uint32_t results;    // of a call
    uint32_t anchor;     // the item that @ counts from
    uint32_t size;       // in opcodes
    int64_t address;     // after any padding
    Position at;         // outside every macro
    uint32_t file, line; // for the symbols; .loc changes them
    uint32_t note;
    bool relative; // uses @
    bool bare;     // is a name and nothing else
} Item;

typedef enum Section { SECTION_MAIN, SECTION_LIBRARY, SECTION_STRINGS, SECTIONS } Section;

#define NO_NODE UINT32_MAX

typedef struct Program {
    AssemblyOptions options;
    Error *error;
    InternTable inputs;
    InternTable strings;     // paths and notes
    InternTable names;       // numbered like `definitions`
    InternTable macro_names; // numbered like `macros`
    Buffer sources, expansions, macros, nodes, definitions;
    Buffer constants, variables; // of uint32_t: definitions in source order
    Buffer sections[SECTIONS];   // of Item; resolving moves all into the first
    size_t source_bytes, token_count;
    uint32_t start, header[IMAGE_HEADER_WORDS];           // nodes
    uint32_t words_name, variable_words_name, start_name; // the predefined names in use, or NO_NAME
    int64_t variable_words, words;
    uint32_t round; // of the layout; 0 before it
    uint64_t steps; // spent on the layout
} Program;

static inline Source *program_source(const Program *program, uint32_t index) {
    return (Source *)program->sources.data + index;
}

static inline Expansion *program_expansion(const Program *program, uint32_t number) {
    return (Expansion *)program->expansions.data + (number - 1);
}

static inline Node *program_node(const Program *program, uint32_t index) {
    return (Node *)program->nodes.data + index;
}

static inline Definition *program_definition(const Program *program, uint32_t index) {
    return (Definition *)program->definitions.data + index;
}

static inline Item *program_item(const Program *program, size_t index) {
    return (Item *)program->sections[SECTION_MAIN].data + index;
}

static inline size_t program_item_count(const Program *program) {
    return BUFFER_COUNT(&program->sections[SECTION_MAIN], Item);
}

// diagnostic.c. The macros set the error and yield false.
PRINTF_LIKE(3) void program_complain(const Program *program, Position at, const char *format, ...);
#define FAIL_AT(program, at, ...) (program_complain((program), (at), __VA_ARGS__), false)
#define FAIL_MEMORY(program) FAIL((program)->error, "out of memory")

// source.c. Both add a source, whose index is the last. `bytes` may be in any text encoding.
bool source_add(Program *program, const char *path, const void *bytes, size_t size);
bool source_read(Program *program, const char *path);
// Gives the source that an .include at `at` means, reading it if it is new.
bool source_include(Program *program, Position at, const char *name, uint32_t *source);

// evaluate.c. `item` is the one that holds the expression, or NULL.
bool evaluate(Program *program, uint32_t node, const Item *item, int64_t *value);
bool evaluate_word(Program *program, uint32_t node, const Item *item, Word *word);
// For addresses that are not final: any error just gives 0.
Word evaluate_tentatively(Program *program, uint32_t node, const Item *item);
// Finds every constant's value for this round in source order, which keeps long chains of them shallow.
bool evaluate_constants(Program *program, bool tentatively);

// The stages, in order.
bool program_parse(Program *program);
bool program_resolve(Program *program);
bool program_lay_out(Program *program);
bool program_emit(Program *program, Assembly *assembly);
bool program_list(const Program *program, const Image *image, Buffer *listing);

#endif
