#ifndef _NOP_WCHAR_H
#define _NOP_WCHAR_H

#include <stddef.h>

/* A wide character is a code point of Unicode, and multibyte text is UTF-8. */
typedef __WINT_TYPE__ wint_t;
typedef struct __nop_file FILE;
typedef struct {
    unsigned __bits;            /* of an unfinished character */
    unsigned __length, __taken; /* its bytes: in all, and so far */
} mbstate_t;
struct tm;

#define WEOF ((wint_t)-1)
#ifndef WCHAR_MAX
#define WCHAR_MAX __WCHAR_MAX__
#define WCHAR_MIN (-WCHAR_MAX - 1)
#endif

size_t wcslen(const wchar_t *);
wchar_t *wcscpy(wchar_t *, const wchar_t *);
wchar_t *wcsncpy(wchar_t *, const wchar_t *, size_t);
wchar_t *wcscat(wchar_t *, const wchar_t *);
wchar_t *wcsncat(wchar_t *, const wchar_t *, size_t);
int wcscmp(const wchar_t *, const wchar_t *);
int wcsncmp(const wchar_t *, const wchar_t *, size_t);
int wcscoll(const wchar_t *, const wchar_t *);
size_t wcsxfrm(wchar_t *, const wchar_t *, size_t);
wchar_t *wcschr(const wchar_t *, wchar_t);
wchar_t *wcsrchr(const wchar_t *, wchar_t);
wchar_t *wcsstr(const wchar_t *, const wchar_t *);
size_t wcsspn(const wchar_t *, const wchar_t *);
size_t wcscspn(const wchar_t *, const wchar_t *);
wchar_t *wcspbrk(const wchar_t *, const wchar_t *);
wchar_t *wcstok(wchar_t *, const wchar_t *, wchar_t **);
wchar_t *wmemchr(const wchar_t *, wchar_t, size_t);
int wmemcmp(const wchar_t *, const wchar_t *, size_t);
wchar_t *wmemcpy(wchar_t *, const wchar_t *, size_t);
wchar_t *wmemmove(wchar_t *, const wchar_t *, size_t);
wchar_t *wmemset(wchar_t *, wchar_t, size_t);

wint_t btowc(int);
int wctob(wint_t);
int mbsinit(const mbstate_t *);
size_t mbrlen(const char *, size_t, mbstate_t *);
size_t mbrtowc(wchar_t *, const char *, size_t, mbstate_t *);
size_t wcrtomb(char *, wchar_t, mbstate_t *);
size_t mbsrtowcs(wchar_t *, const char **, size_t, mbstate_t *);
size_t wcsrtombs(char *, const wchar_t **, size_t, mbstate_t *);

wint_t fgetwc(FILE *);
wint_t getwc(FILE *);
wint_t getwchar(void);
wchar_t *fgetws(wchar_t *, int, FILE *);
wint_t ungetwc(wint_t, FILE *);
wint_t fputwc(wchar_t, FILE *);
wint_t putwc(wchar_t, FILE *);
wint_t putwchar(wchar_t);
int fputws(const wchar_t *, FILE *);

long wcstol(const wchar_t *, wchar_t **, int);
long long wcstoll(const wchar_t *, wchar_t **, int);
unsigned long wcstoul(const wchar_t *, wchar_t **, int);
unsigned long long wcstoull(const wchar_t *, wchar_t **, int);
float wcstof(const wchar_t *, wchar_t **);
double wcstod(const wchar_t *, wchar_t **);
long double wcstold(const wchar_t *, wchar_t **);

#define __NOP_MISSING \
    __attribute__((__unavailable__("the NOP's C library lacks it; printf and scanf have %ls")))
__NOP_MISSING int wprintf(const wchar_t *, ...), fwprintf(FILE *, const wchar_t *, ...),
    swprintf(wchar_t *, size_t, const wchar_t *, ...), vwprintf(const wchar_t *, __builtin_va_list),
    vfwprintf(FILE *, const wchar_t *, __builtin_va_list),
    vswprintf(wchar_t *, size_t, const wchar_t *, __builtin_va_list);
__NOP_MISSING int wscanf(const wchar_t *, ...), fwscanf(FILE *, const wchar_t *, ...),
    swscanf(const wchar_t *, const wchar_t *, ...), vwscanf(const wchar_t *, __builtin_va_list),
    vfwscanf(FILE *, const wchar_t *, __builtin_va_list),
    vswscanf(const wchar_t *, const wchar_t *, __builtin_va_list);
__NOP_MISSING int fwide(FILE *, int);
__NOP_MISSING size_t wcsftime(wchar_t *, size_t, const wchar_t *, const struct tm *);

#endif
