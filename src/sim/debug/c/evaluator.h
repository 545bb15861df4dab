// What the parts of expression evaluation share.
#ifndef SIM_DEBUG_C_EVALUATOR_H
#define SIM_DEBUG_C_EVALUATOR_H

#include "sim/debug/expression.h"
#include "support/operators.h"

#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_$"

typedef struct Evaluator {
    const View *view;
    Frame frame;
    const Symbols *symbols; // that has the debug information, or NULL
    bool dry;               // only types matter: memory reads as zeros, and nothing is assigned
    unsigned uses;
    Error *error;
} Evaluator;

// An integer or pointer has `integer`, extended by its sign; a floating-point number has `real`.
typedef struct Scalar {
    Wide integer;
    long double real;
    bool is_real;
} Scalar;

// memory.c
Evaluator evaluator_create(const View *view, Error *error);
bool need_thread(Evaluator *evaluator);
bool read_word(Evaluator *evaluator, uint32_t address, Word *word);
bool write_word(Evaluator *evaluator, bool in_memory, uint32_t where, Word word);
bool find_unit_byte(Evaluator *evaluator, Word address, uint32_t *byte);

// Gives the value the place that the variable has in a frame.
void place_variable(Evaluator *evaluator, const DebugVariable *variable, const Frame *frame, Value *value);
bool is_optimised_out(Evaluator *evaluator, const Value *value, bool wholly);
bool read_bytes(Evaluator *evaluator, const Value *value, uint32_t size, uint8_t *bytes);
bool write_bytes(Evaluator *evaluator, const Value *value, uint32_t size, const uint8_t *bytes);

// scalars.c
uint32_t value_byte_count(const Value *value); // that hold any of its bits
Value object_at(CType type, Word address);
Value part_of(const Value *whole, CType type, uint32_t offset);
Value member_of(const Value *whole, const DebugMember *member);
Value value_of_scalar(CType type, Scalar scalar); // converts as C does
Value value_of_integer(BasicType type, Wide integer);

// The bits of a scalar, extended by its sign if it is a signed integer.
bool load_bits(Evaluator *evaluator, const Value *value, Wide *bits);
bool load_scalar(Evaluator *evaluator, const Value *value, Scalar *scalar);
bool store_scalar(Evaluator *evaluator, const Value *target, Scalar scalar);
long double real_of_bits(UnsignedWide bits, uint32_t size);

// arithmetic.c. Each takes the machine's numbers and C's values alike, and puts its result in the first.
bool apply_unary(Evaluator *evaluator, char symbol, Value *value);
bool apply_binary(Evaluator *evaluator, Operator which, Value *left, Value right);
bool apply_cast(Evaluator *evaluator, Value *value, CType type);
bool apply_assignment(Evaluator *evaluator, Value *target, Value source);
bool find_truth(Evaluator *evaluator, Value value, bool *truth);
bool find_number(Evaluator *evaluator, Value value, int64_t *number);

// Gives a machine's number the type that it would have as a literal. Arrays and functions become pointers.
bool make_operand(Evaluator *evaluator, Value *value);
void give_type(Value *value);

// objects.c, likewise.
bool load_word(Evaluator *evaluator, Value *pointer, Home home);
bool apply_dereference(Evaluator *evaluator, Value *value);
bool apply_address_of(Evaluator *evaluator, Value *value);
bool apply_index(Evaluator *evaluator, Value *value, Value index);
bool apply_member(Evaluator *evaluator, Value *value, const char *name);
bool apply_repeat(Evaluator *evaluator, Value *value, Value count);

// Fills in what those who get a value may read of it without a View.
void finish_value(Evaluator *evaluator, Value *value);

// names.c
// A variable or an enumerator, as the frame sees it. `scope` names a function or a file, or is NULL.
bool find_c_name(Evaluator *evaluator, const char *scope, const char *name, Value *value);
bool find_c_type(const Evaluator *evaluator, TypeKind kind, const char *name, CType *type);
Value value_of_variable(Evaluator *evaluator, const DebugVariable *variable, const Frame *frame);
const DebugScope *find_function(const Evaluator *evaluator, const char *name);

// The next scope whose names a block sees within its function, or NO_SCOPE.
uint32_t enclosing_block(const Symbols *symbols, uint32_t scope);

// The FILE scope of the frame, or else of `main`.
uint32_t current_file(const Evaluator *evaluator);

#endif
