// Complex functions. The inverse ones follow Kahan's "Branch Cuts for Complex Elementary Functions", so that
// the sign of a zero chooses the side of a cut.
#include <complex.h>
#include <math.h>

typedef double complex Complex;

#define RE __real__
#define IM __imag__

static Complex times_i(Complex z) {
    return CMPLX(-IM z, RE z);
}

static Complex over_i(Complex z) {
    return CMPLX(IM z, -RE z);
}

// size * (x + iy), in which a zero stays one beside an infinite size.
static Complex scaled(double size, double x, double y) {
    return CMPLX(size * x, y == 0 ? y : size * y);
}

double creal(Complex z) {
    return RE z;
}

double cimag(Complex z) {
    return IM z;
}

double cabs(Complex z) {
    return hypot(RE z, IM z);
}

double carg(Complex z) {
    return atan2(IM z, RE z);
}

Complex conj(Complex z) {
    return CMPLX(RE z, -IM z);
}

Complex cproj(Complex z) {
    return isinf(RE z) || isinf(IM z) ? CMPLX(INFINITY, copysign(0, IM z)) : z;
}

Complex cexp(Complex z) {
    return scaled(exp(RE z), cos(IM z), sin(IM z));
}

// Near the unit circle, the logarithm comes from |z|^2 - 1.
Complex clog(Complex z) {
    double size = cabs(z), large = fmax(fabs(RE z), fabs(IM z)), small = fmin(fabs(RE z), fabs(IM z));
    return CMPLX(size > 0.7 && size < 1.5 ? log1p((large - 1) * (large + 1) + small * small) / 2 : log(size),
                 carg(z));
}

Complex cpow(Complex z, Complex power) {
    if (z == 0 && (RE power > 0 || power == 0)) return power == 0;
    return cexp(power * clog(z));
}

Complex csqrt(Complex z) {
    double x = RE z, y = IM z;
    if (isinf(y)) return CMPLX(INFINITY, y);
    if (z == 0) return CMPLX(0, y);
    double scale = fmax(fabs(x), fabs(y)) > 1 ? 0.25 : 0x1p64; // keeps the sum in range
    double large = sqrt((fabs(x) * scale + hypot(x * scale, y * scale)) / 2) / sqrt(scale),
           small = fabs(y) / (2 * large);
    return x < 0 ? CMPLX(small, copysign(large, y)) : CMPLX(large, copysign(small, y));
}

Complex csinh(Complex z) {
    return CMPLX(sinh(RE z) * cos(IM z), IM z == 0 ? IM z : cosh(RE z) * sin(IM z));
}

Complex ccosh(Complex z) {
    return CMPLX(cosh(RE z) * cos(IM z), IM z == 0 ? IM z * copysign(1, RE z) : sinh(RE z) * sin(IM z));
}

Complex ctanh(Complex z) {
    double x = RE z, sine = sin(IM z), cosine = cos(IM z);
    if (fabs(x) > 22) return CMPLX(copysign(1, x), 4 * sine * cosine * exp(-2 * fabs(x)));
    double s = sinh(x), divisor = s * s + cosine * cosine;
    return CMPLX(s * cosh(x) / divisor, sine * cosine / divisor);
}

Complex csin(Complex z) {
    return over_i(csinh(times_i(z)));
}

Complex ccos(Complex z) {
    return ccosh(times_i(z));
}

Complex ctan(Complex z) {
    return over_i(ctanh(times_i(z)));
}

static Complex root_of_one_minus(Complex z) {
    return csqrt(CMPLX(1 - RE z, -IM z));
}

Complex casin(Complex z) {
    Complex a = root_of_one_minus(z), b = root_of_one_minus(-z);
    return CMPLX(atan2(RE z, RE a * RE b - IM a * IM b), asinh(RE a * IM b - IM a * RE b));
}

Complex cacos(Complex z) {
    Complex a = root_of_one_minus(z), b = root_of_one_minus(-z);
    return CMPLX(2 * atan2(RE a, RE b), asinh(RE b * IM a - IM b * RE a));
}

Complex casinh(Complex z) {
    return over_i(casin(times_i(z)));
}

Complex cacosh(Complex z) {
    Complex angle = cacos(z);
    return CMPLX(fabs(IM angle), copysign(RE angle, IM z));
}

Complex catanh(Complex z) {
    double x = fabs(RE z), y = IM z, distance = hypot(1 - x, y);
    return CMPLX(copysign(log1p(4 * (x / distance) / distance) / 4, RE z),
                 atan2(2 * y, (1 - x) * (1 + x) - y * y) / 2);
}

Complex catan(Complex z) {
    return over_i(catanh(times_i(z)));
}

#define FORWARD(Real, name, suffix, kind)    \
    Real kind name##suffix(Real complex z) { \
        return (Real kind)name((Complex)z);  \
    }
#define OTHER_TYPES(name, kind) FORWARD(float, name, f, kind) FORWARD(long double, name, l, kind)

OTHER_TYPES(cabs, )
OTHER_TYPES(carg, )
OTHER_TYPES(cimag, )
OTHER_TYPES(creal, )
OTHER_TYPES(cacos, complex)
OTHER_TYPES(cacosh, complex)
OTHER_TYPES(casin, complex)
OTHER_TYPES(casinh, complex)
OTHER_TYPES(catan, complex)
OTHER_TYPES(catanh, complex)
OTHER_TYPES(ccos, complex)
OTHER_TYPES(ccosh, complex)
OTHER_TYPES(cexp, complex)
OTHER_TYPES(clog, complex)
OTHER_TYPES(conj, complex)
OTHER_TYPES(cproj, complex)
OTHER_TYPES(csin, complex)
OTHER_TYPES(csinh, complex)
OTHER_TYPES(csqrt, complex)
OTHER_TYPES(ctan, complex)
OTHER_TYPES(ctanh, complex)

float complex cpowf(float complex z, float complex power) {
    return (float complex)cpow((Complex)z, (Complex)power);
}

long double complex cpowl(long double complex z, long double complex power) {
    return cpow((Complex)z, (Complex)power);
}
