#ifndef _NOP_MATH_H
#define _NOP_MATH_H

typedef float float_t;
typedef double double_t;

#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define HUGE_VALL __builtin_huge_vall()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")

#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

#define FP_ILOGB0 (-__INT_MAX__ - 1)
#define FP_ILOGBNAN (-__INT_MAX__ - 1)

/* Under -fno-math-errno or -ffast-math, clang computes some functions without the library. */
#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#if defined __NO_MATH_ERRNO__ || defined __FAST_MATH__
#define math_errhandling 0
#else
#define math_errhandling MATH_ERRNO
#endif

/* Each function has a version for float, with an f after its name, and one for long double, with an l. */
/* NOLINTBEGIN(bugprone-macro-parentheses): Real is a type */
#define __NOP_DECLARE_MATH(Real, suffix)        \
    Real acos##suffix(Real);                    \
    Real acosh##suffix(Real);                   \
    Real asin##suffix(Real);                    \
    Real asinh##suffix(Real);                   \
    Real atan##suffix(Real);                    \
    Real atanh##suffix(Real);                   \
    Real cbrt##suffix(Real);                    \
    Real ceil##suffix(Real);                    \
    Real cos##suffix(Real);                     \
    Real cosh##suffix(Real);                    \
    Real erf##suffix(Real);                     \
    Real erfc##suffix(Real);                    \
    Real exp##suffix(Real);                     \
    Real exp2##suffix(Real);                    \
    Real expm1##suffix(Real);                   \
    Real fabs##suffix(Real);                    \
    Real floor##suffix(Real);                   \
    Real lgamma##suffix(Real);                  \
    Real log##suffix(Real);                     \
    Real log10##suffix(Real);                   \
    Real log1p##suffix(Real);                   \
    Real log2##suffix(Real);                    \
    Real logb##suffix(Real);                    \
    Real nearbyint##suffix(Real);               \
    Real rint##suffix(Real);                    \
    Real round##suffix(Real);                   \
    Real sin##suffix(Real);                     \
    Real sinh##suffix(Real);                    \
    Real sqrt##suffix(Real);                    \
    Real tan##suffix(Real);                     \
    Real tanh##suffix(Real);                    \
    Real tgamma##suffix(Real);                  \
    Real trunc##suffix(Real);                   \
    Real atan2##suffix(Real, Real);             \
    Real copysign##suffix(Real, Real);          \
    Real fdim##suffix(Real, Real);              \
    Real fmax##suffix(Real, Real);              \
    Real fmin##suffix(Real, Real);              \
    Real fmod##suffix(Real, Real);              \
    Real hypot##suffix(Real, Real);             \
    Real nextafter##suffix(Real, Real);         \
    Real pow##suffix(Real, Real);               \
    Real remainder##suffix(Real, Real);         \
    int ilogb##suffix(Real);                    \
    long lrint##suffix(Real);                   \
    long lround##suffix(Real);                  \
    long long llrint##suffix(Real);             \
    long long llround##suffix(Real);            \
    Real ldexp##suffix(Real, int);              \
    Real scalbn##suffix(Real, int);             \
    Real scalbln##suffix(Real, long);           \
    Real fma##suffix(Real, Real, Real);         \
    Real frexp##suffix(Real, int *);            \
    Real modf##suffix(Real, Real *);            \
    Real nan##suffix(const char *);             \
    Real nexttoward##suffix(Real, long double); \
    Real remquo##suffix(Real, Real, int *);
/* NOLINTEND(bugprone-macro-parentheses) */

__NOP_DECLARE_MATH(double, )
__NOP_DECLARE_MATH(float, f)
__NOP_DECLARE_MATH(long double, l)

#ifdef _GNU_SOURCE
double exp10(double);
float exp10f(float);
#endif

#endif
