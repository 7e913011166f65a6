/* Reads the `report` section: when the weekly report is sent, and to whom. */
#ifndef CONFIG_REPORT_H
#define CONFIG_REPORT_H

#include "output/mail.h"

struct config_node;

struct report_settings {
    bool is_mailed;
    struct mail_settings mail;
    int weekday;       /* 0 is Sunday, as in struct tm */
    int minute_of_day; /* local time */
    bool has_us_units;
};

void config_read_report(struct config_node *root, struct report_settings *out);

#endif
