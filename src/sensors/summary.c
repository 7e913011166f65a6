#include "summary.h"

#include <math.h>

#define RADIANS_PER_DEGREE (M_PI / 180)

void summary_add(struct summary *summary, enum quantity_kind kind, double value)
{
    summary->min = summary->count > 0 ? MIN_OF(summary->min, value) : value;
    summary->max = summary->count > 0 ? MAX_OF(summary->max, value) : value;
    summary->count++;
    if (kind == QUANTITY_DIRECTION) {
        summary->sum += cos(value * RADIANS_PER_DEGREE);
        summary->sum_east += sin(value * RADIANS_PER_DEGREE);
    } else {
        summary->sum += value;
    }
}

double summary_mean(const struct summary *summary, enum quantity_kind kind)
{
    if (summary->count == 0)
        return NAN;
    if (kind != QUANTITY_DIRECTION)
        return summary->sum / summary->count;
    if (hypot(summary->sum, summary->sum_east) < 1e-6)
        return NAN;
    /* Rounded first, so that a hair west of north is 0 and not 360. */
    double tenths = round(10 * atan2(summary->sum_east, summary->sum) / RADIANS_PER_DEGREE);
    return fmod(tenths + 3600, 3600) / 10;
}

struct summary summary_restore(enum quantity_kind kind, unsigned count, double mean, double min,
                               double max)
{
    struct summary one = {0};
    summary_add(&one, kind, mean);
    return (struct summary){count, one.sum * count, one.sum_east * count, min, max};
}
