// What the parts of describe_program share.
#ifndef TOOLCHAIN_WASM_DEBUG_DESCRIBER_H
#define TOOLCHAIN_WASM_DEBUG_DESCRIBER_H

#include "isa/debug_info.h"
#include "isa/stack_map.h"
#include "toolchain/asm/assembler.h"
#include "toolchain/wasm/debug/describe.h"
#include "toolchain/wasm/read/dwarf_file.h"

enum { MAX_DWARF_NESTING = 200 }; // of types and of scopes

typedef struct Values Values;
typedef struct Copies Copies;

// A function as it lies in the image.
typedef struct Assembled {
    const Compiled *compiled;
    const uint32_t *addresses; // of each token, and of the end
    uint32_t *scopes;          // the innermost at each byte of its WebAssembly, or NO_SCOPE
    const Values *values;      // these two are NULL until they are needed
    const Copies *copies;
} Assembled;

static inline uint32_t assembled_start(const Assembled *function) {
    return function->addresses[0];
}

static inline uint32_t assembled_end(const Assembled *function) {
    return function->addresses[function->compiled->code.tokens.count];
}

typedef struct PendingMembers {
    Dwarf_Die die;
    uint32_t type;
} PendingMembers;

typedef struct Describer {
    Context *context;
    const Program *program;
    const WasmModule *module;
    Assembly assembly;
    StackMap *map;
    LIST(Assembled) functions;
    uint32_t *types; // by the offset of a DWARF entry: its index plus 1
    uint32_t info_bytes;
    LIST(PendingMembers) pending;
    Dwarf_Die *unit;
    uint32_t file_scope;
} Describer;

// describe.c
uint32_t describer_add(Describer *describer, DebugTable table, const void *record);

// Attributes, which an entry may take from its abstract origin.
uint64_t die_number(Dwarf_Die *die, unsigned name, uint64_t otherwise);
bool die_reference(Dwarf_Die *die, unsigned name, Dwarf_Die *target);
bool die_flag(Dwarf_Die *die, unsigned name);

#define EACH_CHILD(child, parent)                                                            \
    for (Dwarf_Die child, *child##_next = dwarf_child((parent), &(child)) ? NULL : &(child); \
         child##_next; /* NOLINT */                                                          \
         child##_next = dwarf_siblingof(&(child), &(child)) ? NULL : &(child))

// types.c. A subprogram gives its function type. Members wait for describe_pending_members.
uint32_t describe_type(Describer *describer, Dwarf_Die *type);
uint32_t describe_type_of(Describer *describer, Dwarf_Die *owner);
void describe_pending_members(Describer *describer);

// scopes.c
void describe_unit(Describer *describer);

// Where a variable is declared.
typedef struct Declaration {
    Assembled *function; // NULL outside code
    Dwarf_Die *subprogram, *block;
    uint32_t body; // the function's first address after its prologue
} Declaration;

// locations.c: adds the variable's pieces.
void describe_location(Describer *describer, const Declaration *declaration, Dwarf_Die *variable);

#endif
