// Datatypes. A message is the bytes of its elements in order, without gaps.
#ifndef MPI_DATATYPES_DATATYPE_H
#define MPI_DATATYPES_DATATYPE_H

#include "mpi/library.h"

typedef enum Operation {
    OP_MAX = 1,
    OP_MIN,
    OP_SUM,
    OP_PROD,
    OP_LAND,
    OP_LOR,
    OP_LXOR,
    OP_BAND,
    OP_BOR,
    OP_BXOR,
    OP_MAXLOC,
    OP_MINLOC,
    OP_END
} Operation;

// Applies an operation to `bytes` of elements. False, even for 0 bytes, if the type does not have it.
typedef bool Combine(const void *in, void *inout, int bytes, Operation operation);

struct __mpi_datatype {
    int magic;
    int size, extent, alignment;
    int is_plain;     // its bytes lie in order from offset 0, and its extent is its size
    int is_composite; // it is the start of a Composite
    Combine *combine;
    const char *name;
};

// `length` elements of a type, from an offset in bytes.
typedef struct Block {
    int offset, length;
    MPI_Datatype type;
} Block;

enum { HAS_LOWER_MARK = 1, HAS_UPPER_MARK = 2 };

// Some blocks, repeated with a stride in bytes.
typedef struct Composite {
    struct __mpi_datatype type;
    int references; // 0 if it is predefined
    int lower, true_lower, true_upper;
    int marks; // of bounds that were set, and outrank those of the data
    int repeats, stride;
    int is_column; // it repeats one aligned word
    int block_count;
    Block *blocks;
} Composite;

INLINE Composite *composite_of(MPI_Datatype type) {
    return (Composite *)type;
}

INLINE int true_lower_of(MPI_Datatype type) {
    return type->is_composite ? composite_of(type)->true_lower : 0;
}

INLINE int true_upper_of(MPI_Datatype type) {
    return type->is_composite ? composite_of(type)->true_upper : type->size;
}

INLINE int lower_of(MPI_Datatype type) {
    return type->is_composite ? composite_of(type)->lower : 0;
}

// The first allows one that has not been committed.
bool __mpi_is_not_a_type(MPI_Datatype type);
bool __mpi_is_bad_buffer(const void *buffer, int count, MPI_Datatype type);

enum { LOWEST_ADDRESS = 16 };

// Quick, and true for most good buffers.
INLINE bool is_surely_good(const void *buffer, int count, MPI_Datatype type) {
    return type && type->magic == TYPE_MAGIC && (unsigned)count < 127 && (uintptr_t)buffer >= LOWEST_ADDRESS;
}

// These move the part of a buffer's message that begins at `offset`.
void __mpi_pack(const void *buffer, MPI_Datatype type, int offset, int bytes, void *packed);
void __mpi_unpack(void *buffer, MPI_Datatype type, int offset, int bytes, const void *packed);

// As if by a message, whose truncation is an error.
void __mpi_copy(const void *from, int count, MPI_Datatype type, void *to, int to_count, MPI_Datatype to_type);

// Linked along with any composite type, whose file must use something of composite.c that is not OPTIONAL.
extern const int __mpi_composites_are_linked;
OPTIONAL void __mpi_walk(char *buffer, MPI_Datatype type, int offset, int bytes, char *packed, bool packs);
OPTIONAL void __mpi_release_composite(Composite *composite);

INLINE void hold_type(MPI_Datatype type) {
    if (type->is_composite && composite_of(type)->references) composite_of(type)->references++;
}

INLINE void release_type(MPI_Datatype type) {
    if (type->is_composite) __mpi_release_composite(composite_of(type));
}

#endif
