#include "app/spectrum_log.h"

#include "base/json.h"
#include "base/text.h"

#include <math.h>

void spectrum_log_add_row(struct spectrum_log *log, const float levels_dbfs[SPECTRUM_BINS],
                          int64_t time_ms)
{
    struct spectrum_row *row = &log->rows[log->row_count++ % SPECTRUM_LOG_ROWS];
    row->sequence = ++log->sequence;
    row->time_ms = time_ms;
    for (size_t i = 0; i < SPECTRUM_BINS; i++)
        row->levels_dbfs[i] = (int8_t)lrintf(fminf(fmaxf(levels_dbfs[i], INT8_MIN), INT8_MAX));
}

void spectrum_log_add_burst(struct spectrum_log *log, const struct burst_report *burst,
                            const char *model, int64_t time_ms)
{
    struct logged_burst *logged = &log->bursts[log->burst_count++ % SPECTRUM_LOG_BURSTS];
    *logged = (struct logged_burst){
        .sequence = ++log->sequence,
        .time_ms = time_ms,
        .duration_ms = (burst->end_us - burst->start_us) / 1000,
        .offset_hz = burst->offset_hz,
        .snr_db = burst->snr_db,
        .was_read = burst->was_read,
    };
    text_copy(logged->model, sizeof logged->model, model ? model : "");
}

static json_t *row_to_json(const struct spectrum_row *row)
{
    json_t *levels = json_array();
    for (size_t i = 0; i < SPECTRUM_BINS; i++)
        json_array_append_new(levels, json_integer(row->levels_dbfs[i]));
    return json_pack("{sI sI so}", "sequence", (json_int_t)row->sequence, "time_ms",
                     (json_int_t)row->time_ms, "levels_dbfs", levels);
}

static json_t *burst_to_json(const struct logged_burst *burst)
{
    return json_pack("{sI sI sI so so sb so}", "sequence", (json_int_t)burst->sequence, "time_ms",
                     (json_int_t)burst->time_ms, "duration_ms", (json_int_t)burst->duration_ms,
                     "offset_hz", json_of_rounded(burst->offset_hz, 0), "snr_db",
                     json_of_rounded(burst->snr_db, 1), "read", burst->was_read, "model",
                     json_of_text(burst->model[0] ? burst->model : NULL));
}

json_t *spectrum_log_since(const struct spectrum_log *log, uint64_t sequence)
{
    if (sequence > log->sequence)
        sequence = 0; /* the page has outlived a restart */
    json_t *rows = json_array(), *bursts = json_array();
    for (size_t i = 0; i < SPECTRUM_LOG_ROWS; i++) {
        const struct spectrum_row *row = &log->rows[(log->row_count + i) % SPECTRUM_LOG_ROWS];
        if (row->sequence > sequence)
            json_array_append_new(rows, row_to_json(row));
    }
    for (size_t i = 0; i < SPECTRUM_LOG_BURSTS; i++) {
        const struct logged_burst *burst =
            &log->bursts[(log->burst_count + i) % SPECTRUM_LOG_BURSTS];
        if (burst->sequence > sequence)
            json_array_append_new(bursts, burst_to_json(burst));
    }
    return json_pack("{sI si so so}", "sequence", (json_int_t)log->sequence, "row_ms",
                     SPECTRUM_ROW_MS, "rows", rows, "bursts", bursts);
}
