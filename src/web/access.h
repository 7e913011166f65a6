/* Who may read, and who may change something. */
#ifndef WEB_ACCESS_H
#define WEB_ACCESS_H

#include "web/site.h"

enum access {
    ACCESS_GRANTED,
    ACCESS_UNKNOWN_HOST,
    ACCESS_ONLY_INGRESS,
    ACCESS_CROSS_SITE,
    ACCESS_NOT_LOCAL,
    ACCESS_NO_PASSWORD,
    ACCESS_WRONG_PASSWORD,
    ACCESS_TOO_MANY_GUESSES,
};

enum access access_to_read(const struct web_settings *settings, const struct web_request *request);

/* With may_guess false, a password is refused without being compared. */
enum access access_to_change(const struct web_settings *settings, const struct web_request *request,
                             bool may_guess);

/* The reason for a refusal, and what to do about it. */
const char *access_explain(enum access access);

#endif
