/* A user's own names for stations, events and places, from a PiWxRx database, over the built-in
 * ones. It does not change once made, so any thread may read it. The readers all accept NULL. */
#ifndef SAME_NAMES_H
#define SAME_NAMES_H

#include "base/error.h"
#include "model/alert.h"
#include "same/tables.h"

#define SAME_DATABASE_MOST_BYTES (2 * 1024 * 1024)

struct same_names;

/* `country` is "us", "ca" or NULL, which goes by each station's id. `database` is JSON text,
 * or NULL. Returns NULL and fills err if that cannot be used. */
struct same_names *same_names_new(const char *country, const char *database, struct error *err);
/* The same from a file in any usual encoding. `path` may be NULL. */
struct same_names *same_names_load(const char *country, const char *path, struct error *err);
void same_names_free(struct same_names *names);

bool same_names_is_canadian(const struct same_names *names, const struct alert *alert);

void same_names_agency(const struct same_names *names, const struct alert *alert,
                       char name[SAME_NAME_BYTES]);
void same_names_event(const struct same_names *names, const struct alert *alert,
                      char name[SAME_NAME_BYTES]);
void same_names_place(const struct same_names *names, const struct alert *alert, size_t index,
                      char name[SAME_NAME_BYTES]);

/* DateOffset, the days to add to a header's date. */
int same_names_date_offset_days(const struct same_names *names);
/* False if the database has no HourOffset. East of Greenwich is positive. */
bool same_names_utc_offset_s(const struct same_names *names, long *offset_s);

#endif
