// The classes of wide characters. Those of ctype.h serve, since they take any int.
#include <ctype.h>
#include <string.h>
#include <wctype.h>

#define CLASSES(X) \
    X(alnum)       \
    X(alpha) X(blank) X(cntrl) X(digit) X(graph) X(lower) X(print) X(punct) X(space) X(upper) X(xdigit)

#define DEFINE(class)          \
    int isw##class(wint_t c) { \
        return is##class(c);   \
    }
CLASSES(DEFINE)

wint_t towlower(wint_t c) {
    return tolower(c);
}

wint_t towupper(wint_t c) {
    return toupper(c);
}

wctype_t wctype(const char *name) {
#define LOOK_UP(class) \
    if (strcmp(name, #class) == 0) return isw##class;
    CLASSES(LOOK_UP)
    return NULL;
}

int iswctype(wint_t c, wctype_t class) {
    return class && class(c);
}

wctrans_t wctrans(const char *name) {
    return strcmp(name, "tolower") == 0 ? towlower : strcmp(name, "toupper") == 0 ? towupper : NULL;
}

wint_t towctrans(wint_t c, wctrans_t mapping) {
    return mapping ? mapping(c) : c;
}
