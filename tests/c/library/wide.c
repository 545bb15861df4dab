// Wide characters, for a host in the locale C.UTF-8.
#include <inttypes.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

#include "operands.h"
#include "show.h"

#define MIXED "a\u00e4\u20ac\U0001f600z"

static void formats(void) {
    wchar_t word[8] = L"", set[8] = L"", two[3] = L"";
    const wchar_t *mixed = L"" MIXED;
    int count = printf("[%ls] [%14ls] [%-5.4ls] [%.5ls] [%lc] [%4lc] [%.0ls]\n", L"abc", mixed, mixed, mixed,
                       L'x', 0x20ac, L"x");
    SHOW(count);
    SHOW_ERRNO(snprintf(NULL, 0, "%ls", (wchar_t[]){'a', 0xd800, 0})),
        SHOW_ERRNO(snprintf(NULL, 0, "%3lc", -5));
    SHOW(sscanf(" " MIXED " abc\u00e4\u20ac", "%7ls %l[a-c]%2lc", word, set, two));
    printf("%ls|%ls|%ls\n", word, set, two);
}

static void conversions(void) {
    wchar_t wide[8];
    char bytes[16];
    SHOW(mbstowcs(NULL, MIXED, 0)), SHOW(mbstowcs(wide, MIXED, 3)), SHOW(mbstowcs(wide, MIXED, 8));
    SHOW(wcstombs(NULL, wide, 0)), SHOW(wcstombs(bytes, wide, 5)), SHOW(wcstombs(bytes, wide, 16)),
        puts(bytes);
    SHOW(mblen(MIXED + 1, 2)), SHOW(mblen("", 1)), SHOW(mblen(NULL, 0)), SHOW(wctomb(bytes, 0x20ac));
    SHOW((int)btowc('a')), SHOW((int)btowc(0xe4)), SHOW(wctob(0xe4)), SHOW(MB_CUR_MAX <= MB_LEN_MAX);
    static const char *const invalid[] = {"\x80",         "\xc0\x80",     "\xc3x",
                                          "\xe0\x80\x80", "\xed\xa0\x80", "\xff"};
    for (size_t i = 0; i < sizeof invalid / sizeof *invalid; i++)
        SHOW_ERRNO((int)mbstowcs(wide, invalid[i], 8));

    mbstate_t in = {0}, out = {0};
    for (const char *at = MIXED; *at;) { // a byte at a time
        char16_t unit = 0;
        int result = (int)mbrtoc16(&unit, at, 1, &in);
        at += result != -3;
        SHOW(result), SHOW(unit);
        if (result != -2) SHOW(c16rtomb(bytes, unit, &out));
    }
    for (int i = 0; i < 200; i++) {
        char32_t c = 1 + (random_word() % 0x10ffff >> i % 16), back = 0;
        int length = (int)c32rtomb(bytes, c, &out);
        SHOW(length > 0 ? (long long)mbrtoc32(&back, bytes, 4, &in) << 32 | back : -1);
    }
}

static void strings(void) {
    wchar_t text[24], *rest;
    wcsncat(wcscat(wcsncpy(wmemset(text, 'x', 24), L"one, ", 7), L"two,,"), L"three", 4);
    SHOW(wcslen(text)), SHOW(wcschr(text, ',') - text), SHOW(wcsrchr(text, ',') - text),
        SHOW(wcschr(text, 0) - text);
    SHOW(wcsstr(text, L"two") - text), SHOW(wcsspn(text, L"noe")), SHOW(wcscspn(text, L"w")),
        SHOW(!wcspbrk(text, L"q"));
    SHOW(wcscmp(text, L"one") > 0), SHOW(wcsncmp(text, L"one", 3)), SHOW(wmemcmp(text, L"op", 2) < 0);
    for (wchar_t *word = wcstok(text, L", ", &rest); word; word = wcstok(NULL, L", ", &rest))
        printf("%ls\n", word);
    SHOW(wcstol(L"  -0x1f\u20ac", &rest, 0)), SHOW(*rest), SHOW(4 * wcstod(L"2.5e1x", &rest)), SHOW(*rest);
    SHOW(wcstoumax(L" x", &rest, 10)), SHOW(*rest);
    for (wint_t c = 0; c < 128; c += 5)
        printf("%d%d%d%c", !iswalpha(c), !iswpunct(c), !iswctype(c, wctype("xdigit")),
               iswprint(c) ? (int)towctrans(c, wctrans("toupper")) : '?');
    SHOW(!wctype("none")), SHOW(!iswspace(WEOF));
}

static void streams(void) {
    FILE *file = tmpfile();
    wchar_t line[8];
    SHOW(fputws(L"" MIXED "\n", file) >= 0), SHOW(fputwc(0x1f600, file));
    rewind(file);
    SHOW(fgetwc(file)), SHOW(fgetws(line, 8, file) == line), SHOW(wcslen(line));
    SHOW(ungetwc(fgetwc(file), file)), SHOW(getwc(file)), SHOW(fgetwc(file) == WEOF), SHOW(feof(file));
}

int main(void) {
    SHOW(!setlocale(LC_ALL, "no such locale")), puts(setlocale(LC_ALL, NULL)),
        SHOW(!setlocale(LC_ALL, "C.UTF-8"));
    SHOW(*localeconv()->decimal_point), SHOW(localeconv()->frac_digits);
    formats();
    conversions();
    strings();
    streams();
    return 0;
}
