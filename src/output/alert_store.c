#include "output/alert_store.h"

#include "base/database.h"
#include "base/json.h"
#include "base/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const char *const migrations[] = {
    "CREATE TABLE alerts (id TEXT PRIMARY KEY, json TEXT NOT NULL, is_wanted INTEGER NOT NULL,"
    " is_confirmed INTEGER NOT NULL, is_in_force INTEGER NOT NULL, received_ms INTEGER NOT NULL,"
    " expires_ms INTEGER NOT NULL, until_steady_ms INTEGER NOT NULL);"
    "CREATE TABLE marks (id INTEGER PRIMARY KEY CHECK (id = 1), boot_id TEXT NOT NULL,"
    " weekly_test_ms INTEGER NOT NULL, waiting_since_ms INTEGER NOT NULL);",
};
static const struct database_schema schema = {migrations, COUNT_OF(migrations)};

struct alert_store {
    struct database *database;
};

struct alert_store *alert_store_open(const char *state_dir, bool is_read_only, struct error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/alerts.db", state_dir);
    struct alert_store *store = calloc(1, sizeof *store);
    if (!store)
        error_set(err, "no memory to open %s", path);
    else if ((store->database = database_open(
                  path, &schema, is_read_only ? DATABASE_READ_ONLY : DATABASE_DURABLE, err)))
        return store;
    free(store);
    return NULL;
}

void alert_store_close(struct alert_store *store)
{
    if (store)
        database_close(store->database);
    free(store);
}

static void load_record(sqlite3_stmt *row, struct alert_records *records)
{
    struct alert_record *record = records->count < ALERTS_MOST ? calloc(1, sizeof *record) : NULL;
    if (!record || !alert_record_from_json(record, json_loads(database_text(row, 0), 0, NULL))) {
        alert_record_free(record);
        return;
    }
    record->is_wanted = sqlite3_column_int(row, 1);
    record->is_confirmed = sqlite3_column_int(row, 2);
    record->is_in_force = sqlite3_column_int(row, 3);
    record->received_ms = sqlite3_column_int64(row, 4);
    record->expires_ms = sqlite3_column_int64(row, 5);
    record->until_steady_ms = sqlite3_column_int64(row, 6);
    records->items[records->count++] = record;
}

bool alert_store_load(struct alert_store *store, struct alert_records *records,
                      struct alert_marks *marks, struct error *err)
{
    struct database *database = store->database;
    sqlite3_stmt *row =
        database_query(database,
                       "SELECT json, is_wanted, is_confirmed, is_in_force, received_ms,"
                       " expires_ms, until_steady_ms FROM alerts ORDER BY rowid",
                       "");
    while (database_next(database, row))
        load_record(row, records);
    row =
        database_query(database, "SELECT boot_id, weekly_test_ms, waiting_since_ms FROM marks", "");
    while (database_next(database, row)) {
        text_copy(marks->boot_id, sizeof marks->boot_id, database_text(row, 0));
        marks->weekly_test_ms = sqlite3_column_int64(row, 1);
        marks->waiting_since_ms = sqlite3_column_int64(row, 2);
    }
    return database_check(database, err);
}

/* A failure to make the text passes NULL, which the table refuses, and that fails the commit. */
static void save_record(struct database *database, const struct alert_record *record)
{
    json_t *json = alert_record_json(record);
    char *text = json_dumps(json, JSON_LINE);
    database_run(
        database,
        "INSERT INTO alerts VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT (id) DO UPDATE"
        " SET json = ?2, is_wanted = ?3, is_confirmed = ?4, is_in_force = ?5,"
        " received_ms = ?6, expires_ms = ?7, until_steady_ms = ?8",
        "ttiiiiii", record->alert.id, text, (int64_t)record->is_wanted,
        (int64_t)record->is_confirmed, (int64_t)record->is_in_force, record->received_ms,
        record->expires_ms, record->until_steady_ms);
    free(text);
    json_decref(json);
}

bool alert_store_save(struct alert_store *store, struct alert_records *records,
                      const struct alert_marks *marks, struct error *err)
{
    struct database *database = store->database;
    if (!database_begin(database, err))
        return false;
    char ids[ALERTS_MOST * ALERT_ID_SIZE + 2] = " ";
    for (size_t i = 0; i < records->count; i++) {
        text_append(ids, sizeof ids, "%s ", records->items[i]->alert.id);
        if (records->items[i]->is_unsaved)
            save_record(database, records->items[i]);
    }
    database_run(database, "DELETE FROM alerts WHERE NOT instr(?, ' ' || id || ' ')", "t", ids);
    database_run(database, "REPLACE INTO marks VALUES (1, ?, ?, ?)", "tii", marks->boot_id,
                 marks->weekly_test_ms, marks->waiting_since_ms);
    if (!database_commit(database, err))
        return false;
    for (size_t i = 0; i < records->count; i++)
        records->items[i]->is_unsaved = false;
    return true;
}
