/* The last seconds of an input's spectrum and its latest bursts, for the web page. It has no lock.
 */
#ifndef APP_SPECTRUM_LOG_H
#define APP_SPECTRUM_LOG_H

#include "model/reading.h"
#include "radio/receiver.h"

#define SPECTRUM_ROW_MS 100
#define SPECTRUM_LOG_ROWS 32
#define SPECTRUM_LOG_BURSTS 64

struct spectrum_row {
    uint64_t sequence;
    int64_t time_ms;
    int8_t levels_dbfs[SPECTRUM_BINS];
};

struct logged_burst {
    uint64_t sequence;
    int64_t time_ms, duration_ms;
    float offset_hz, snr_db;
    bool was_read;
    char model[READING_NAME_BYTES];
};

/* Begins zeroed. */
struct spectrum_log {
    uint64_t sequence, row_count, burst_count;
    struct spectrum_row rows[SPECTRUM_LOG_ROWS];
    struct logged_burst bursts[SPECTRUM_LOG_BURSTS];
};

void spectrum_log_add_row(struct spectrum_log *log, const float levels_dbfs[SPECTRUM_BINS],
                          int64_t time_ms);
/* `model` may be NULL. */
void spectrum_log_add_burst(struct spectrum_log *log, const struct burst_report *burst,
                            const char *model, int64_t time_ms);
/* A new object, as input_runner_spectrum() describes it, but for the tuning. */
json_t *spectrum_log_since(const struct spectrum_log *log, uint64_t sequence);

#endif
