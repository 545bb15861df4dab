// What the checks of -fsanitize=undefined and -fsanitize=bounds call. nopcc puts each handler's fault in the
// place of its call, so that the report has the program's line and a check costs no memory but its code.
// Division has its handler in runtime/start, since nopcc always checks that.
#include <nop/intrinsics.h>

#define HANDLER(name, text)                      \
    _Noreturn void __ubsan_handle_##name(void) { \
        __nop_fail(text);                        \
    }
#define CHECK(kind, text) HANDLER(kind##_minimal, text) HANDLER(kind##_minimal_abort, text)

CHECK(add_overflow, "integer overflow in an addition")
CHECK(sub_overflow, "integer overflow in a subtraction")
CHECK(mul_overflow, "integer overflow in a multiplication")
CHECK(negate_overflow, "integer overflow in a negation")
CHECK(shift_out_of_bounds,
      "bad shift: the count is negative or too large, or a signed value is negative or overflows")
CHECK(out_of_bounds, "array index out of bounds")
CHECK(local_out_of_bounds, "access out of bounds of an object")
CHECK(type_mismatch, "bad pointer: it is null or misaligned, or its object is too small for its type")
CHECK(pointer_overflow, "pointer overflow: arithmetic on a null pointer, or past either end of memory")
CHECK(alignment_assumption, "a pointer is less aligned than the program assumes")
CHECK(vla_bound_not_positive, "the length of a variable-length array is not positive")
CHECK(float_cast_overflow,
      "overflow in a conversion: the floating-point value is outside the range of the integer type")
CHECK(implicit_conversion, "an implicit conversion changed the value of an integer")
CHECK(load_invalid_value, "invalid value: a bool is neither 0 nor 1")
CHECK(invalid_builtin, "invalid argument for a builtin, such as 0 for __builtin_clz")
CHECK(builtin_unreachable, "unreachable code was reached")
CHECK(missing_return, "a function ended without returning a value")
CHECK(function_type_mismatch, "a call through a pointer to a function of another type")
CHECK(nonnull_arg, "a null pointer was passed for a parameter that is declared nonnull")
CHECK(nonnull_return, "a null pointer was returned by a function that is declared returns_nonnull")
CHECK(nullability_arg, "a null pointer was passed for a parameter that is declared _Nonnull")
CHECK(nullability_return, "a null pointer was returned by a function that is declared _Nonnull")
