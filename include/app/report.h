/* The report on a span of days, made from the store. Any thread or process may make one. */
#ifndef APP_REPORT_H
#define APP_REPORT_H

#include "config/settings.h"

#define REPORT_WEEK_DAYS 7

struct report_request {
    int64_t until_ms;
    int days;
    bool has_us_units;
};

struct report {
    char subject[160];
    char *text, *html;
};

/* False, with `err`, if the store cannot be read. */
bool report_make(const struct settings *settings, const struct report_request *request,
                 struct report *report, struct error *err);

/* Blocks, as mail_send() does. */
bool report_mail(const struct report *report, const struct mail_settings *mail,
                 const atomic_bool *cancel, struct error *err);

void report_release(struct report *report);

#endif
