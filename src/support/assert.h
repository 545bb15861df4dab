// ASSERT states an invariant. The sanitizer builds check it; in the optimised one it is compiled but never
// run.
#ifndef SUPPORT_ASSERT_H
#define SUPPORT_ASSERT_H

#ifdef NOPSIM_ASSERTS
#undef NDEBUG
#include <assert.h>
#define ASSERT(condition) assert(condition)
#else
#define ASSERT(condition) ((void)(0 && (condition)))
#endif

#endif
