// How an image's code uses the stack, found by following it from each function's entry. The machine has no
// frame pointer, so this is what unwinding goes by.
//
// A position counts words from where a function found its return address, which is position 0. Its arguments
// have negative positions, and what it pushes has positive ones.
#ifndef ISA_STACK_MAP_H
#define ISA_STACK_MAP_H

#include "isa/symbols.h"

enum { NO_POSITION = INT16_MIN };

// Before the opcode at an address.
typedef struct StackState {
    uint32_t entry; // of the function that leads here, or UINT32_MAX
    bool called_directly;
    bool known;          // whether the rest is
    int depth;           // the position of the top word
    int return_position; // or NO_POSITION in code that nothing has called
    int final_depth;     // after the function's return, or NO_POSITION
} StackState;

typedef struct StackMap StackMap;

// NULL if memory runs out. The symbols may be NULL.
StackMap *stack_map_create(const Image *image, const Symbols *symbols);
void stack_map_free(StackMap *map);

// The depth is not known in a function whose paths meet with different ones, or that changes it by an amount
// that the code does not tell. A map that is NULL knows nothing.
StackState stack_map_at(const StackMap *map, uint32_t address);

// The constant that is spelled right before an address, if there is one.
bool constant_before(const Image *image, uint32_t address, Word *value);

// Whether the CALL at an address is compiled code's way to wait: it calls a WAIT just before it, only to give
// the events an address to return to.
bool is_call_of_wait(const Image *image, uint32_t address);

// Of such a CALL, or of one that has a hint in the symbols.
bool call_effect(const Image *image, const Symbols *symbols, uint32_t address, CallEffect *effect);

// Whether the opcode at an address, which is no jump, never lets the next one run.
bool never_goes_on(const Image *image, uint32_t address);

// The `number`th address, from 0, to which the UJP or FJP at an address may jump.
bool jump_target(const Image *image, const Symbols *symbols, uint32_t address, uint32_t number,
                 uint32_t *target);

#endif
