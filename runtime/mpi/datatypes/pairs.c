// The predefined datatypes that are composites: the pairs of MPI_MAXLOC and MPI_MINLOC, and MPI-1's bounds.
#include "mpi/datatypes/combine.h"

// Brings the code for composites along.
const int *const __mpi_pairs_need = &__mpi_composites_are_linked;

// A pair is declared as a datatype, which is its first member.
#define PAIR(object, NAME, Value, value_type)                                                            \
    typedef struct {                                                                                     \
        Value value;                                                                                     \
        int index;                                                                                       \
    } Pair_##object;                                                                                     \
    COMBINE_PAIRS(combine_##object, Pair_##object)                                                       \
    static Block blocks_##object[] = {{0, 1, value_type}, {offsetof(Pair_##object, index), 1, MPI_INT}}; \
    Composite pair_##object __asm__("__mpi_" #object) = {                                                \
        {TYPE_MAGIC, sizeof(Value) + sizeof(int), sizeof(Pair_##object), _Alignof(Pair_##object),        \
         sizeof(Value) == sizeof(int), true, combine_##object, NAME},                                    \
        .true_upper = offsetof(Pair_##object, index) + sizeof(int),                                      \
        .repeats = 1,                                                                                    \
        .block_count = 2,                                                                                \
        .blocks = blocks_##object}

PAIR(2int, "MPI_2INT", int, MPI_INT);
PAIR(short_int, "MPI_SHORT_INT", short, MPI_SHORT);
PAIR(long_int, "MPI_LONG_INT", long, MPI_LONG);
PAIR(float_int, "MPI_FLOAT_INT", float, MPI_FLOAT);
PAIR(double_int, "MPI_DOUBLE_INT", double, MPI_DOUBLE);
PAIR(long_double_int, "MPI_LONG_DOUBLE_INT", long double, MPI_LONG_DOUBLE);

Composite lower_bound __asm__("__mpi_lb") = {{TYPE_MAGIC, .is_composite = true, .name = "MPI_LB"},
                                             .marks = HAS_LOWER_MARK};
Composite upper_bound __asm__("__mpi_ub") = {{TYPE_MAGIC, .is_composite = true, .name = "MPI_UB"},
                                             .marks = HAS_UPPER_MARK};
