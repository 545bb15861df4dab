// For a host whose time zone is UTC.
#include <string.h>
#include <time.h>

#include "operands.h"
#include "show.h"

static void show_date(const struct tm *date) {
    char text[300];
    strftime(text, sizeof text,
             "%a %A %b %B %c %C %d %D %e %F %g %G %h %H %I %j %m %M%n%p %r %R %S%t%T %u %U %V %w %W %x %X %y "
             "%Y %z %% %Ey %OH %-d %_m %k %l %P",
             date);
    puts(text);
}

int main(void) {
    for (int i = 0; i < 150; i++) {
        time_t seconds = (time_t)(random_integer() % 40000000000) - 20000000000;
        show_date(gmtime(&seconds));
        fputs(ctime(&seconds), stdout);
        struct tm date = {.tm_year = 90 + i, .tm_hour = i - 70, .tm_min = -i * 999};
        date.tm_mon = (int)(random_word() % 60) - 30;
        date.tm_mday = (int)(random_word() % 900) - 450;
        date.tm_sec = (int)random_word();
        SHOW(mktime(&date)), SHOW(date.tm_yday), SHOW(date.tm_isdst);
        date = (struct tm){.tm_year = 90 + i, .tm_mday = i % 9 - 4}; // the weeks around a new year
        mktime(&date);
        show_date(&date);
    }
    time_t zero = 0, far = (time_t)1 << 62;
    char text[12];
    struct tm date;
    SHOW_ERRNO(gmtime(&far) == NULL), SHOW(difftime(-5, 1LL << 40));
    SHOW(strftime(text, 11, "%F", localtime_r(&zero, &date))), SHOW(strftime(text, 10, "%F", &date));
    SHOW(strftime(text, sizeof text, "%Z", &date)), puts(text), fputs(asctime(&date), stdout);
    return 0;
}
