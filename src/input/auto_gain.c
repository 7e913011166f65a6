#include "input/auto_gain.h"

#include <math.h>

/* Rounding to 8 bits is noise at -50 dBFS. From 14 dB above that it costs under 0.2 dB. */
#define LEAST_FLOOR_DBFS (-36.0)
#define RAISED_FLOOR_DBFS (-31.0)
/* The band between is wide, so that a steady carrier or a weather station is not taken for noise.
 */
#define MOST_FLOOR_DBFS (-18.0)
#define LOWERED_FLOOR_DBFS (-24.0)
#define LARGEST_STEP_DB 12.0
#define CLIPPING_STEP_DB 4.0
#define CLIPPING_HOLD_US 600000000

#define CHANGE_TAKES_US 1100000    /* two of rtl_tcp's blocks at 250 kS/s */
#define SETTLING_WINDOW_US 3000000 /* outlasts a transmission, so the floor shows */
#define SETTLED_WINDOW_US 20000000
#define QUIET_POWER_RATIO 2.0
#define LOOKED_AT 512 /* samples of each block */

static double mean_power(const uint8_t *cu8, size_t count, bool *is_clipped)
{
    size_t stride = MAX_OF(count / LOOKED_AT, 1), seen = 0, clipped = 0;
    double sum_i = 0, sum_q = 0, sum_squares = 0;
    for (size_t n = 0; n < count; n += stride, seen++) {
        double i = cu8[2 * n] - 127.5, q = cu8[2 * n + 1] - 127.5;
        sum_i += i;
        sum_q += q;
        sum_squares += i * i + q * q;
        clipped += fabs(i) > 127 || fabs(q) > 127;
    }
    *is_clipped = clipped * 100 > seen;
    /* An offset at DC is the converter's, and says nothing of the gain. */
    double variance = (sum_squares - (sum_i * sum_i + sum_q * sum_q) / (double)seen) / (double)seen;
    return MAX_OF(variance, 0.01) / (128 * 128);
}

static double choose_change_db(struct auto_gain *gain)
{
    double floor_dbfs = 10 * log10(gain->least_power);
    if (floor_dbfs > MOST_FLOOR_DBFS)
        return MAX_OF(LOWERED_FLOOR_DBFS - floor_dbfs, -LARGEST_STEP_DB);
    /* A near sensor clips for a moment and is still read. Only frequent clipping is worth gain that
     * the floor can spare, and only constant clipping is worth going deaf to the weakest. */
    bool clips_often = gain->clipped_blocks * 10 > gain->blocks;
    bool clips_mostly = gain->clipped_blocks * 2 > gain->blocks;
    bool can_spare = floor_dbfs - CLIPPING_STEP_DB >= LEAST_FLOOR_DBFS;
    if (gain->has_settled && ((clips_often && can_spare) || clips_mostly)) {
        gain->hold_us = CLIPPING_HOLD_US;
        return -CLIPPING_STEP_DB;
    }
    if (floor_dbfs < LEAST_FLOOR_DBFS && !gain->hold_us)
        return MIN_OF(RAISED_FLOOR_DBFS - floor_dbfs, LARGEST_STEP_DB);
    return 0;
}

double auto_gain_observe(struct auto_gain *gain, const uint8_t *cu8, size_t count,
                         int64_t duration_us)
{
    gain->watched_us += duration_us;
    gain->hold_us = MAX_OF(gain->hold_us - duration_us, 0);
    if (count < LOOKED_AT / 4 || gain->watched_us <= 0)
        return 0;
    bool is_clipped;
    double power = mean_power(cu8, count, &is_clipped);
    gain->least_power = gain->blocks++ ? MIN_OF(gain->least_power, power) : power;
    gain->clipped_blocks += is_clipped;

    int64_t window_us = gain->has_settled ? SETTLED_WINDOW_US : SETTLING_WINDOW_US;
    bool is_quiet = power < QUIET_POWER_RATIO * gain->least_power;
    if (gain->watched_us < (is_quiet ? window_us : window_us + SETTLED_WINDOW_US))
        return 0;
    double change_db = choose_change_db(gain);
    *gain = (struct auto_gain){.watched_us = change_db ? -CHANGE_TAKES_US : 0,
                               .has_settled = gain->has_settled || change_db == 0,
                               .hold_us = gain->hold_us};
    return change_db;
}
