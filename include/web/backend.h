/* What the HTTP API asks of the gateway behind it. */
#ifndef WEB_BACKEND_H
#define WEB_BACKEND_H

#include "base/error.h"

#include <jansson.h>

enum web_call {
    WEB_STATUS,
    WEB_SENSORS,
    WEB_CANDIDATES,
    WEB_DECISIONS, /* key */
    WEB_HISTORY,   /* key, range */
    WEB_ALERTS,
    WEB_SPECTRUM, /* input, after */
    WEB_REQUEST,  /* as bridge/request/<verb> */
    WEB_TUNE,     /* input, and gain, frequency or ppm */
    WEB_CAPTURE,  /* input, mode */
    WEB_SETTINGS, /* log_level, sip_codec or audio_gain_db */
};

enum web_failure { WEB_INVALID, WEB_NOT_FOUND, WEB_UNAVAILABLE };

struct web_question {
    enum web_call call;
    const char *verb;  /* for WEB_REQUEST */
    json_t *arguments; /* an object: the query of a GET, whose values are text, or a POST's body */
};

struct web_answer {
    json_t *value; /* a new reference, or NULL with the rest filled in */
    enum web_failure failure;
    struct error error;
};

/* The functions are called on the server's thread, one at a time. */
struct web_backend {
    /* `answer` arrives zeroed. */
    void (*ask)(void *context, const struct web_question *question, struct web_answer *answer);
    /* A descriptor, which the caller closes, for the WAV file of an alert, or -1. */
    int (*open_recording)(void *context, const char *alert_id);
    void *context;
};

#endif
