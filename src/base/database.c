#include "base/database.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_STATEMENTS 48
#define BUSY_TIMEOUT_MS 2000

struct database {
    char *path;
    const struct database_schema *schema;
    enum database_mode mode;
    sqlite3 *connection;
    bool is_writable;
    bool has_failed;
    struct error failure;
    size_t statement_count;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } statements[MOST_STATEMENTS];
};

enum opening { OPENED, OPEN_REFUSED /* for good */, OPEN_FAILED /* as on a full disk */ };

static enum opening explain(sqlite3 *connection, struct error *err)
{
    int code = sqlite3_errcode(connection) & 0xff;
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) {
        error_set(err,
                  "the database is damaged (%s), and is left as it is; restore a backup, or "
                  "move it away to start afresh",
                  sqlite3_errmsg(connection));
        return OPEN_REFUSED;
    }
    int cause = sqlite3_system_errno(connection);
    if (code == SQLITE_FULL || (code == SQLITE_IOERR && cause == ENOSPC))
        error_set(err, "the disk is full");
    else if (code == SQLITE_READONLY)
        error_set(err, "the file, its folder or its disk is read-only");
    else if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && cause)
        error_set(err, "%s: %s", sqlite3_errmsg(connection), strerror(cause));
    else
        error_set(err, "%s", sqlite3_errmsg(connection));
    return OPEN_FAILED;
}

static bool execute(sqlite3 *connection, const char *sql)
{
    return sqlite3_exec(connection, sql, NULL, NULL, NULL) == SQLITE_OK;
}

static int keep_number(void *number, int count, char **values, char **names)
{
    (void)names;
    *(long *)number = count > 0 && values[0] ? strtol(values[0], NULL, 10) : 0;
    return 0;
}

static bool ask_number(sqlite3 *connection, const char *sql, long *number)
{
    return sqlite3_exec(connection, sql, keep_number, number, NULL) == SQLITE_OK;
}

/* Only reads. */
static enum opening inspect(const struct database *database, sqlite3 *connection, long *version,
                            struct error *err)
{
    long tables = 0;
    long faults = 0;
    if (!ask_number(connection, "PRAGMA user_version", version) ||
        !ask_number(connection, "SELECT count(*) FROM sqlite_master", &tables))
        return explain(connection, err);
    if (*version > (long)database->schema->migration_count) {
        error_set(err,
                  "the database is of schema %ld, from a newer release than this one (schema "
                  "%zu), and is left as it is; upgrade, or move it away to start afresh",
                  *version, database->schema->migration_count);
        return OPEN_REFUSED;
    }
    if (database->mode != DATABASE_READ_ONLY &&
        !ask_number(connection, "SELECT count(*) FROM pragma_quick_check WHERE quick_check != 'ok'",
                    &faults))
        return explain(connection, err);
    if (faults > 0 || *version < 0 || (*version == 0 && tables > 0)) {
        error_set(err, "the database is damaged or another program's, and is left as it is; "
                       "restore a backup, or move it away to start afresh");
        return OPEN_REFUSED;
    }
    return OPENED;
}

/* All steps or none: closing the connection after a failure rolls them back. */
static bool migrate(const struct database_schema *schema, sqlite3 *connection, long version)
{
    if ((size_t)version == schema->migration_count)
        return true;
    bool ok = execute(connection, "BEGIN IMMEDIATE");
    for (size_t step = (size_t)version; ok && step < schema->migration_count; step++)
        ok = execute(connection, schema->migrations[step]);
    char sql[64];
    snprintf(sql, sizeof sql, "PRAGMA user_version = %zu; COMMIT", schema->migration_count);
    return ok && execute(connection, sql);
}

static void disconnect(struct database *database)
{
    for (size_t i = 0; i < database->statement_count; i++)
        sqlite3_finalize(database->statements[i].statement);
    database->statement_count = 0;
    sqlite3_close(database->connection);
    database->connection = NULL;
}

static enum opening prepare_for_writing(const struct database *database, sqlite3 *connection,
                                        struct error *err)
{
    /* Closing would otherwise fold the log into a file that we have refused. */
    sqlite3_db_config(connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_busy_timeout(connection, BUSY_TIMEOUT_MS);
    if (sqlite3_db_readonly(connection, "main")) {
        error_set(err, "the file or its disk is read-only");
        return OPEN_FAILED;
    }
    long version = 0;
    enum opening result = inspect(database, connection, &version, err);
    if (result != OPENED)
        return result;
    if (!execute(connection, database->mode == DATABASE_DURABLE ? "PRAGMA synchronous = FULL"
                                                                : "PRAGMA synchronous = NORMAL") ||
        !execute(connection, "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 4194304") ||
        !migrate(database->schema, connection, version))
        return explain(connection, err);
    sqlite3_db_config(connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    return OPENED;
}

static enum opening connect_to_write(struct database *database, struct error *err)
{
    sqlite3 *connection = NULL;
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
    enum opening result = OPEN_FAILED;
    if (sqlite3_open_v2(database->path, &connection, flags, NULL) == SQLITE_OK)
        result = prepare_for_writing(database, connection, err);
    else if (access(database->path, F_OK) != 0 && sqlite3_system_errno(connection) == ENOENT)
        error_set(err, "it cannot be created: its folder is read-only or missing");
    else
        result = explain(connection, err);
    if (result != OPENED) {
        sqlite3_close(connection);
        return result;
    }
    disconnect(database);
    database->connection = connection;
    database->is_writable = true;
    return OPENED;
}

static bool has_content(const char *path, const char *suffix)
{
    char *name = sqlite3_mprintf("%s%s", path, suffix);
    struct stat status;
    bool has = !name || (stat(name, &status) == 0 ? status.st_size > 0 : errno != ENOENT);
    sqlite3_free(name);
    return has;
}

static char *uri_of(const char *path, const char *parameters)
{
    sqlite3_str *uri = sqlite3_str_new(NULL);
    sqlite3_str_appendall(uri, "file:");
    for (const char *c = path; *c; c++)
        sqlite3_str_appendf(uri, "%%%02x", (unsigned char)*c);
    sqlite3_str_appendall(uri, parameters);
    return sqlite3_str_finish(uri);
}

static enum opening try_to_read(struct database *database, const char *parameters, long *version,
                                struct error *err)
{
    disconnect(database);
    char *uri = uri_of(database->path, parameters);
    int code =
        sqlite3_open_v2(uri, &database->connection, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL);
    sqlite3_free(uri);
    if (code != SQLITE_OK)
        return explain(database->connection, err);
    sqlite3_busy_timeout(database->connection, BUSY_TIMEOUT_MS);
    return inspect(database, database->connection, version, err);
}

/* A write-ahead log needs a side file even to be read, which a full or read-only disk refuses. */
static bool connect_to_read(struct database *database, long *version, struct error *err)
{
    enum opening result = try_to_read(database, "", version, err);
    if (result == OPEN_FAILED) {
        const char *how = has_content(database->path, "-wal") ? "?readonly_shm=1" : "?immutable=1";
        result = try_to_read(database, how, version, err);
    }
    return result == OPENED;
}

/* For a file that cannot be brought up to date: its copy in memory can. */
static bool move_to_memory(struct database *database, long version, struct error *err)
{
    sqlite3 *copy = NULL;
    bool ok = sqlite3_open(":memory:", &copy) == SQLITE_OK;
    if (ok && version > 0) {
        sqlite3_backup *backup = sqlite3_backup_init(copy, "main", database->connection, "main");
        ok = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
        sqlite3_backup_finish(backup);
    }
    ok = ok && migrate(database->schema, copy, version);
    if (!ok)
        explain(copy, err);
    disconnect(database);
    database->connection = copy;
    return ok;
}

static bool connect_as_able(struct database *database, struct error *err)
{
    bool is_reader = database->mode == DATABASE_READ_ONLY;
    if (!is_reader) {
        enum opening result = connect_to_write(database, err);
        if (result != OPEN_FAILED)
            return result == OPENED;
    }
    long version = 0;
    if ((is_reader || has_content(database->path, "")) && !connect_to_read(database, &version, err))
        return false;
    return (size_t)version == database->schema->migration_count ||
           move_to_memory(database, version, err);
}

struct database *database_open(const char *path, const struct database_schema *schema,
                               enum database_mode mode, struct error *err)
{
    struct database *database = calloc(1, sizeof *database);
    if (!database || !(database->path = strdup(path))) {
        free(database);
        error_set(err, "out of memory");
        return NULL;
    }
    database->schema = schema;
    database->mode = mode;
    if (connect_as_able(database, err))
        return database;
    error_prefix(err, "%s", path);
    database_close(database);
    return NULL;
}

void database_close(struct database *database)
{
    if (!database)
        return;
    disconnect(database);
    free(database->path);
    free(database);
}

void database_abandon(struct database *database)
{
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    database_close(database);
}

static bool note_failure(struct database *database)
{
    if (!database->has_failed)
        explain(database->connection, &database->failure);
    database->has_failed = true;
    return false;
}

bool database_check(struct database *database, struct error *err)
{
    if (!database->has_failed)
        return true;
    database->has_failed = false;
    return error_set(err, "%s: %s", database->path, database->failure.text);
}

/* Connections of one process share the log's index, and one that was opened on a read-only disk
 * would keep the new one from writing. */
static bool reconnect_to_write(struct database *database, struct error *err)
{
    bool is_in_the_way =
        sqlite3_db_readonly(database->connection, "main") == 1 && access(database->path, W_OK) == 0;
    if (is_in_the_way)
        disconnect(database);
    if (connect_to_write(database, err) == OPENED)
        return true;
    long version = 0;
    if (is_in_the_way)
        connect_to_read(database, &version, NULL);
    return false;
}

bool database_begin(struct database *database, struct error *err)
{
    database->has_failed = false;
    if (database->mode == DATABASE_READ_ONLY)
        return error_set(err, "%s: opened only for reading", database->path);
    if (!database->is_writable && !reconnect_to_write(database, err))
        return error_prefix(err, "%s", database->path);
    database_run(database, "BEGIN IMMEDIATE", "");
    return database_check(database, err);
}

bool database_commit(struct database *database, struct error *err)
{
    if (!database_run(database, "COMMIT", ""))
        execute(database->connection, "ROLLBACK");
    return database_check(database, err);
}

static sqlite3_stmt *statement_for(struct database *database, const char *sql)
{
    for (size_t i = 0; i < database->statement_count; i++)
        if (database->statements[i].sql == sql)
            return database->statements[i].statement;
    sqlite3_stmt *statement = NULL;
    if (database->statement_count == MOST_STATEMENTS ||
        sqlite3_prepare_v2(database->connection, sql, -1, &statement, NULL) != SQLITE_OK)
        return NULL;
    database->statements[database->statement_count].sql = sql;
    database->statements[database->statement_count++].statement = statement;
    return statement;
}

static sqlite3_stmt *bind_all(struct database *database, const char *sql, const char *types,
                              va_list values)
{
    sqlite3_stmt *statement = statement_for(database, sql);
    if (!statement) {
        note_failure(database);
        return NULL;
    }
    sqlite3_reset(statement);
    for (int i = 0; types[i]; i++) {
        if (types[i] == 'i')
            sqlite3_bind_int64(statement, i + 1, va_arg(values, int64_t));
        else if (types[i] == 'd')
            sqlite3_bind_double(statement, i + 1, va_arg(values, double));
        else
            sqlite3_bind_text(statement, i + 1, va_arg(values, const char *), -1, SQLITE_STATIC);
    }
    return statement;
}

sqlite3_stmt *database_query(struct database *database, const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    sqlite3_stmt *statement = bind_all(database, sql, types, values);
    va_end(values);
    return statement;
}

bool database_next(struct database *database, sqlite3_stmt *query)
{
    if (!query)
        return false;
    int code = sqlite3_step(query);
    if (code == SQLITE_ROW)
        return true;
    if (code != SQLITE_DONE)
        note_failure(database);
    sqlite3_reset(query);
    return false;
}

bool database_run(struct database *database, const char *sql, const char *types, ...)
{
    /* A failure may have ended the transaction, and the rest of it must not be written alone. */
    if (database->has_failed)
        return false;
    va_list values;
    va_start(values, types);
    sqlite3_stmt *statement = bind_all(database, sql, types, values);
    va_end(values);
    while (database_next(database, statement))
        continue;
    return !database->has_failed;
}

const char *database_text(sqlite3_stmt *query, int column)
{
    const unsigned char *text = sqlite3_column_text(query, column);
    return text ? (const char *)text : "";
}
