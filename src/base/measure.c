#include "base/measure.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct unit {
    const char *names; /* each followed by a space */
    double factor;
};

static const struct unit durations_ms[] = {
    {"ms ", 1},
    {"s sec secs second seconds ", 1e3},
    {"m min mins minute minutes ", 60e3},
    {"h hr hrs hour hours ", 3600e3},
    {"d day days ", 86400e3},
    {"w week weeks ", 7 * 86400e3},
    {NULL},
};

static const struct unit frequencies_hz[] = {
    {"hz s/s sps ", 1},
    {"k khz ks/s ksps ", 1e3},
    {"m mhz ms/s msps ", 1e6},
    {"g ghz ", 1e9},
    {NULL},
};

static const struct unit sizes_bytes[] = {
    {"b bytes ", 1}, {"k kb kib ", 1 << 10}, {"m mb mib ", 1 << 20}, {"g gb gib ", 1 << 30}, {NULL},
};

static const char *skip_spaces(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\r\n");
        if (strncmp(text, "\xc2\xa0", 2) != 0) /* the no-break space of web pages */
            return text;
        text += 2;
    }
}

/* Returns what follows the number, or NULL. */
static const char *take_number(const char *text, double *number)
{
    char copy[64];
    text = skip_spaces(text);
    size_t length = strspn(text, "0123456789+-.,eE");
    if (length >= sizeof copy)
        return NULL;
    for (size_t i = 0; i < length; i++)
        copy[i] = (char)(text[i] == ',' ? '.' : text[i]);
    copy[length] = '\0';
    char *end;
    *number = strtod(copy, &end);
    return end == copy || !isfinite(*number) ? NULL : skip_spaces(text + (end - copy));
}

/* Returns what follows the unit, or NULL. */
static const char *take_unit(const char *text, const struct unit *units, double *factor)
{
    size_t length = 0;
    while (isalpha((unsigned char)text[length]) || text[length] == '/')
        length++;
    for (; units->names; units++)
        for (const char *name = units->names; *name; name = strchr(name, ' ') + 1)
            if (strcspn(name, " ") == length && strncasecmp(name, text, length) == 0) {
                *factor = units->factor;
                return skip_spaces(text + length);
            }
    return NULL;
}

static bool parse_scaled(const char *text, const struct unit *units, double *result)
{
    double number, factor = 1;
    text = take_number(text, &number);
    if (text && *text)
        text = take_unit(text, units, &factor);
    if (!text || *text)
        return false;
    /* 433.92 is not exact in binary, and 433.92M should still be a whole number. */
    *result = round(number * factor * 1e3) / 1e3;
    return true;
}

bool measure_number(const char *text, double *number)
{
    double value;
    text = take_number(text, &value);
    if (!text || *text)
        return false;
    *number = value;
    return true;
}

bool measure_integer(const char *text, int64_t *number)
{
    text = skip_spaces(text);
    char *end;
    errno = 0;
    long long value = strtoll(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    if (errno || end == text || *skip_spaces(end))
        return false;
    *number = value;
    return true;
}

bool measure_duration_ms(const char *text, double *duration_ms)
{
    double number, total_ms = 0;
    if (measure_number(text, &number)) {
        *duration_ms = number * 1e3;
        return true;
    }
    do {
        double factor;
        text = take_number(text, &number);
        text = text && number >= 0 ? take_unit(text, durations_ms, &factor) : NULL;
        if (!text)
            return false;
        total_ms += number * factor;
    } while (*text);
    *duration_ms = total_ms;
    return true;
}

bool measure_frequency_hz(const char *text, double *frequency_hz)
{
    return parse_scaled(text, frequencies_hz, frequency_hz);
}

bool measure_size_bytes(const char *text, double *size_bytes)
{
    return parse_scaled(text, sizes_bytes, size_bytes);
}
