#include "alert_parts.h"

#include "base/text.h"
#include "same/describe.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* A county's five-digit FIPS code is its SAME code without the leading zero. */
static const char *read_location(struct config_node *item, const char *text)
{
    size_t length = strspn(text, "0123456789");
    if (text[length] || length < 5 || length > 6) {
        config_fail(item, NULL, "\"%s\" is no SAME location; those have six digits, such as 039173",
                    text);
        return NULL;
    }
    char *code = config_alloc(item, 1, ALERT_LOCATION_SIZE);
    if (code)
        snprintf(code, ALERT_LOCATION_SIZE, "%s%s", length == 5 ? "0" : "", text);
    return code;
}

/* Any code is taken, since new ones keep coming. */
static const char *read_event(struct config_node *item, const char *text)
{
    const unsigned char *c = (const unsigned char *)text;
    if (strlen(text) == 3 && isalnum(c[0]) && isalnum(c[1]) && isalnum(c[2]))
        return text;
    size_t count = 0;
    for (; same_event_types[count]; count++)
        if (!strcasecmp(text, same_event_types[count]))
            return text;
    const char *nearest = text_nearest(text, same_event_types, count);
    config_fail(item, NULL,
                "\"%s\" is neither an event's code, such as TOR, nor a class, such as %s", text,
                nearest ? nearest : "warning");
    return NULL;
}

static void read_list(struct config_node *map, const char *key,
                      const char *(*read)(struct config_node *item, const char *text),
                      struct code_list *out)
{
    struct config_node *list = config_get(map, key);
    size_t count = config_list_count(list);
    const char **items = list ? config_alloc(list, count + 1, sizeof *items) : NULL;
    if (!items)
        return;
    *out = (struct code_list){items, 0};
    for (size_t i = 0; i < count; i++) {
        struct config_node *item = config_list_item(list, i);
        const char *text = "";
        config_text(item, NULL, &text);
        if ((items[out->count] = read(item ? item : list, text)))
            out->count++;
    }
}

void config_read_alert_filter(struct config_node *map, struct alert_filter *filter)
{
    read_list(map, "locations", read_location, &filter->locations);
    read_list(map, "events", read_event, &filter->events);
    read_list(map, "ignore_events", read_event, &filter->ignore_events);
}
