// Dates as text.
#include <errno.h>
#include <string.h>

#include "clock.h"
#include "libc/common.h"

typedef struct Writer {
    char *text;
    size_t size, length; // the length counts on when the text is full
    const struct tm *parts;
    int padding; // of the conversion in hand: '0', '_', '-' for none, or 0 for its own
} Writer;

static SHARED void put(Writer *writer, int c) {
    if (writer->length < writer->size) writer->text[writer->length] = (char)c;
    writer->length++;
}

// A negative width pads with spaces.
static SHARED void put_number(Writer *writer, int number, int width) {
    int padding = writer->padding ? writer->padding : width < 0 ? '_' : '0';
    unsigned magnitude = number < 0 ? -(unsigned)number : (unsigned)number, place = 1;
    width = __builtin_abs(width) - 1 - (number < 0);
    for (; magnitude / place >= 10; place *= 10) width--;
    if (number < 0) put(writer, '-');
    while (padding != '-' && width-- > 0) put(writer, padding == '_' ? ' ' : '0');
    for (; place; place /= 10) put(writer, (int)('0' + magnitude / place % 10));
}

// Word `index` of a list in which a space ends each.
static SHARED void put_name(Writer *writer, const char *names, int index, int is_short) {
    for (; index && *names; names++) index -= *names == ' ';
    if (!*names) names = "? ";
    for (int i = 0; names[i] != ' ' && !(is_short && i == 3); i++) put(writer, names[i]);
}

// ISO 8601's weeks begin on Monday, and belong to the year that has their Thursday.
static SHARED int iso_week(const struct tm *parts, int *year) {
    int thursday = parts->tm_yday - (parts->tm_wday + 6) % 7 + 3;
    *year = parts->tm_year;
    if (thursday < 0)
        thursday += 365 + is_leap_year(--*year);
    else if (thursday >= 365 + is_leap_year(*year))
        thursday -= 365 + is_leap_year((*year)++);
    return thursday / 7 + 1;
}

static int last_two_digits(int year) {
    return (year % 100 + 100) % 100;
}

// Gives the width as put_number takes it, or 0 if the conversion is not a number.
static int number_for(int letter, const struct tm *t, int *number) {
    int year = t->tm_year + 1900, iso_year, week = iso_week(t, &iso_year);
    switch (letter) {
    case 'C': return *number = (year - last_two_digits(year)) / 100, 2;
    case 'd': return *number = t->tm_mday, 2;
    case 'e': return *number = t->tm_mday, -2;
    case 'G': return *number = iso_year + 1900, 1;
    case 'g': return *number = last_two_digits(iso_year), 2;
    case 'H': return *number = t->tm_hour, 2;
    case 'I': return *number = (t->tm_hour + 11) % 12 + 1, 2;
    case 'j': return *number = t->tm_yday + 1, 3;
    case 'k': return *number = t->tm_hour, -2;
    case 'l': return *number = (t->tm_hour + 11) % 12 + 1, -2;
    case 'M': return *number = t->tm_min, 2;
    case 'm': return *number = t->tm_mon + 1, 2;
    case 'S': return *number = t->tm_sec, 2;
    case 'U': return *number = (t->tm_yday + 7 - t->tm_wday) / 7, 2;
    case 'u': return *number = (t->tm_wday + 6) % 7 + 1, 1;
    case 'V': return *number = week, 2;
    case 'W': return *number = (t->tm_yday + 7 - (t->tm_wday + 6) % 7) / 7, 2;
    case 'w': return *number = t->tm_wday, 1;
    case 'Y': return *number = year, 1;
    case 'y': return *number = last_two_digits(year), 2;
    default: return 0;
    }
}

// The format that a conversion stands for, or NULL.
static const char *expansion_of(int letter, const struct tm *parts) {
    switch (letter) {
    case 'c': return "%a %b %e %H:%M:%S %Y";
    case 'D':
    case 'x': return "%m/%d/%y";
    case 'F': return "%Y-%m-%d";
    case 'n': return "\n";
    case 'P': return parts->tm_hour < 12 ? "am" : "pm";
    case 'p': return parts->tm_hour < 12 ? "AM" : "PM";
    case 'R': return "%H:%M";
    case 'r': return parts->tm_hour < 12 ? "%I:%M:%S AM" : "%I:%M:%S PM";
    case 'T':
    case 'X': return "%H:%M:%S";
    case 't': return "\t";
    case 'Z': return "UTC";
    case 'z': return parts->tm_isdst < 0 ? "" : "+0000";
    default: return NULL;
    }
}

static void put_conversion(Writer *writer, int letter) {
    static const char days[] = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday ";
    static const char months[] =
        "January February March April May June July August September October November December ";
    int number, width = number_for(letter, writer->parts, &number);
    if (width) {
        put_number(writer, number, width);
    } else if (letter == 'a' || letter == 'A') {
        put_name(writer, days, writer->parts->tm_wday, letter == 'a');
    } else if (letter == 'b' || letter == 'h' || letter == 'B') {
        put_name(writer, months, writer->parts->tm_mon, letter != 'B');
    } else {
        if (letter != '%') put(writer, '%');
        put(writer, letter);
    }
}

// No expansion holds another, so one place to come back to is enough, and the stack's need stays known.
static void put_format(Writer *writer, const char *at) {
    for (const char *rest = ""; *at || *rest;) {
        if (!*at) {
            at = rest;
            rest = "";
        }
        int c = (unsigned char)*at++;
        if (c != '%' || !*at) {
            put(writer, c);
            continue;
        }
        writer->padding = (*at == '0' || *at == '_' || *at == '-') && at[1] ? *at++ : 0;
        if ((*at == 'E' || *at == 'O') && at[1]) at++;
        const char *expansion = expansion_of(c = (unsigned char)*at++, writer->parts);
        if (expansion) {
            rest = at;
            at = expansion;
        } else {
            put_conversion(writer, c);
        }
    }
}

size_t strftime(char *text, size_t size, const char *format, const struct tm *parts) {
    Writer writer = {text, size, 0, parts, 0};
    put_format(&writer, format);
    put(&writer, '\0');
    return writer.length <= size ? writer.length - 1 : 0;
}

enum { TIME_TEXT_SIZE = sizeof "Thu Jan  1 00:00:00 1970\n" };

char *__nop_time_text(const struct tm *parts, char *text) {
    if (parts && strftime(text, TIME_TEXT_SIZE, "%c\n", parts)) return text;
    errno = EOVERFLOW;
    return NULL;
}

char *asctime(const struct tm *parts) {
    static char text[TIME_TEXT_SIZE];
    return __nop_time_text(parts, text);
}

char *ctime(const time_t *seconds) {
    return asctime(localtime(seconds));
}
