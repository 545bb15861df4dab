#ifndef _NOP_COMPLEX_H
#define _NOP_COMPLEX_H

#define complex _Complex
#define _Complex_I (__extension__ 1.0iF)
#define I _Complex_I

#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))

#define __NOP_DECLARE_COMPLEX(Real, suffix)    \
    Real cabs##suffix(Real complex);           \
    Real carg##suffix(Real complex);           \
    Real cimag##suffix(Real complex);          \
    Real creal##suffix(Real complex);          \
    Real complex cacos##suffix(Real complex);  \
    Real complex cacosh##suffix(Real complex); \
    Real complex casin##suffix(Real complex);  \
    Real complex casinh##suffix(Real complex); \
    Real complex catan##suffix(Real complex);  \
    Real complex catanh##suffix(Real complex); \
    Real complex ccos##suffix(Real complex);   \
    Real complex ccosh##suffix(Real complex);  \
    Real complex cexp##suffix(Real complex);   \
    Real complex clog##suffix(Real complex);   \
    Real complex conj##suffix(Real complex);   \
    Real complex cproj##suffix(Real complex);  \
    Real complex csin##suffix(Real complex);   \
    Real complex csinh##suffix(Real complex);  \
    Real complex csqrt##suffix(Real complex);  \
    Real complex ctan##suffix(Real complex);   \
    Real complex ctanh##suffix(Real complex);  \
    Real complex cpow##suffix(Real complex, Real complex);

__NOP_DECLARE_COMPLEX(double, )
__NOP_DECLARE_COMPLEX(float, f)
__NOP_DECLARE_COMPLEX(long double, l)

#endif
