#include "store.h"

#include "base/text.h"
#include "history.h"
#include "record.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define CHANGES_BEFORE_SAVING 8192
/* While the disk takes nothing, history beyond this is lost, the finest first. */
#define CHANGES_MOST 32768
#define RETRY_URGENT_MS SECOND_MS
#define RETRY_MS (10 * SECOND_MS)

/* History is ordered by time, so that a batch and a thinning each touch few pages. */
static const char *const migrations[] = {
    "CREATE TABLE timeline (only INTEGER PRIMARY KEY CHECK (only = 1), time_ms INTEGER NOT NULL,"
    "    wall_offset_ms INTEGER NOT NULL, next_number INTEGER NOT NULL, lists TEXT NOT NULL);"
    "CREATE TABLE sensors (number INTEGER PRIMARY KEY, key TEXT NOT NULL, record TEXT NOT NULL);"
    "CREATE TABLE decisions (number INTEGER PRIMARY KEY, wall_ms INTEGER NOT NULL,"
    "    key TEXT NOT NULL, decision TEXT NOT NULL, field TEXT NOT NULL, value REAL,"
    "    reason TEXT NOT NULL);"
    "CREATE TABLE history (tier INTEGER, wall_ms INTEGER, sensor INTEGER,"
    "    transmissions INTEGER NOT NULL, missed INTEGER NOT NULL, held INTEGER NOT NULL,"
    "    summaries TEXT NOT NULL, PRIMARY KEY (tier, wall_ms, sensor)) WITHOUT ROWID;",
};
static const struct database_schema schema = {migrations, COUNT_OF(migrations)};

struct store_change {
    struct store_change *next;
    enum { ADD_ROW, ERASE_HISTORY, ERASE_SENSOR } kind;
    int64_t sensor;
    enum tier tier;
    struct bucket bucket;
    char values[];
};

struct database *store_database(const char *state_dir, enum database_mode mode, struct error *err)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/" STORE_FILE, state_dir) >= (int)sizeof path) {
        error_set(err, "the path of state_dir is too long");
        return NULL;
    }
    return database_open(path, &schema, mode, err);
}

bool store_read_sensors(struct database *database, struct roster *roster, struct context *context,
                        struct error *err)
{
    sqlite3_stmt *query =
        database_query(database, "SELECT time_ms, wall_offset_ms FROM timeline", "");
    while (database_next(database, query)) {
        context->timeline.now_ms = sqlite3_column_int64(query, 0);
        context->timeline.wall_offset_ms = sqlite3_column_int64(query, 1);
    }
    bool is_whole = true;
    query = database_query(database, "SELECT number, record FROM sensors ORDER BY number", "");
    while (database_next(database, query)) {
        json_t *record = json_loads(database_text(query, 1), 0, NULL);
        struct sensor *sensor = record_to_sensor(record, context);
        json_decref(record);
        if (sensor) {
            sensor->number = sqlite3_column_int64(query, 0);
            sensor->is_stored = true;
        }
        is_whole &= sensor && roster_add(roster, sensor);
    }
    if (!database_check(database, err))
        return false;
    return is_whole ||
           error_set(err, STORE_FILE " is damaged (a sensor cannot be read), and is "
                                     "left as it is; restore a backup, or move it away");
}

static void reopen_history(struct store *store, struct sensor *sensor)
{
    for (int64_t tier = 0; tier < TIER_COUNT; tier++) {
        int64_t start_ms =
            history_start_wall_ms(&store->context->timeline, tier, sensor->last_wall_ms);
        sqlite3_stmt *query =
            database_query(store->database,
                           "SELECT transmissions, missed, held, summaries FROM history"
                           " WHERE tier = ? AND wall_ms = ? AND sensor = ?",
                           "iii", tier, start_ms, sensor->number);
        while (database_next(store->database, query)) {
            sensor->buckets[tier] =
                (struct bucket){start_ms, sqlite3_column_int64(query, 0),
                                sqlite3_column_int64(query, 1), sqlite3_column_int64(query, 2)};
            history_restore(sensor, tier, database_text(query, 3));
        }
    }
}

static void read_journal(struct store *store)
{
    struct journal *journal = &store->context->journal;
    sqlite3_stmt *query =
        database_query(store->database,
                       "SELECT number, wall_ms, key, decision, field, value, reason FROM decisions"
                       " WHERE number >= 0 ORDER BY number",
                       "");
    while (database_next(store->database, query)) {
        journal->entry_count = sqlite3_column_int64(query, 0);
        struct journal_entry *entry = &journal->entries[journal->entry_count++ % JOURNAL_ENTRIES];
        entry->wall_ms = sqlite3_column_int64(query, 1);
        text_copy(entry->key, sizeof entry->key, database_text(query, 2));
        text_copy(entry->decision, sizeof entry->decision, database_text(query, 3));
        text_copy(entry->field, sizeof entry->field, database_text(query, 4));
        entry->value = sqlite3_column_double(query, 5);
        text_copy(entry->reason, sizeof entry->reason, database_text(query, 6));
    }
    store->saved_entry_count = journal->entry_count;
}

static bool load(struct store *store)
{
    if (!store_read_sensors(store->database, store->roster, store->context, &store->problem))
        return false;
    store->latest_ms = store->context->timeline.now_ms;
    sqlite3_stmt *query =
        database_query(store->database, "SELECT next_number, lists FROM timeline", "");
    while (database_next(store->database, query)) {
        store->next_number = sqlite3_column_int64(query, 0);
        json_object_update_new(store->lists, json_loads(database_text(query, 1), 0, NULL));
    }
    for (size_t i = 0; i < store->roster->count; i++)
        reopen_history(store, store->roster->sensors[i]);
    read_journal(store);
    return database_check(store->database, &store->problem);
}

static void report_problem(struct store *store)
{
    if (!store->has_problem)
        log_error(store->context->journal.log, "sensors work from memory, and nothing is saved: %s",
                  store->problem.text);
    store->has_problem = true;
}

void store_open(struct store *store, const char *state_dir, bool is_replay, struct roster *roster,
                struct context *context)
{
    *store = (struct store){.roster = roster, .context = context, .lists = json_object()};
    if (!state_dir)
        return;
    store->database =
        store_database(state_dir, is_replay ? DATABASE_QUICK : DATABASE_DURABLE, &store->problem);
    if (store->database && load(store))
        return;
    if (store->database)
        database_abandon(store->database);
    store->database = NULL;
    for (size_t i = 0; i < roster->count; i++)
        store->next_number = MAX_OF(store->next_number, roster->sensors[i]->number + 1);
    report_problem(store);
}

static void drop_changes(struct store *store)
{
    while (store->first_change) {
        struct store_change *change = store->first_change;
        store->first_change = change->next;
        free(change);
    }
    store->last_change = NULL;
    store->change_count = 0;
}

void store_close(struct store *store)
{
    drop_changes(store);
    json_decref(store->lists);
    database_close(store->database);
}

json_t *store_list(const struct store *store, const char *name)
{
    if (!json_is_array(json_object_get(store->lists, name)))
        json_object_set_new(store->lists, name, json_array());
    return json_object_get(store->lists, name);
}

static void queue_change(struct store *store, struct store_change header, const char *values)
{
    size_t size = strlen(values) + 1;
    struct store_change *change = store->database ? malloc(sizeof header + size) : NULL;
    if (!change)
        return;
    *change = header;
    memcpy(change->values, values, size);
    *(store->last_change ? &store->last_change->next : &store->first_change) = change;
    store->last_change = change;
    store->change_count++;
}

static bool has_row(const struct sensor *sensor, enum tier tier)
{
    return sensor->is_adopted && wall_is_set(sensor->buckets[tier].start_wall_ms);
}

void store_roll_history(struct store *store, struct sensor *sensor, int64_t wall_ms)
{
    for (int tier = 0; tier < TIER_COUNT; tier++) {
        struct bucket *bucket = &sensor->buckets[tier];
        int64_t start_ms = history_start_wall_ms(&store->context->timeline, tier, wall_ms);
        if (start_ms == bucket->start_wall_ms)
            continue;
        size_t room = CHANGES_MOST / TIER_COUNT * (size_t)(tier + 1);
        if (store->database && has_row(sensor, tier) && store->change_count < room) {
            char values[HISTORY_VALUES_BYTES];
            history_format(sensor, tier, values);
            queue_change(store, (struct store_change){NULL, ADD_ROW, sensor->number, tier, *bucket},
                         values);
        }
        /* What was heard before the clock was set joins the first step after it. */
        if (wall_is_set(bucket->start_wall_ms))
            history_clear(sensor, tier);
        bucket->start_wall_ms = start_ms;
    }
}

void store_erase_history(struct store *store, const struct sensor *sensor, int64_t since_wall_ms)
{
    queue_change(
        store,
        (struct store_change){NULL, ERASE_HISTORY, sensor->number, .bucket = {since_wall_ms}}, "");
}

void store_erase(struct store *store, const struct sensor *sensor)
{
    if (sensor->is_stored)
        queue_change(store, (struct store_change){NULL, ERASE_SENSOR, sensor->number}, "");
    if (sensor_was_adopted(sensor))
        store_erase_history(store, sensor, INT64_MIN);
}

static void write_row(struct database *database, int64_t sensor, int64_t tier,
                      const struct bucket *bucket, const char *values)
{
    database_run(database, "REPLACE INTO history VALUES (?, ?, ?, ?, ?, ?, ?)", "iiiiiit", tier,
                 bucket->start_wall_ms, sensor, bucket->transmissions, bucket->missed, bucket->held,
                 values);
}

static void write_changes(const struct store *store)
{
    struct database *database = store->database;
    for (const struct store_change *change = store->first_change; change; change = change->next) {
        if (change->kind == ADD_ROW)
            write_row(database, change->sensor, change->tier, &change->bucket, change->values);
        else if (change->kind == ERASE_SENSOR)
            database_run(database, "DELETE FROM sensors WHERE number = ?", "i", change->sensor);
        else
            database_run(database,
                         "DELETE FROM history WHERE tier IN (0, 1, 2) AND wall_ms >= ?"
                         " AND sensor = ?",
                         "ii", change->bucket.start_wall_ms, change->sensor);
    }
}

/* A regular neighbour is worth keeping, lest it pass for a newcomer after a restart. A passing car
 * or a stray decode is not. */
static bool is_to_be_written(const struct sensor *sensor, bool writes_all)
{
    if (sensor_was_adopted(sensor))
        return sensor->is_urgent || (writes_all && sensor->is_unsaved);
    return writes_all && sensor->is_unsaved && sensor->transmissions > 1 &&
           sensor->profile.kind == SENSOR_PERIODIC;
}

static void write_json(struct database *database, const struct sensor *sensor)
{
    json_t *record = record_of_sensor(sensor);
    char *text = json_dumps(record, JSON_COMPACT);
    database_run(database, "REPLACE INTO sensors VALUES (?, ?, ?)", "itt", sensor->number,
                 sensor->key, text);
    free(text);
    json_decref(record);
}

static void write_sensor(struct database *database, const struct sensor *sensor)
{
    write_json(database, sensor);
    for (int tier = 0; tier < TIER_COUNT; tier++) {
        if (!has_row(sensor, tier))
            continue;
        char values[HISTORY_VALUES_BYTES];
        history_format(sensor, tier, values);
        write_row(database, sensor->number, tier, &sensor->buckets[tier], values);
    }
}

static void write_journal(const struct store *store)
{
    const struct journal *journal = &store->context->journal;
    int64_t oldest = journal->entry_count - JOURNAL_ENTRIES;
    for (int64_t n = MAX_OF(store->saved_entry_count, oldest); n < journal->entry_count; n++) {
        const struct journal_entry *entry = &journal->entries[n % JOURNAL_ENTRIES];
        database_run(store->database, "REPLACE INTO decisions VALUES (?, ?, ?, ?, ?, ?, ?)",
                     "iitttdt", n, entry->wall_ms, entry->key, entry->decision, entry->field,
                     entry->value, entry->reason);
    }
    database_run(store->database, "DELETE FROM decisions WHERE number < ?", "i", oldest);
}

/* Keeps a number of steps rather than a span of time, so that a clock which leaps ahead by years
 * erases nothing. */
static void thin_history(const struct store *store)
{
    int64_t days = store->context->settings->rules.history_days;
    const int64_t kept_days[TIER_COUNT] = {MIN_OF(days, FINE_KEPT_DAYS),
                                           MIN_OF(days, HOURS_KEPT_DAYS), days};
    for (int64_t tier = 0; tier < TIER_COUNT; tier++)
        database_run(store->database,
                     "DELETE FROM history WHERE tier = ?1 AND wall_ms < (SELECT DISTINCT wall_ms"
                     " FROM history WHERE tier = ?1 ORDER BY wall_ms DESC LIMIT 1 OFFSET ?2)",
                     "ii", tier, kept_days[tier] * DAY_MS / history_step_ms(tier));
}

static bool write_batch(struct store *store, bool writes_all, bool thins)
{
    if (!database_begin(store->database, &store->problem))
        return false;
    char *lists = json_dumps(store->lists, JSON_COMPACT);
    database_run(store->database, "REPLACE INTO timeline VALUES (1, ?, ?, ?, ?)", "iiit",
                 store->latest_ms, store->context->timeline.wall_offset_ms, store->next_number,
                 lists);
    free(lists);
    write_changes(store);
    for (size_t i = 0; i < store->roster->count; i++)
        if (is_to_be_written(store->roster->sensors[i], writes_all))
            write_sensor(store->database, store->roster->sensors[i]);
    write_journal(store);
    if (thins)
        thin_history(store);
    return database_commit(store->database, &store->problem);
}

static bool is_time_to_save(const struct store *store, enum saving saving)
{
    int64_t steady_ms = store->context->timeline.steady_ms;
    if (saving == SAVE_ALL)
        return true;
    if (store->has_problem)
        return steady_ms - store->tried_steady_ms >=
               (saving == SAVE_URGENT ? RETRY_URGENT_MS : RETRY_MS);
    return saving == SAVE_URGENT || store->change_count >= CHANGES_BEFORE_SAVING ||
           steady_ms - store->saved_steady_ms >= store->context->settings->rules.save_every_ms;
}

void store_save(struct store *store, enum saving saving)
{
    if (!store->database || !is_time_to_save(store, saving))
        return;
    const struct timeline *timeline = &store->context->timeline;
    bool writes_all = saving != SAVE_URGENT;
    bool thins = llabs(timeline->now_ms - store->pruned_ms) >= DAY_MS;
    store->latest_ms = MAX_OF(store->latest_ms, timeline->now_ms);
    store->tried_steady_ms = timeline->steady_ms;
    if (!write_batch(store, writes_all, thins)) {
        report_problem(store);
        return;
    }
    for (size_t i = 0; i < store->roster->count; i++) {
        struct sensor *sensor = store->roster->sensors[i];
        if (is_to_be_written(sensor, writes_all)) {
            sensor->is_urgent = sensor->is_unsaved = false;
            sensor->is_stored = true;
        }
    }
    drop_changes(store);
    store->saved_entry_count = store->context->journal.entry_count;
    if (writes_all)
        store->saved_steady_ms = timeline->steady_ms;
    if (thins)
        store->pruned_ms = timeline->now_ms;
    if (store->has_problem)
        log_info(store->context->journal.log, "the sensors' store can be written again");
    store->is_urgent = store->has_problem = false;
}
