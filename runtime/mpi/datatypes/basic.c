// The predefined datatypes of one element.
#include "mpi/datatypes/combine.h"

#define COMPLEX_OF(Real)      \
    struct {                  \
        Real real, imaginary; \
    }

typedef COMPLEX_OF(float) FloatComplex;
typedef COMPLEX_OF(double) DoubleComplex;
typedef COMPLEX_OF(long double) LongDoubleComplex;

COMBINE_INTEGERS(combine_int8, int8_t, unsigned)
COMBINE_INTEGERS(combine_uint8, uint8_t, unsigned)
COMBINE_INTEGERS(combine_int16, int16_t, unsigned)
COMBINE_INTEGERS(combine_uint16, uint16_t, unsigned)
COMBINE_INTEGERS(combine_int32, int32_t, unsigned)
COMBINE_INTEGERS(combine_uint32, uint32_t, unsigned)
COMBINE_INTEGERS(combine_int64, int64_t, uint64_t)
COMBINE_INTEGERS(combine_uint64, uint64_t, uint64_t)
COMBINE_REALS(combine_float, float)
COMBINE_REALS(combine_double, double)
COMBINE_REALS(combine_long_double, long double)
COMBINE_COMPLEX(combine_float_complex, FloatComplex)
COMBINE_COMPLEX(combine_double_complex, DoubleComplex)
COMBINE_COMPLEX(combine_long_double_complex, LongDoubleComplex)

#define BASIC(object, NAME, Type, combine)                                                          \
    struct __mpi_datatype __mpi_##object = {TYPE_MAGIC, sizeof(Type), sizeof(Type), _Alignof(Type), \
                                            true,       false,        combine,      NAME}

BASIC(char, "MPI_CHAR", char, combine_int8);
BASIC(signed_char, "MPI_SIGNED_CHAR", char, combine_int8);
BASIC(unsigned_char, "MPI_UNSIGNED_CHAR", char, combine_uint8);
BASIC(byte, "MPI_BYTE", char, combine_uint8);
BASIC(packed, "MPI_PACKED", char, NULL);
BASIC(wchar, "MPI_WCHAR", wchar_t, NULL);
BASIC(short, "MPI_SHORT", short, combine_int16);
BASIC(unsigned_short, "MPI_UNSIGNED_SHORT", short, combine_uint16);
BASIC(int, "MPI_INT", int, combine_int32);
BASIC(unsigned, "MPI_UNSIGNED", int, combine_uint32);
BASIC(long, "MPI_LONG", long, combine_int32);
BASIC(unsigned_long, "MPI_UNSIGNED_LONG", long, combine_uint32);
BASIC(long_long, "MPI_LONG_LONG_INT", long long, combine_int64);
BASIC(unsigned_long_long, "MPI_UNSIGNED_LONG_LONG", long long, combine_uint64);
BASIC(float, "MPI_FLOAT", float, combine_float);
BASIC(double, "MPI_DOUBLE", double, combine_double);
BASIC(long_double, "MPI_LONG_DOUBLE", long double, combine_long_double);
BASIC(c_bool, "MPI_C_BOOL", bool, combine_uint8);
BASIC(int8_t, "MPI_INT8_T", int8_t, combine_int8);
BASIC(int16_t, "MPI_INT16_T", int16_t, combine_int16);
BASIC(int32_t, "MPI_INT32_T", int32_t, combine_int32);
BASIC(int64_t, "MPI_INT64_T", int64_t, combine_int64);
BASIC(uint8_t, "MPI_UINT8_T", uint8_t, combine_uint8);
BASIC(uint16_t, "MPI_UINT16_T", uint16_t, combine_uint16);
BASIC(uint32_t, "MPI_UINT32_T", uint32_t, combine_uint32);
BASIC(uint64_t, "MPI_UINT64_T", uint64_t, combine_uint64);
BASIC(aint, "MPI_AINT", MPI_Aint, combine_int32);
BASIC(offset, "MPI_OFFSET", MPI_Offset, combine_int64);
BASIC(count, "MPI_COUNT", MPI_Count, combine_int64);
BASIC(c_float_complex, "MPI_C_FLOAT_COMPLEX", FloatComplex, combine_float_complex);
BASIC(c_double_complex, "MPI_C_DOUBLE_COMPLEX", DoubleComplex, combine_double_complex);
BASIC(c_long_double_complex, "MPI_C_LONG_DOUBLE_COMPLEX", LongDoubleComplex, combine_long_double_complex);
