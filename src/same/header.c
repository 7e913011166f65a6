#include "same/header.h"

#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DIGITS "0123456789"
#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* Copies a field of `least` to `most` such characters and steps over the one of `ends` after it. */
static bool take(const char **text, const char *allowed, size_t least, size_t most,
                 const char *ends, char *field)
{
    size_t length = strspn(*text, allowed);
    if (length < least || length > most || !(*text)[length] || !strchr(ends, (*text)[length]))
        return false;
    memcpy(field, *text, length);
    field[length] = '\0';
    *text += length + 1;
    return true;
}

static bool take_station(const char **text, char station[ALERT_STATION_SIZE])
{
    size_t length = 0;
    while ((*text)[length] >= ' ' && (*text)[length] <= '~' && (*text)[length] != '-')
        length++;
    if (length == 0 || length >= ALERT_STATION_SIZE)
        return false;
    memcpy(station, *text, length);
    *text += length;
    while (length && station[length - 1] == ' ')
        length--;
    station[length] = '\0';
    return true;
}

static int compare_codes(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* A relay changes the station's id, and may put the locations in another order. */
static void make_id(struct alert *alert, const char *duration, const char *time)
{
    char sorted[ALERT_MAX_LOCATIONS][ALERT_LOCATION_SIZE], key[ALERT_HEADER_SIZE] = "";
    memcpy(sorted, alert->locations, sizeof sorted);
    qsort(sorted, alert->location_count, sizeof sorted[0], compare_codes);
    text_append(key, sizeof key, "%s%s", alert->originator, duration);
    for (size_t i = 0; i < alert->location_count; i++)
        if (i == 0 || strcmp(sorted[i], sorted[i - 1]) != 0)
            text_append(key, sizeof key, "%s", sorted[i]);
    uint64_t hash = 0xcbf29ce484222325; /* FNV-1a */
    for (const char *c = key; *c; c++)
        hash = (hash ^ (uint8_t)*c) * 0x100000001b3;
    snprintf(alert->id, sizeof alert->id, "%s-%s-%016" PRIx64, alert->event, time, hash);
}

static void read_times(struct alert *alert, const char *duration, const char *time)
{
    long span = strtol(duration, NULL, 10), moment = strtol(time, NULL, 10);
    long day = moment / 10000, hour = moment / 100 % 100, minute = moment % 100;
    alert->duration_min = (int)(span / 100 * 60 + span % 100);
    alert->has_issue_time = strlen(time) == 7 && day >= 1 && day <= 366 && hour < 24 && minute < 60;
    alert->issue_day = (int)day;
    alert->issue_minute = (int)(hour * 60 + minute);
}

static bool refuse(struct error *err, const char *wanted, size_t at)
{
    return error_set(err,
                     "not a SAME header: character %zu should begin %s, as in "
                     "ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-",
                     at + 1, wanted);
}

bool same_header_parse(const char *text, struct alert *alert, struct error *err)
{
    *alert = (struct alert){0};
    if (strncmp(text, "ZCZC-", 5) != 0)
        return refuse(err, "ZCZC-", 0);
    const char *at = text + 5;
    if (!take(&at, LETTERS, 3, 3, "-", alert->originator))
        return refuse(err, "an originator of three capitals", (size_t)(at - text));
    if (!take(&at, LETTERS DIGITS, 3, 3, "-", alert->event))
        return refuse(err, "an event code of three capitals", (size_t)(at - text));
    while (at[-1] != '+')
        if (alert->location_count == ALERT_MAX_LOCATIONS ||
            !take(&at, DIGITS, 6, 6, "-+", alert->locations[alert->location_count++]))
            return refuse(err, "one of 1 to 31 locations of six digits", (size_t)(at - text));
    char duration[5], time[8];
    if (!take(&at, DIGITS, 4, 4, "-", duration))
        return refuse(err, "a duration of four digits", (size_t)(at - text));
    if (!take(&at, DIGITS, 6, 7, "-", time))
        return refuse(err, "an issue time of seven digits", (size_t)(at - text));
    if (!take_station(&at, alert->station))
        return refuse(err, "a station id of up to eight characters", (size_t)(at - text));
    snprintf(alert->header, sizeof alert->header, "%.*s-", (int)(at - text), text);
    at += *at == '-';
    if (at[strspn(at, " \r\n")])
        return refuse(err, "nothing more", (size_t)(at - text));
    read_times(alert, duration, time);
    make_id(alert, duration, time);
    return true;
}

bool same_issue_time(const struct alert *alert, int64_t near_ms, int64_t *issued_ms)
{
    time_t near_s = (time_t)(near_ms / 1000);
    struct tm near;
    if (!alert->has_issue_time || !gmtime_r(&near_s, &near))
        return false;
    bool is_found = false;
    for (int year = near.tm_year - 1; year <= near.tm_year + 1; year++) {
        struct tm day = {
            .tm_year = year, .tm_mday = alert->issue_day, .tm_min = alert->issue_minute};
        int64_t time_ms = (int64_t)timegm(&day) * 1000;
        bool is_in_year = day.tm_year == year;
        if (is_in_year && (!is_found || llabs(time_ms - near_ms) < llabs(*issued_ms - near_ms))) {
            *issued_ms = time_ms;
            is_found = true;
        }
    }
    return is_found;
}
