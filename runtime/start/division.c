// nopcc has clang call this before it divides by zero. The translator puts the same fault in place of each
// call, so that the report names the function that divides.
_Noreturn void __ubsan_handle_divrem_overflow_minimal_abort(void) {
    for (volatile unsigned zero = 0;;) zero = 2 / zero; // NOLINT(clang-analyzer-core.DivideZero)
}
