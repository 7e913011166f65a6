#include "base/clock.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <time.h>

static int64_t read_ms(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t clock_wall_ms(void)
{
    return read_ms(CLOCK_REALTIME);
}

int64_t clock_steady_ms(void)
{
    return read_ms(CLOCK_MONOTONIC);
}

void clock_sleep_ms(int64_t duration_ms)
{
    struct timespec left = {(time_t)(duration_ms / 1000), (long)(duration_ms % 1000) * 1000000};
    while (duration_ms > 0 && nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
}

void time_format(int64_t time_ms, char text[TIME_TEXT_BYTES])
{
    int rest_ms = (int)((time_ms % 1000 + 1000) % 1000);
    time_t seconds = (time_t)(time_ms / 1000 - (time_ms % 1000 < 0));
    struct tm utc = {0};
    gmtime_r(&seconds, &utc);
    size_t length = strftime(text, TIME_TEXT_BYTES, "%Y-%m-%dT%H:%M:%S", &utc);
    if (rest_ms)
        snprintf(text + length, TIME_TEXT_BYTES - length, ".%03dZ", rest_ms);
    else
        snprintf(text + length, TIME_TEXT_BYTES - length, "Z");
}

static bool take(const char **text, char wanted)
{
    if (toupper((unsigned char)**text) != wanted)
        return false;
    ++*text;
    return true;
}

static bool take_digits(const char **text, int count, int most, int *number)
{
    *number = 0;
    for (int i = 0; i < count; i++, ++*text) {
        if (!isdigit((unsigned char)**text))
            return false;
        *number = *number * 10 + (**text - '0');
    }
    return *number <= most;
}

static bool take_date(const char **text, struct tm *when)
{
    if (!take_digits(text, 4, 9999, &when->tm_year) || !take(text, '-') ||
        !take_digits(text, 2, 12, &when->tm_mon) || !take(text, '-') ||
        !take_digits(text, 2, 31, &when->tm_mday) || when->tm_mon == 0)
        return false;
    when->tm_year -= 1900;
    when->tm_mon--;
    struct tm normal = *when;
    timegm(&normal);
    return normal.tm_mday == when->tm_mday;
}

static bool take_time(const char **text, struct tm *when, int *rest_ms)
{
    if (!take_digits(text, 2, 23, &when->tm_hour) || !take(text, ':') ||
        !take_digits(text, 2, 59, &when->tm_min))
        return false;
    if (take(text, ':') && !take_digits(text, 2, 60, &when->tm_sec))
        return false;
    if (take(text, '.') || take(text, ','))
        for (int weight = 100; isdigit((unsigned char)**text); ++*text, weight /= 10)
            *rest_ms += weight * (**text - '0');
    return true;
}

static bool take_zone(const char **text, int *east_s)
{
    if (take(text, 'Z'))
        return true;
    int sign = take(text, '-') ? -1 : take(text, '+');
    int hours = 0;
    int minutes = 0;
    if (!sign || !take_digits(text, 2, 23, &hours))
        return false;
    if ((take(text, ':') || **text) && !take_digits(text, 2, 59, &minutes))
        return false;
    *east_s = sign * (hours * 3600 + minutes * 60);
    return true;
}

bool time_parse(const char *text, int64_t *time_ms)
{
    struct tm when = {.tm_isdst = -1};
    int rest_ms = 0;
    int east_s = 0;
    if (!take_date(&text, &when))
        return false;
    if ((take(&text, 'T') || take(&text, ' ')) && !take_time(&text, &when, &rest_ms))
        return false;
    bool is_local = *text == '\0';
    if (!is_local && (!take_zone(&text, &east_s) || *text))
        return false;
    *time_ms = ((int64_t)(is_local ? mktime(&when) : timegm(&when)) - east_s) * 1000 + rest_ms;
    return true;
}
