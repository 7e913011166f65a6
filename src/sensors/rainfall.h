/* When the last day's rain fell, for today's amount and the rate. */
#ifndef SENSORS_RAINFALL_H
#define SENSORS_RAINFALL_H

#include "sensors/timeline.h"

/* A quarter of an hour each for 26 hours, and a minute each for the longest window of the rate. */
#define SHOWERS_MOST 176

struct rainfall {
    size_t count;
    struct shower {
        int64_t from_ms, to_ms;
        double amount_mm;
    } showers[SHOWERS_MOST]; /* the oldest first */
};

void rainfall_add(struct rainfall *rainfall, const struct timeline *timeline, struct shower shower);
/* Rain counts on the day that it was reported, unless the gauge was unheard for over a day. */
double rainfall_since_mm(const struct rainfall *rainfall, int64_t midnight_ms);
/* Rain between two reports counts as spread evenly over that time. */
double rainfall_rate_mm_h(const struct rainfall *rainfall, int64_t now_ms, int64_t window_ms);
/* Moves the showers up to a time into the past. */
void rainfall_age(struct rainfall *rainfall, int64_t until_ms, int64_t by_ms);

#endif
