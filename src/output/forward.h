/* One attempt to deliver an alert, for each type of forwarder. All may block until *cancel. */
#ifndef OUTPUT_FORWARD_H
#define OUTPUT_FORWARD_H

#include "output/alert_template.h"
#include "output/forwarder.h"

struct forward_attempt {
    const struct forwarder_settings *settings;
    struct template_values values;
    const char *id;
    struct sip *sip;
    const atomic_bool *cancel;
};

/* forward_text.c */
bool forward_to_console(const struct forward_attempt *attempt, struct error *err);
bool forward_by_email(const struct forward_attempt *attempt, struct error *err);
bool forward_by_sip(const struct forward_attempt *attempt, struct error *err);

/* forward_http.c */
bool forward_by_http(const struct forward_attempt *attempt, struct error *err);
bool forward_by_soap(const struct forward_attempt *attempt, struct error *err);

#endif
