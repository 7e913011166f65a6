#include "sensors/archive.h"

#include "base/clock.h"
#include "history.h"
#include "overview.h"
#include "sheet.h"
#include "store.h"

#include <stdlib.h>

struct archive {
    struct database *database;
    struct registry_settings settings;
    struct context context;
    struct roster roster;
};

struct archive *archive_open(const char *state_dir, struct error *err)
{
    struct archive *archive = calloc(1, sizeof *archive);
    if (!archive) {
        error_set(err, "out of memory");
        return NULL;
    }
    archive->settings = registry_settings_default();
    archive->context.settings = &archive->settings;
    archive->database = store_database(state_dir, DATABASE_READ_ONLY, err);
    if (archive->database &&
        store_read_sensors(archive->database, &archive->roster, &archive->context, err))
        return archive;
    archive_close(archive);
    return NULL;
}

void archive_close(struct archive *archive)
{
    if (!archive)
        return;
    roster_free(&archive->roster);
    database_close(archive->database);
    free(archive);
}

json_t *archive_sensors(struct archive *archive, struct error *err)
{
    json_t *list = overview_of_adopted(&archive->roster, &archive->context);
    if (!list)
        error_set(err, "out of memory");
    return list;
}

static enum tier tier_for(const struct timeline *timeline, int64_t from_ms, int step_s)
{
    int64_t age_ms = timeline_wall_ms(timeline, timeline->now_ms) - from_ms;
    if (age_ms > HOURS_KEPT_DAYS * DAY_MS || step_s * SECOND_MS >= DAY_MS)
        return TIER_DAY;
    return age_ms > FINE_KEPT_DAYS * DAY_MS || step_s * SECOND_MS >= HOUR_MS ? TIER_HOUR
                                                                             : TIER_FINE;
}

static json_t *read_rows(struct archive *archive, const struct sensor *sensor, enum tier tier,
                         int64_t from_ms, int64_t to_ms)
{
    sqlite3_stmt *query = database_query(
        archive->database,
        "SELECT wall_ms, transmissions, missed, held, summaries FROM history"
        " WHERE tier = ? AND wall_ms BETWEEN ? AND ? AND sensor = ? ORDER BY wall_ms",
        "iiii", (int64_t)tier, history_start_wall_ms(&archive->context.timeline, tier, from_ms),
        to_ms, sensor->number);
    json_t *rows = json_array();
    while (database_next(archive->database, query)) {
        char time[TIME_TEXT_BYTES];
        time_format(sqlite3_column_int64(query, 0), time);
        json_array_append_new(rows, json_pack("{ss sI sI sI sI so}", "time", time, "time_ms",
                                              sqlite3_column_int64(query, 0), "transmissions",
                                              sqlite3_column_int64(query, 1), "missed",
                                              sqlite3_column_int64(query, 2), "held",
                                              sqlite3_column_int64(query, 3), "values",
                                              history_values(database_text(query, 4))));
    }
    return rows;
}

json_t *archive_history(struct archive *archive, const char *key, int64_t from_ms, int64_t to_ms,
                        int step_s, struct error *err)
{
    const struct sensor *sensor = roster_find_key(&archive->roster, key);
    if (!sensor || !sensor->is_adopted) {
        error_set(err, "no sensor has the key \"%.*s\"", SENSOR_KEY_BYTES, key);
        return NULL;
    }
    enum tier tier = tier_for(&archive->context.timeline, from_ms, step_s);
    json_t *rows = read_rows(archive, sensor, tier, from_ms, to_ms);
    if (!database_check(archive->database, err)) {
        json_decref(rows);
        return NULL;
    }
    struct sheet sheet;
    sheet_of_sensor(&sheet, sensor, VIEW_SHOWN, &archive->context);
    return json_pack("{ss sI so so}", "key", sensor->key, "step_s",
                     (json_int_t)(history_step_ms(tier) / SECOND_MS), "fields",
                     sheet_fields(&sheet), "rows", rows);
}
