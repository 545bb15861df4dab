#ifndef _NOP_WCHAR_H
#define _NOP_WCHAR_H

#include <stddef.h>

typedef __WINT_TYPE__ wint_t;
#define WEOF ((wint_t)-1)

size_t wcslen(const wchar_t *);

#endif
