/* One transmitter, adopted or still a candidate. Both are followed alike, so that what a candidate
 * has counted is there when it is adopted. */
#ifndef SENSORS_SENSOR_H
#define SENSORS_SENSOR_H

#include "journal.h"
#include "profile.h"
#include "repeats.h"
#include "rhythm.h"
#include "sensors/identity.h"
#include "track.h"

#define SENSOR_MOST_FIELDS 40
#define FORMER_IDS_MOST 4
/* For so long after a swap, one transmission of the old id undoes it and what it has recorded. */
#define SWAP_SETTLES_MS DAY_MS
#define RECEIVER_KEY_BYTES (READING_NAME_BYTES + 8)

/* What every rule works with. */
struct context {
    const struct registry_settings *settings;
    const struct decoder_settings *protocols;
    struct timeline timeline;
    int64_t started_ms;
    struct journal journal;
};

/* Why a candidate is not adopted. */
enum wait {
    WAIT_NOTHING,
    WAIT_TRANSMISSIONS,
    WAIT_BY_HAND,
    WAIT_ONLY_EVENTS,
    WAIT_PREDECESSOR,
    WAIT_CHOICE,
    WAIT_ROOM,
    WAIT_IGNORED,
};

struct receiver_signal {
    char key[RECEIVER_KEY_BYTES]; /* snr_attic_db */
    char name[READING_NAME_BYTES];
    float snr_db;
    int64_t heard_ms;
};

/* The step of history that is being filled. */
struct bucket {
    int64_t start_wall_ms;
    int64_t transmissions, missed, held;
};

enum index { INDEX_IDENTITY, INDEX_KIN, INDEX_KEY, INDEX_COUNT };

struct sensor {
    /* Who it is. The roster indexes the key and the identity, and alone may change them. */
    int64_t number; /* lasting; names it in the store */
    char key[SENSOR_KEY_BYTES];
    struct identity identity;
    char name[SENSOR_NAME_BYTES], area[SENSOR_NAME_BYTES];
    struct profile profile;
    const struct sensor_settings *listing; /* NULL unless the configuration has it */
    struct identity listed_as;             /* what that said when it was last applied, or empty */
    size_t former_count;
    struct former {
        char id[VALUE_TEXT_BYTES];
        int64_t until_ms;
    } formers[FORMER_IDS_MOST]; /* ids before its battery swaps, the latest first */

    bool is_adopted;
    bool is_chosen;    /* by the user, so that no wildcard ignores it */
    bool has_passed;   /* heard often and long enough for admission */
    bool is_contested; /* another newcomer fitted the same sensor, so only the user decides */
    enum wait wait;

    /* What has been heard. */
    int64_t transmissions;
    int64_t first_heard_ms, last_heard_ms, last_wall_ms;
    int64_t occasion_ms;  /* the first of its latest frames */
    int64_t last_copy_ms; /* repeats included */
    uint64_t last_hash;
    bool is_heard_in_this_run;
    bool is_online;
    bool sends_events;
    bool has_heartbeat; /* a contact that has been heard to report without a change */
    struct rhythm rhythm;
    struct repeats repeats;
    size_t receiver_count;
    struct receiver_signal receivers[RECEIVERS_MOST];
    size_t track_count;
    struct track *tracks;
    struct bucket buckets[TIER_COUNT];
    int64_t shown_ms; /* when its state was last settled */

    /* What is still to do. */
    bool is_heard_in_interval;
    bool has_news;       /* since its last state */
    bool has_new_fields; /* since its last announcement */
    unsigned outbox;     /* a set of enum posting */
    bool is_unsaved;
    bool is_urgent; /* no more is published of it until it is saved */
    bool is_stored;

    size_t position;
    struct sensor *next[INDEX_COUNT];
};

struct sensor *sensor_new(const struct identity *identity, const struct context *context);
void sensor_free(struct sensor *sensor); /* accepts NULL */

struct track *sensor_find_track(const struct sensor *sensor, const char *key);
/* Finds or adds. NULL if the sensor has too many fields. Earlier track pointers become invalid. */
struct track *sensor_track(struct sensor *sensor, const char *key, const struct context *context);
/* Works out its profile and rules again, after a change of settings, listing or model. */
void sensor_configure(struct sensor *sensor, const struct context *context);

/* The learned period, else the protocol's, else 0. */
int64_t sensor_period_ms(const struct sensor *sensor);
/* The period, or a generous guess at it. */
int64_t sensor_expected_gap_ms(const struct sensor *sensor);
/* Its silence says nothing of its health. */
bool sensor_only_sends_events(const struct sensor *sensor);
/* It is adopted or once was, and so has a history. */
bool sensor_was_adopted(const struct sensor *sensor);
/* Its present transmitter has told it something. */
bool sensor_has_values(const struct sensor *sensor);
/* The silence that means it is offline, or NEVER_MS. */
int64_t sensor_patience_ms(const struct sensor *sensor, const struct context *context);
int64_t sensor_offline_time_ms(const struct sensor *sensor, const struct context *context);
/* When an alarm that is on ends by itself, or NEVER_MS. */
int64_t sensor_clear_time_ms(const struct sensor *sensor, const struct track *track);

/* Takes on when and how well another transmitter has been heard. */
void sensor_take_hearing(struct sensor *sensor, const struct sensor *from);

/* Makes the interval so far its state. */
void sensor_settle(struct sensor *sensor, int64_t time_ms);
void sensor_restart_interval(struct sensor *sensor);

/* A note about it, which is routine while it is a stranger. */
struct note sensor_note(const struct sensor *sensor, enum decision decision);

#endif
