/* An SQLite file with a schema version and a migration path. A damaged or newer file is never
 * written to. One thread at a time uses a handle. */
#ifndef BASE_DATABASE_H
#define BASE_DATABASE_H

#include "base/error.h"

#include <sqlite3.h>

struct database_schema {
    /* Script n takes version n to n + 1, and the first creates the tables. A released script never
     * changes. */
    const char *const *migrations;
    size_t migration_count;
};

enum database_mode {
    DATABASE_DURABLE,   /* a commit survives a power cut */
    DATABASE_QUICK,     /* a commit survives the death of the process */
    DATABASE_READ_ONLY, /* beside a writer; creates and migrates nothing */
};

struct database;

/* NULL, with `err`, if the file is damaged, newer or unreadable. On a full or read-only disk it
 * opens all the same, with what the file holds or else empty tables; database_begin() then says
 * why it cannot write, and succeeds once it can. `schema` must outlast the handle. */
struct database *database_open(const char *path, const struct database_schema *schema,
                               enum database_mode mode, struct error *err);
void database_close(struct database *database); /* accepts NULL */
/* Closes one whose rows have proved to be damaged, without touching its file. */
void database_abandon(struct database *database);

/* Writes go between these two. The commit fails, and keeps nothing, if any statement since the
 * beginning did, so the writer need check no other result. */
bool database_begin(struct database *database, struct error *err);
bool database_commit(struct database *database, struct error *err);

/* `sql` is a literal: its statement is kept by its address. `types` has a letter for each
 * parameter: i int64_t, d double, t text or NULL. Text must last until the final row is read. */
bool database_run(struct database *database, const char *sql, const char *types, ...);
/* The same for a query. Read it with database_next() until false, or end it with sqlite3_reset().
 * Both take the NULL that a failure gives. */
sqlite3_stmt *database_query(struct database *database, const char *sql, const char *types, ...);
bool database_next(struct database *database, sqlite3_stmt *query);
/* A column as text; never NULL. */
const char *database_text(sqlite3_stmt *query, int column);

/* False, with `err`, if a statement failed since the last call or transaction. */
bool database_check(struct database *database, struct error *err);

#endif
