// The floating-point environment, which has one rounding mode and no flags.
#include <fenv.h>

// Nothing can be done with an exception, so success means that none was named.
int feclearexcept(int exceptions) {
    return exceptions != 0;
}

int feraiseexcept(int exceptions) {
    return exceptions != 0;
}

int fegetexceptflag(fexcept_t *flags, int exceptions) {
    *flags = 0;
    return exceptions != 0;
}

int fesetexceptflag(const fexcept_t *flags, int exceptions) {
    (void)flags;
    return exceptions != 0;
}

int fetestexcept(int exceptions) {
    return exceptions & FE_ALL_EXCEPT;
}

int fegetround(void) {
    return FE_TONEAREST;
}

int fesetround(int mode) {
    return mode != FE_TONEAREST;
}

int fegetenv(fenv_t *environment) {
    *environment = FE_TONEAREST;
    return 0;
}

int feholdexcept(fenv_t *environment) {
    return fegetenv(environment);
}

int fesetenv(const fenv_t *environment) {
    (void)environment;
    return 0;
}

int feupdateenv(const fenv_t *environment) {
    return fesetenv(environment);
}
