// Patterns for the functions that apply the predefined operations.
#ifndef MPI_DATATYPES_COMBINE_H
#define MPI_DATATYPES_COMBINE_H

#include "mpi/datatypes/datatype.h"

// The body computes b from a and b.
#define COMBINE(name, Type, has_operation, ...)                                     \
    static bool name(const void *in, void *inout, int bytes, Operation operation) { \
        if (!(has_operation)) return false;                                         \
        for (unsigned i = 0; i < (unsigned)bytes / sizeof(Type); i++) {             \
            Type a = ((const Type *)in)[i], b = ((Type *)inout)[i];                 \
            __VA_ARGS__;                                                            \
            ((Type *)inout)[i] = b;                                                 \
        }                                                                           \
        return true;                                                                \
    }

// Sums and products are unsigned, so that they wrap round.
#define COMBINE_INTEGERS(name, Type, Unsigned)                                             \
    COMBINE(name, Type, operation <= OP_BXOR,                                              \
            b = (Type)(operation == OP_SUM    ? (Type)((Unsigned)a + (Unsigned)b)          \
                       : operation == OP_PROD ? (Type)((Unsigned)a * (Unsigned)b)          \
                       : operation <= OP_MIN  ? ((a > b) == (operation == OP_MAX) ? a : b) \
                       : operation == OP_BAND ? a & b                                      \
                       : operation == OP_BOR  ? a | b                                      \
                       : operation == OP_BXOR                                              \
                           ? a ^ b                                                         \
                           : (Type)(!!a + !!b == 2 - (operation != OP_LAND) || (a && operation == OP_LOR))))

#define COMBINE_REALS(name, Type)                          \
    COMBINE(name, Type, operation <= OP_PROD,              \
            b = operation == OP_SUM                ? a + b \
                : operation == OP_PROD             ? a * b \
                : (a > b) == (operation == OP_MAX) ? a     \
                                                   : b)

#define COMBINE_COMPLEX(name, Type)                                                       \
    COMBINE(name, Type, operation == OP_SUM || operation == OP_PROD,                      \
            b = operation == OP_SUM ? (Type){a.real + b.real, a.imaginary + b.imaginary}  \
                                    : (Type){a.real * b.real - a.imaginary * b.imaginary, \
                                             a.real * b.imaginary + a.imaginary * b.real})

#define COMBINE_PAIRS(name, Type)                                                                         \
    COMBINE(name, Type, operation >= OP_MAXLOC,                                                           \
            if (a.value == b.value ? a.index < b.index : (a.value > b.value) == (operation == OP_MAXLOC)) \
                b = a)

#endif
