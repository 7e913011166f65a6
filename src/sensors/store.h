/* The registry's memory on disk. Changes gather here and are written in one transaction: every few
 * minutes, to spare an SD card, or before something is published that must not be lost. */
#ifndef SENSORS_STORE_H
#define SENSORS_STORE_H

#include "base/database.h"
#include "roster.h"

#define STORE_FILE "sensors.db"

/* Opens the file in a state folder. */
struct database *store_database(const char *state_dir, enum database_mode mode, struct error *err);
/* Adds the stored sensors to the roster, and sets the timeline as it was saved. */
bool store_read_sensors(struct database *database, struct roster *roster, struct context *context,
                        struct error *err);

/* Begins zeroed, and works without a database. */
struct store {
    struct database *database;
    struct roster *roster;
    struct context *context;
    bool has_problem;
    struct error problem;
    int64_t next_number;
    json_t *lists;     /* {name: array}: the ignore rules and the announced stations */
    bool is_urgent;    /* for a change that belongs to no sensor */
    int64_t latest_ms; /* the furthest that the timeline has been */
    int64_t saved_steady_ms, tried_steady_ms;
    int64_t pruned_ms;
    int64_t saved_entry_count;
    size_t change_count;
    struct store_change *first_change, *last_change;
};

/* Loads what it holds. A file that cannot be read is left alone, and becomes the `problem`. */
void store_open(struct store *store, const char *state_dir, bool is_replay, struct roster *roster,
                struct context *context);
void store_close(struct store *store);

/* A list that is saved as it stands. The store keeps the reference. */
json_t *store_list(const struct store *store, const char *name);

/* Closes the steps of a sensor's history that have ended by this time. */
void store_roll_history(struct store *store, struct sensor *sensor, int64_t wall_ms);
void store_erase_history(struct store *store, const struct sensor *sensor, int64_t since_wall_ms);
void store_erase(struct store *store, const struct sensor *sensor);

enum saving { SAVE_IF_DUE, SAVE_URGENT, SAVE_ALL };
void store_save(struct store *store, enum saving saving);

#endif
