/* Reads what a gateway has stored, from any thread or process, while it runs or not. */
#ifndef SENSORS_ARCHIVE_H
#define SENSORS_ARCHIVE_H

#include "base/error.h"

#include <jansson.h>

struct archive;

/* NULL, with `err`, if there is no store yet or it cannot be read. One thread at a time uses it. */
struct archive *archive_open(const char *state_dir, struct error *err);
void archive_close(struct archive *archive); /* accepts NULL */

/* The adopted sensors as last saved, by key:
 * [{key, name, area, model, channel, id, kind, available, last_seen, period_s, state, fields}] */
json_t *archive_sensors(struct archive *archive, struct error *err);

/* A sensor's history, at the finest step that still reaches back to `from_ms`: ten minutes for 8
 * days, an hour for 62, and a local day beyond. A `step_s` of 3600 or 86400 asks for a coarser one.
 *
 *   {key, step_s, fields, rows: [{time, time_ms, transmissions, missed, held, values}]}
 *
 * `values` maps a field to {mean, min, max}, or the total of a counter (`rain_total_mm`) to {sum}
 * for that step. A step in which nothing was heard has no row, and its `missed` count in the next.
 * NULL, with `err`, for an unknown key. */
json_t *archive_history(struct archive *archive, const char *key, int64_t from_ms, int64_t to_ms,
                        int step_s, struct error *err);

#endif
