// Trigonometry.
#include <errno.h>
#include <math.h>

#include "real.h"

#define PI_2_MIDDLE 0x1.1a62633145c07p-54 // what M_PI_2 lacks
#define PI_2_LOW (-0x1.f1976b7ed8fbcp-110)

static Wide subtract(Wide x, double y) {
    Wide sum = __nop_wide_sum(x.high, -y);
    return __nop_wide_sum(sum.high, sum.low + x.low);
}

// Takes whole quarter turns off x, and adds their number to `quarters`.
static Wide reduce(double x, unsigned *quarters) {
    if (fabs(x) <= M_PI_4) return (Wide){x, 0};
    if (fabs(x) > 0x1p48) x = fmod(x, 2 * M_PI);
    double count = rint(x * M_2_PI);
    *quarters += (unsigned)(long long)count;
    Wide large = __nop_wide_product(count, M_PI_2), small = __nop_wide_product(count, PI_2_MIDDLE);
    Wide rest = subtract(__nop_wide_sum(x - large.high, -large.low), small.high);
    return subtract(rest, small.low + count * PI_2_LOW);
}

// sin(x + quarters * pi/2)
static double sine(double x, unsigned quarters) {
    if (!isfinite(x)) {
        if (isinf(x)) errno = EDOM;
        return NAN;
    }
    Wide r = reduce(x, &quarters);
    double square = r.high * r.high, result;
    if (quarters & 1) {
        Wide head = __nop_wide_sum(1, -0.5 * square);
        double tail = square * square * __nop_factorial_series(-square, 4, 2, 18);
        result = head.high + (head.low + tail - r.high * r.low);
    } else {
        double tail = r.high * square * __nop_factorial_series(-square, 3, 2, 17);
        result = r.high - (tail - r.low * (1 - 0.5 * square));
    }
    return quarters & 2 ? -result : result;
}

double sin(double x) {
    return x == 0 ? x : sine(x, 0);
}

double cos(double x) {
    return sine(x, 1);
}

double tan(double x) {
    return sin(x) / cos(x);
}

// For x in [0, 1]: atan x = atan c + atan((x - c) / (1 + x c)), with c the quarter just below x.
static double small_atan(double x) {
    static const Wide quarters[] = {{0, 0},
                                    {0x1.f5b75f92c80ddp-3, 0x1.8ab6e3cf7afbdp-57},
                                    {0x1.dac670561bb4fp-2, 0x1.a2b7f222f65e2p-56},
                                    {0x1.4978fa3269ee1p-1, 0x1.2419a87f2a458p-56},
                                    {M_PI_4, PI_2_MIDDLE / 2}};
    int index = (int)(4 * x + 0.125);
    double c = index * 0.25, t = (x - c) / (1 + x * c);
    return quarters[index].high + (t + (quarters[index].low - t * t * t * __nop_odd_series(-t * t, 12)));
}

double atan2(double y, double x) {
    if (isnan(x) || isnan(y)) return NAN;
    double across = fabs(x), up = fabs(y), angle;
    if (up > across) {
        double from_vertical = copysign(small_atan(across / up), x);
        return copysign(M_PI_2 - (from_vertical - PI_2_MIDDLE), y);
    }
    angle = up == 0 ? 0 : small_atan(up == across ? 1 : up / across);
    return copysign(signbit(x) ? M_PI - (angle - 2 * PI_2_MIDDLE) : angle, y);
}

double atan(double x) {
    return atan2(x, 1);
}

double asin(double x) {
    return atan2(x, sqrt((1 - x) * (1 + x)));
}

double acos(double x) {
    return atan2(sqrt((1 - x) * (1 + x)), x);
}
