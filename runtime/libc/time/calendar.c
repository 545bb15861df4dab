// Between seconds and dates. The sums use years that begin on 1 March, so that a leap day comes last, and
// eras of 400 years, after which the calendar repeats.
#include <errno.h>
#include <limits.h>

#include "clock.h"
#include "libc/common.h"

enum {
    DAY = 24 * 60 * 60,
    ERA_DAYS = 400 * 365 + 97,
    DAYS_BEFORE_1970 = 719468, // since 1 March of the year 0, a Wednesday
    MARCH_TO_JANUARY = 306
};

// Rounds down, and leaves the remainder in *value.
static SHARED long long take_multiples(long long *value, int divisor) {
    long long quotient = *value / divisor;
    *value -= quotient * divisor;
    if (*value >= 0) return quotient;
    *value += divisor;
    return quotient - 1;
}

static int days_before_year(int year_of_era) {
    return year_of_era * 365 + year_of_era / 4 - year_of_era / 100 + year_of_era / 400;
}

// From March on, every five months have 153 days.
static int days_before_month(int since_march) {
    return (153 * since_march + 2) / 5;
}

struct tm *__nop_split_time(time_t seconds, struct tm *parts) {
    long long days = take_multiples(&seconds, DAY) + DAYS_BEFORE_1970, era = take_multiples(&days, ERA_DAYS);
    int day_of_era = (int)days, year_of_era = day_of_era / 365, second = (int)seconds;
    if (days_before_year(year_of_era) > day_of_era) year_of_era--;
    int day = day_of_era - days_before_year(year_of_era), month = (5 * day + 2) / 153;
    int is_next_year = day >= MARCH_TO_JANUARY;
    long long year = era * 400 + year_of_era + is_next_year - 1900;
    if (year < INT_MIN || year > INT_MAX) {
        errno = EOVERFLOW;
        return NULL;
    }
    *parts =
        (struct tm){.tm_sec = second % 60,
                    .tm_min = second / 60 % 60,
                    .tm_hour = second / 3600,
                    .tm_mday = day - days_before_month(month) + 1,
                    .tm_mon = (month + 2) % 12,
                    .tm_year = (int)year,
                    .tm_wday = (day_of_era + 3) % 7,
                    .tm_yday = day - MARCH_TO_JANUARY + (is_next_year ? 0 : 365 + is_leap_year((int)year)),
                    .tm_zone = "UTC"};
    return parts;
}

time_t __nop_join_time(const struct tm *parts) {
    long long month = parts->tm_mon - 2LL, year = parts->tm_year + 1900LL + take_multiples(&month, 12);
    long long days = take_multiples(&year, 400) * ERA_DAYS - DAYS_BEFORE_1970;
    days += days_before_year((int)year) + days_before_month((int)month) - 1LL + parts->tm_mday;
    return ((days * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 + parts->tm_sec;
}

time_t mktime(struct tm *parts) {
    time_t seconds = __nop_join_time(parts);
    return __nop_split_time(seconds, parts) ? seconds : -1;
}

struct tm *gmtime(const time_t *seconds) {
    static struct tm parts;
    return __nop_split_time(*seconds, &parts);
}

struct tm *localtime(const time_t *seconds) {
    return gmtime(seconds);
}
