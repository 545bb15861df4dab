// No include guard: each inclusion looks at NDEBUG afresh.
#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition) \
    ((condition) ? (void)0 : __nop_assert_failed(#condition, __FILE__, __LINE__, __func__))
#endif

#ifndef _NOP_ASSERT_H
#define _NOP_ASSERT_H
#define static_assert _Static_assert
_Noreturn void __nop_assert_failed(const char *__condition, const char *__file, int __line,
                                   const char *__function);
#endif
