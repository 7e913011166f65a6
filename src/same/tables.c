#include "same/tables.h"

#include "base/text.h"
#include "same/describe.h"

#include <stdio.h>
#include <string.h>

/* Every row lies between two line feeds. */
static const char events[] =
#include "same-events.inc"
    ;
static const char originators[] =
#include "same-originators.inc"
    ;
static const char us_places[] =
#include "same-us-locations.inc"
    ;
static const char canadian_places[] =
#include "same-ca-locations.inc"
    ;

const char *const same_event_types[] = {"warning",   "emergency", "watch",   "unknown",
                                        "statement", "test",      "control", NULL};

/* The second and third columns. */
struct row {
    char name[SAME_NAME_BYTES], detail[SAME_NAME_BYTES];
};

static bool find_row(const char *table, const char *code, struct row *row)
{
    char key[16];
    snprintf(key, sizeof key, "\n%s\t", code);
    const char *found = strstr(table, key);
    *row = (struct row){0};
    return found &&
           sscanf(found + strlen(key), "%255[^\t\n]\t%255[^\t\n]", row->name, row->detail) == 2;
}

enum significance same_significance(const char *event)
{
    struct row row;
    if (find_row(events, event, &row))
        for (int i = 0; same_event_types[i]; i++)
            if (!strcmp(row.detail, same_event_types[i]))
                return (enum significance)i;
    switch (strlen(event) == 3 ? event[2] : 0) {
    case 'W':
        return SIGNIFICANCE_WARNING;
    case 'E':
        return SIGNIFICANCE_EMERGENCY;
    case 'A':
        return SIGNIFICANCE_WATCH;
    case 'S':
        return SIGNIFICANCE_STATEMENT;
    default:
        return SIGNIFICANCE_UNKNOWN;
    }
}

const char *same_significance_name(enum significance significance)
{
    return same_event_types[significance];
}

bool same_event_name(const char *event, char name[SAME_NAME_BYTES])
{
    struct row row;
    if (find_row(events, event, &row))
        return text_copy(name, SAME_NAME_BYTES, row.name);
    enum significance significance = same_significance(event);
    snprintf(name, SAME_NAME_BYTES, "Unrecognized %s (%s)",
             significance == SIGNIFICANCE_UNKNOWN ? "message" : same_event_types[significance],
             event);
    return false;
}

bool same_originator_name(const char *originator, bool is_canadian, char name[SAME_NAME_BYTES])
{
    struct row row;
    bool is_listed = find_row(originators, originator, &row);
    bool is_canadian_weather = is_canadian && !strcmp(originator, "WXR");
    text_copy(name, SAME_NAME_BYTES,
              is_canadian_weather ? "Environment Canada"
              : is_listed         ? row.name
                                  : originator);
    return is_listed;
}

/* The table leaves out what a county is called in its state. */
static const char *county_suffix(const char *state_and_county, const struct row *row)
{
    int state = (state_and_county[0] - '0') * 10 + state_and_county[1] - '0';
    bool is_city = strcmp(state_and_county + 2, "510") >= 0 && strcasestr(row->name, "city");
    if (state > 56 || is_city || !strcmp(row->detail, "AK") || !strcmp(row->detail, "DC"))
        return "";
    return strcmp(row->detail, "LA") ? " County" : " Parish";
}

static bool is_marine(const struct row *row)
{
    return strstr("AM AN GM LC LE LH LM LO LS PH PK PM PS PZ SL", row->detail) != NULL;
}

static bool us_place_name(const char *location, char name[SAME_NAME_BYTES])
{
    static const char *const parts[] = {"",       "northwest ", "north ", "northeast ",
                                        "west ",  "central ",   "east ",  "southwest ",
                                        "south ", "southeast "};
    const char *code = location + 1, state[] = {code[0], code[1], '0', '0', '0', 0};
    struct row row;
    if (!find_row(us_places, code, &row)) {
        snprintf(name, SAME_NAME_BYTES, "area %s", location);
        if (find_row(us_places, state, &row))
            text_append(name, SAME_NAME_BYTES, " (%s)", row.name);
        return false;
    }
    snprintf(name, SAME_NAME_BYTES, "%s%s", parts[location[0] - '0'], row.name);
    if (strcmp(code, state) != 0 && !is_marine(&row))
        text_append(name, SAME_NAME_BYTES, "%s, %s", county_suffix(code, &row), row.detail);
    return true;
}

bool same_place_name(const char *location, bool is_canadian, char name[SAME_NAME_BYTES])
{
    struct row row;
    if (!is_canadian)
        return us_place_name(location, name);
    if (!strcmp(location, "000000"))
        return text_copy(name, SAME_NAME_BYTES, "Canada");
    bool is_listed = find_row(canadian_places, location, &row);
    if (is_listed)
        snprintf(name, SAME_NAME_BYTES, "%s, %s", row.name, row.detail);
    else
        snprintf(name, SAME_NAME_BYTES, "area %s", location);
    return is_listed;
}
