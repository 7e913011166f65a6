#include "config/report.h"

#include "config/alerts.h"
#include "config/reader.h"

#include <time.h>

enum { MONDAY = 1, MINUTES_PER_HOUR = 60, DEFAULT_HOUR = 7 };

static void read_time(struct config_node *report, struct report_settings *out)
{
    const char *text = NULL;
    if (!config_text(report, "time", &text))
        return;
    struct tm parsed = {0};
    const char *rest = strptime(text, "%H:%M", &parsed);
    if (!rest || *rest)
        config_fail(report, "time", "\"%.40s\" is not a time of day from 00:00 to 23:59", text);
    else
        out->minute_of_day = parsed.tm_hour * MINUTES_PER_HOUR + parsed.tm_min;
}

void config_read_report(struct config_node *root, struct report_settings *out)
{
    static const char *const days[] = {"sunday",   "monday", "tuesday",  "wednesday",
                                       "thursday", "friday", "saturday", NULL};
    static const char *const units[] = {"metric", "us", NULL};
    struct config_node *report = config_get(root, "report");
    struct config_node *email = config_get(report, "email");
    int unit_system = 0;

    *out = (struct report_settings){.is_mailed = email != NULL,
                                    .weekday = MONDAY,
                                    .minute_of_day = DEFAULT_HOUR * MINUTES_PER_HOUR};
    config_choice(report, "day", days, &out->weekday);
    read_time(report, out);
    config_choice(report, "units", units, &unit_system);
    out->has_us_units = unit_system == 1;
    if (email)
        config_read_mail(email, &out->mail);
}
