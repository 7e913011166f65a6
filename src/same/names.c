#include "same/names.h"

#include "base/saved_text.h"
#include "base/text.h"
#include "loose_json.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum member { AGENCIES, BULLETINS, LOCATIONS, DATE_OFFSET, HOUR_OFFSET, MEMBER_COUNT };
static const char *const member_names[] = {"Agencies", "Bulletins", "Locations", "DateOffset",
                                           "HourOffset"};

struct same_names {
    char country[3];
    json_t *lists[LOCATIONS + 1]; /* objects from codes in capitals to names, in the file's order */
    int date_offset_days;
    bool has_utc_offset;
    long utc_offset_s;
};

/* A spreadsheet turns 039173 into a number, and drops its zero. */
static bool read_code(enum member member, json_t *value, char code[SAME_NAME_BYTES])
{
    const char *text = json_string_value(value);
    if (member == LOCATIONS && json_is_integer(value))
        snprintf(code, SAME_NAME_BYTES, "%06lld", (long long)json_integer_value(value));
    else if (!text || sscanf(text, " %255[^\t\r\n]", code) != 1)
        return false;
    for (char *c = code; *c; c++)
        *c = (char)toupper((unsigned char)*c);
    for (size_t length = strlen(code); length && code[length - 1] == ' ';)
        code[--length] = '\0';
    return true;
}

static bool read_list(json_t *list, enum member member, json_t *pairs, struct error *err)
{
    if (!json_is_array(pairs))
        return error_set(err, "%s must be a list of [\"code\", \"name\"] pairs",
                         member_names[member]);
    size_t index;
    json_t *pair;
    json_array_foreach(pairs, index, pair)
    {
        char code[SAME_NAME_BYTES];
        json_t *name = json_array_get(pair, 1);
        if (json_array_size(pair) != 2 || !json_is_string(name) ||
            !read_code(member, json_array_get(pair, 0), code))
            return error_set(err, "entry %zu of %s must be [\"code\", \"name\"]", index + 1,
                             member_names[member]);
        if (!json_object_get(list, code))
            json_object_set(list, code, name);
    }
    return true;
}

static bool read_offset(struct same_names *names, enum member member, json_t *value,
                        struct error *err)
{
    const char *text = json_string_value(value);
    char *end = NULL;
    double number = text ? strtod(text, &end) : json_number_value(value);
    double most = member == DATE_OFFSET ? 366 : 24;
    if ((text ? end == text || *end : !json_is_number(value)) || !(fabs(number) <= most))
        return error_set(err, "%s must be a number from -%g to %g", member_names[member], most,
                         most);
    if (member == DATE_OFFSET) {
        names->date_offset_days = (int)lround(number);
    } else {
        names->has_utc_offset = true;
        names->utc_offset_s = -60 * lround(number * 60);
    }
    return true;
}

static bool read_members(struct same_names *names, json_t *root, struct error *err)
{
    if (!json_is_object(root))
        return error_set(err, "it must be a JSON object with Agencies, Bulletins or Locations");
    const char *key;
    json_t *value;
    json_object_foreach(root, key, value)
    {
        enum member member = AGENCIES;
        while (member < MEMBER_COUNT && strcasecmp(key, member_names[member]) != 0)
            member++;
        if (member == MEMBER_COUNT) {
            const char *nearest = text_nearest(key, member_names, MEMBER_COUNT);
            return error_set(err, "\"%.64s\" is no member of a PiWxRx database; did you mean %s?",
                             key, nearest ? nearest : "Agencies, Bulletins or Locations");
        }
        if (member <= LOCATIONS ? !read_list(names->lists[member], member, value, err)
                                : !read_offset(names, member, value, err))
            return false;
    }
    return true;
}

struct same_names *same_names_new(const char *country, const char *database, struct error *err)
{
    struct same_names *names = calloc(1, sizeof *names);
    if (!names) {
        error_set(err, "no memory for the names of alerts");
        return NULL;
    }
    text_copy(names->country, sizeof names->country, country ? country : "");
    for (size_t i = 0; i < COUNT_OF(names->lists); i++)
        names->lists[i] = json_object();
    json_t *root = database ? loose_json_parse(database, err) : json_object();
    if (!root || !read_members(names, root, err)) {
        same_names_free(names);
        names = NULL;
    }
    json_decref(root);
    return names;
}

struct same_names *same_names_load(const char *country, const char *path, struct error *err)
{
    char *text = path ? saved_text_load(path, SAME_DATABASE_MOST_BYTES, err) : NULL;
    if (path && !text)
        return NULL;
    struct same_names *names = same_names_new(country, text, err);
    if (path && !names)
        error_prefix(err, "%s", path);
    free(text);
    return names;
}

void same_names_free(struct same_names *names)
{
    for (size_t i = 0; names && i < COUNT_OF(names->lists); i++)
        json_decref(names->lists[i]);
    free(names);
}

bool same_names_is_canadian(const struct same_names *names, const struct alert *alert)
{
    if (names && names->country[0])
        return !strcmp(names->country, "ca");
    return !strncasecmp(alert->station, "EC/GC", 5);
}

/* A name may end up in a mail header or a log, so it is kept to one line. */
static bool copy_name(const json_t *own, char name[SAME_NAME_BYTES])
{
    if (!json_string_length(own))
        return false;
    text_copy(name, SAME_NAME_BYTES, json_string_value(own));
    for (char *c = name; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = ' ';
    return true;
}

void same_names_agency(const struct same_names *names, const struct alert *alert,
                       char name[SAME_NAME_BYTES])
{
    const char *part;
    json_t *own;
    /* The key is any part of the station's id, and the first that fits wins. */
    json_object_foreach(names ? names->lists[AGENCIES] : NULL, part, own)
    {
        if (strcasestr(alert->station, part) && copy_name(own, name))
            return;
    }
    same_originator_name(alert->originator, same_names_is_canadian(names, alert), name);
}

void same_names_event(const struct same_names *names, const struct alert *alert,
                      char name[SAME_NAME_BYTES])
{
    if (!names || !copy_name(json_object_get(names->lists[BULLETINS], alert->event), name))
        same_event_name(alert->event, name);
}

void same_names_place(const struct same_names *names, const struct alert *alert, size_t index,
                      char name[SAME_NAME_BYTES])
{
    const char *location = alert->locations[index];
    if (!names || !copy_name(json_object_get(names->lists[LOCATIONS], location), name))
        same_place_name(location, same_names_is_canadian(names, alert), name);
}

int same_names_date_offset_days(const struct same_names *names)
{
    return names ? names->date_offset_days : 0;
}

bool same_names_utc_offset_s(const struct same_names *names, long *offset_s)
{
    if (names && names->has_utc_offset)
        *offset_s = names->utc_offset_s;
    return names && names->has_utc_offset;
}
