#include "same/filter.h"

#include "same/tables.h"

#include <string.h>
#include <strings.h>

/* PSSCCC: P is a part of the county, and 0 the whole; CCC of 000 is the whole state. */
static bool us_areas_overlap(const char *a, const char *b)
{
    if (!strcmp(a + 1, "00000") || !strcmp(b + 1, "00000"))
        return true;
    if (strncmp(a + 1, b + 1, 2) != 0)
        return false;
    if (!strcmp(a + 3, "000") || !strcmp(b + 3, "000"))
        return true;
    return !strcmp(a + 3, b + 3) && (a[0] == b[0] || a[0] == '0' || b[0] == '0');
}

static bool canadian_areas_overlap(const char *a, const char *b)
{
    size_t length = strlen(a);
    while (length && (!strncmp(a + length - 1, "000000", strlen(a) - length + 1) ||
                      !strncmp(b + length - 1, "000000", strlen(b) - length + 1)))
        length--;
    return !strncmp(a, b, length);
}

static bool names_a_location(const struct code_list *wanted, const struct alert *alert,
                             bool is_canadian)
{
    for (size_t i = 0; i < wanted->count; i++)
        for (size_t j = 0; j < alert->location_count; j++)
            if (is_canadian ? canadian_areas_overlap(wanted->items[i], alert->locations[j])
                            : us_areas_overlap(wanted->items[i], alert->locations[j]))
                return true;
    return false;
}

static bool lists(const struct code_list *list, const char *word)
{
    for (size_t i = 0; i < list->count; i++)
        if (!strcasecmp(list->items[i], word))
            return true;
    return false;
}

bool alert_filter_passes(const struct alert_filter *filter, const struct alert *alert,
                         bool is_canadian)
{
    /* A national emergency has been sent with only Washington as its location. */
    if (!strcmp(alert->event, "EAN"))
        return true;
    if (filter->locations.count && !names_a_location(&filter->locations, alert, is_canadian))
        return false;
    if (lists(&filter->ignore_events, alert->event))
        return false;
    if (lists(&filter->events, alert->event))
        return true;
    const char *significance = same_significance_name(same_significance(alert->event));
    return !lists(&filter->ignore_events, significance) &&
           (!filter->events.count || lists(&filter->events, significance));
}
