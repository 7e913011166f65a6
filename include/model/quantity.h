/* The one table of what sensors measure, by the names that states use. A key that it lacks is
 * passed on as a plain value. */
#ifndef MODEL_QUANTITY_H
#define MODEL_QUANTITY_H

#include "base/common.h"

/* What a value is, and so how the readings of an interval become one. */
enum quantity_kind {
    QUANTITY_LEVEL,     /* the mean */
    QUANTITY_GUST,      /* the highest */
    QUANTITY_DIRECTION, /* the vector mean, in degrees */
    QUANTITY_COUNTER,   /* the latest; the gateway keeps a total beside it */
    QUANTITY_LATEST,    /* any other number */
    QUANTITY_FLAG,      /* 0 or 1, the latest */
    QUANTITY_CONTACT,   /* 0 or 1; a change goes out at once */
    QUANTITY_ALARM,     /* a contact that some senders raise and never clear */
    QUANTITY_TEXT,      /* the latest; a time is ISO 8601 */
    QUANTITY_DERIVED,   /* a number that the gateway works out, and takes from no sensor */
};

enum quantity_rank {
    RANK_PRIMARY,
    RANK_DIAGNOSTIC,
    RANK_HIDDEN, /* a diagnostic that Home Assistant leaves disabled */
};

struct quantity {
    const char *key;
    const char *label;
    const char *unit;         /* as Home Assistant spells it; "" if there is none */
    const char *device_class; /* Home Assistant's, or NULL */
    enum quantity_kind kind;
    int decimals;       /* worth showing */
    double min, max;    /* what is plausible; equal if anything is */
    double max_step;    /* the most that it moves in a minute; 0 if it can jump */
    double same_within; /* two sensors in one place agree so well; 0 if that tells nothing */
    enum quantity_rank rank;
    bool is_inverted; /* the class's "on" is our 0, as for battery_ok */
    bool is_total;    /* it only rises, or starts again from 0 */
    /* A counter: the name of its total, and its rise in an hour of heavy use. */
    const char *total_key;
    double heavy_per_h;
    int clears_after_s; /* an alarm, where nothing is known of its sender */
};

/* NULL if the key is unknown. */
const struct quantity *quantity_find(const char *key);
const struct quantity *quantity_table(size_t *count);

/* Whether Home Assistant shows it as a binary sensor. */
bool quantity_is_binary(const struct quantity *quantity);
/* Home Assistant's state class, or NULL. */
const char *quantity_state_class(const struct quantity *quantity);

#endif
