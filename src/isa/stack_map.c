#include "isa/stack_map.h"

#include <stdlib.h>

#include "isa/opcodes.h"

// A return moves the return address by copying it, so for a moment it lies in two places.
typedef struct Stack {
    int16_t depth;
    int16_t returns[2]; // positions; the second is NO_POSITION if the first is
} Stack;

typedef struct Point {
    Stack stack;
    uint16_t entry; // of the function that reached it first
    bool reached, labelled;
    // Of a function, at its entry:
    bool irregular, uncalled, called_directly;
    int16_t final_depth;
    uint32_t waiting; // the first Path that needs final_depth, plus 1
} Point;

struct StackMap {
    uint32_t size;
    Point points[];
};

// A way through a function, which goes on at `address` or, without one, returns.
typedef struct Path {
    Stack stack;
    uint32_t address, entry;
    uint32_t next; // that waits for the same function, plus 1
} Path;

#define RETURNS UINT32_MAX

typedef struct Walk {
    const Image *image;
    const Symbols *symbols;
    StackMap *map;
    Buffer ready, waiting; // of Path
} Walk;

static const Stack stack_on_entry = {0, {0, NO_POSITION}};

bool constant_before(const Image *image, uint32_t address, Word *value) {
    *value = 0;
    Word weight = 1;
    for (uint32_t at = address; at-- && weight; weight *= COMBINE_BASE) {
        bool has_more_digits = at > 0 && opcode_at(image->words, at) == OP_COMBINE;
        at -= has_more_digits;
        uint8_t digit = opcode_at(image->words, at);
        if (!opcode_is_immediate(digit)) return false;
        *value += weight * immediate_value(digit);
        if (!has_more_digits) return true;
    }
    return false;
}

bool jump_target(const Image *image, const Symbols *symbols, uint32_t address, uint32_t number,
                 uint32_t *target) {
    Word offset;
    if (!constant_before(image, address, &offset))
        return symbols_jump_target(symbols, address, number, target);
    *target = address + offset;
    return number == 0;
}

static bool are_before(const Image *image, uint32_t address, const uint8_t *opcodes, uint32_t count) {
    for (; count; count--)
        if (!address-- || opcode_at(image->words, address) != opcodes[count - 1]) return false;
    return true;
}

bool is_call_of_wait(const Image *image, uint32_t address) {
    static const uint8_t plain[] = {OP_WAIT, (uint8_t)-2};
    static const uint8_t timed[] = {OP_EXCH, OP_WAITTMO, (uint8_t)-1, OP_EXCH, OP_JUMP, (uint8_t)-6};
    return are_before(image, address, plain, sizeof plain) || are_before(image, address, timed, sizeof timed);
}

bool call_effect(const Image *image, const Symbols *symbols, uint32_t address, CallEffect *effect) {
    if (!is_call_of_wait(image, address)) return symbols_call_effect(symbols, address, effect);
    *effect = (CallEffect){opcode_at(image->words, address - 2) != OP_WAIT, 1}; // WAITTMO takes a time
    return true;
}

// Compiled code faults on purpose by `0 DUP UDIV` and by `1 31 SWAP POPN`.
bool never_goes_on(const Image *image, uint32_t address) {
    uint8_t opcode = opcode_at(image->words, address);
    uint8_t previous = address ? opcode_at(image->words, address - 1) : OP_NOP;
    Word divisor;
    if (opcode == OP_UDIV)
        return previous == OP_DUP && constant_before(image, address - 1, &divisor) && !divisor;
    return opcode == OP_STOP || opcode == OP_WAIT || opcode_info(opcode).class == CLASS_ILLEGAL ||
           (opcode == OP_POPN && previous == OP_SWAP);
}

static void forget(Stack *stack, int from, int to) {
    for (int i = 1; i >= 0; i--) {
        if (stack->returns[i] < from || stack->returns[i] > to) continue;
        stack->returns[i] = stack->returns[1];
        stack->returns[1] = NO_POSITION;
    }
}

static bool holds_return(const Stack *stack, int64_t position) {
    return position != NO_POSITION && (stack->returns[0] == position || stack->returns[1] == position);
}

static bool fits_memory(int64_t position) {
    return position > -MEMORY_WORDS && position < MEMORY_WORDS;
}

// Pops and then pushes words of no interest. False if no stack could be that deep.
static bool replace(Stack *stack, int64_t pops, int64_t pushes) {
    int64_t kept = stack->depth - pops;
    if (!fits_memory(kept) || !fits_memory(kept + pushes)) return false;
    forget(stack, (int)kept + 1, MEMORY_WORDS);
    stack->depth = (int16_t)(kept + pushes);
    return true;
}

static void put(Stack *stack, int64_t position, bool is_return) {
    if (!fits_memory(position)) return;
    forget(stack, (int)position, (int)position);
    if (is_return) stack->returns[stack->returns[0] != NO_POSITION] = (int16_t)position;
}

// Any opcode that does not jump. False if no stack could take it.
static bool execute(const Walk *walk, Path *path) {
    uint32_t address = path->address;
    Stack *stack = &path->stack;
    uint8_t opcode = opcode_at(walk->image->words, address);
    OpcodeInfo info = opcode_info(opcode);
    Word word = 0;
    bool is_constant = info.pops && constant_before(walk->image, address, &word);
    int64_t operand = (int32_t)word, top = stack->depth;
    if (opcode == OP_POPN && !is_constant) { // with a note, it is a check that pops nothing unless it faults
        walk->map->points[path->entry].irregular |= !symbols_place(walk->symbols, address).note;
        return replace(stack, 1, 0);
    }
    if (opcode == OP_POPN) return replace(stack, 1 + (operand > 0 ? operand : 0), operand < 0 ? -operand : 0);
    const Stack before = *stack;
    if (!replace(stack, info.pops, info.pushes)) return false;
    if (opcode == OP_DUP) put(stack, top, holds_return(&before, top));
    if (opcode == OP_DUP) put(stack, top + 1, holds_return(&before, top));
    if (opcode == OP_EXCH) put(stack, top, holds_return(&before, top - 1));
    if (opcode == OP_EXCH) put(stack, top - 1, holds_return(&before, top));
    if (opcode == OP_LDX && is_constant) put(stack, top, holds_return(&before, top - 1 - operand));
    if (opcode == OP_STX && is_constant) put(stack, top - 2 - operand, holds_return(&before, top - 1));
    return true;
}

static void go_on(Walk *walk, Path path, uint32_t address) {
    path.address = address;
    buffer_append(&walk->ready, &path, sizeof path);
}

// Goes on with the path as if the function at `entry` had run on its stack and returned.
static void await_return(Walk *walk, Path path, uint32_t entry) {
    Point *function = &walk->map->points[entry];
    if (function->final_depth == NO_POSITION) {
        path.next = function->waiting;
        if (buffer_append(&walk->waiting, &path, sizeof path))
            function->waiting = (uint32_t)BUFFER_COUNT(&walk->waiting, Path);
    } else if (replace(&path.stack, 1, 0) && replace(&path.stack, -1 - function->final_depth, 0)) {
        go_on(walk, path, path.address);
    }
}

static void finish(Walk *walk, const Path *path) {
    Point *function = &walk->map->points[path->entry];
    if (function->final_depth != NO_POSITION) return;
    function->final_depth = path->stack.depth;
    for (uint32_t next = function->waiting; next;) {
        Path waiting = ((const Path *)walk->waiting.data)[next - 1];
        next = waiting.next;
        await_return(walk, waiting, path->entry);
    }
}

static void step(Walk *walk, Path path);

static void claim(Walk *walk, Path path) {
    Point *point = &walk->map->points[path.address];
    point->reached = true;
    point->stack = path.stack;
    point->entry = (uint16_t)path.entry;
    step(walk, path);
}

// A function's first opcode is only looked at later, so that a chain of calls needs no recursion.
static void begin_function(Walk *walk, uint32_t entry, Stack stack) {
    if (!walk->map->points[entry].reached) go_on(walk, (Path){stack, .entry = entry}, entry);
}

static void call(Walk *walk, Path path) {
    Word offset;
    uint32_t address = path.address++;
    bool is_direct = constant_before(walk->image, address, &offset) && address + offset < walk->map->size;
    if (is_direct) walk->map->points[address + offset].called_directly = true;
    CallEffect effect;
    if (call_effect(walk->image, walk->symbols, address, &effect)) {
        if (is_call_of_wait(walk->image, address)) go_on(walk, path, address + offset);
        if (replace(&path.stack, 1 + effect.arguments, effect.results)) go_on(walk, path, path.address);
    } else if (is_direct) {
        await_return(walk, path, address + offset);
        begin_function(walk, address + offset, stack_on_entry);
    } else {
        walk->map->points[path.entry].irregular = true;
        if (replace(&path.stack, 1, 0)) go_on(walk, path, path.address);
    }
}

static void step(Walk *walk, Path path) {
    uint8_t opcode = opcode_at(walk->image->words, path.address);
    if (opcode == OP_CALL) {
        call(walk, path);
    } else if (opcode == OP_JUMP) {
        bool ends_wait = path.address + 2 < walk->map->size && is_call_of_wait(walk->image, path.address + 2);
        walk->map->points[path.entry].irregular |= !ends_wait && !holds_return(&path.stack, path.stack.depth);
        if (!ends_wait && replace(&path.stack, 1, 0)) finish(walk, &path);
    } else if (!never_goes_on(walk->image, path.address) && execute(walk, &path)) {
        uint32_t target;
        for (uint32_t i = 0; (opcode == OP_UJP || opcode == OP_FJP) &&
                             jump_target(walk->image, walk->symbols, path.address, i, &target);
             i++)
            if (target < walk->map->size) go_on(walk, path, target);
        if (opcode != OP_UJP) go_on(walk, path, path.address + 1);
    }
}

// The path has come to code of another function, and so returns as that does.
static void join_other(Walk *walk, Path path, int depth_there, uint32_t entry) {
    path.address = RETURNS;
    if (replace(&path.stack, depth_there, 0)) await_return(walk, path, entry);
}

static void follow(Walk *walk, Path path) {
    if (path.address == RETURNS) finish(walk, &path);
    if (path.address >= walk->map->size) return;
    const Point *point = &walk->map->points[path.address];
    if (point->reached && point->entry == path.entry) {
        bool agrees =
            path.stack.depth == point->stack.depth &&
            (point->stack.returns[0] == NO_POSITION || holds_return(&path.stack, point->stack.returns[0]));
        walk->map->points[path.entry].irregular |= !agrees;
    } else if (point->reached) {
        join_other(walk, path, point->stack.depth, point->entry);
    } else if (point->labelled && path.address != path.entry && holds_return(&path.stack, path.stack.depth)) {
        join_other(walk, path, 0, path.address); // a tail call
        begin_function(walk, path.address, stack_on_entry);
    } else {
        claim(walk, path);
    }
}

static void walk_from(Walk *walk, uint32_t entry, Stack stack) {
    begin_function(walk, entry, stack);
    while (walk->ready.size) {
        walk->ready.size -= sizeof(Path);
        follow(walk, *(const Path *)((const char *)walk->ready.data + walk->ready.size));
    }
}

static void walk_image(Walk *walk) {
    StackMap *map = walk->map;
    for (uint32_t address = 0; address < map->size; address++) map->points[address].final_depth = NO_POSITION;
    for (size_t i = 0; i < symbols_label_count(walk->symbols); i++) {
        Label label = symbols_label(walk->symbols, i);
        if (!label.local && label.address < map->size) map->points[label.address].labelled = true;
    }
    if (walk->image->start < map->size / 4) {
        map->points[4 * walk->image->start].uncalled = true;
        walk_from(walk, 4 * walk->image->start, (Stack){0, {NO_POSITION, NO_POSITION}});
    }
    for (uint32_t address = 0; address < map->size; address++)
        if (map->points[address].labelled) walk_from(walk, address, stack_on_entry);
}

StackMap *stack_map_create(const Image *image, const Symbols *symbols) {
    uint32_t size = image->count <= IMAGE_MAX_WORDS ? 4 * image->count : 0;
    Walk walk = {
        .image = image, .symbols = symbols, .map = calloc(1, sizeof(StackMap) + size * sizeof(Point))};
    if (!walk.map) return NULL;
    walk.map->size = size;
    walk_image(&walk);
    bool failed = walk.ready.failed || walk.waiting.failed;
    buffer_free(&walk.ready);
    buffer_free(&walk.waiting);
    if (!failed) return walk.map;
    free(walk.map);
    return NULL;
}

void stack_map_free(StackMap *map) {
    free(map);
}

StackState stack_map_at(const StackMap *map, uint32_t address) {
    StackState state = {.return_position = NO_POSITION, .final_depth = NO_POSITION, .entry = UINT32_MAX};
    const Point *point = map && address < map->size ? &map->points[address] : NULL;
    if (!point || !point->reached) return state;
    const Point *function = &map->points[point->entry];
    state.entry = point->entry;
    state.called_directly = function->called_directly;
    state.known = function->uncalled || (!function->irregular && point->stack.returns[0] != NO_POSITION);
    if (!state.known) return state;
    state.depth = point->stack.depth;
    state.return_position = point->stack.returns[0];
    state.final_depth = function->final_depth;
    return state;
}
