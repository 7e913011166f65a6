#include "rainfall.h"

#define KEPT_MS (26 * HOUR_MS)
#define FINE_FOR_MS (62 * MINUTE_MS)
/* Midnight falls on a quarter of an hour in every zone, so no merged shower spans it. */
#define COARSE_MS (15 * MINUTE_MS)

static bool can_merge(const struct timeline *timeline, const struct shower *earlier,
                      const struct shower *later, int64_t now_ms)
{
    int64_t step_ms = now_ms - later->to_ms > FINE_FOR_MS ? COARSE_MS : MINUTE_MS;
    return earlier->to_ms - earlier->from_ms <= DAY_MS &&
           time_floor_ms(timeline_wall_ms(timeline, earlier->to_ms), step_ms) ==
               time_floor_ms(timeline_wall_ms(timeline, later->to_ms), step_ms);
}

void rainfall_add(struct rainfall *rainfall, const struct timeline *timeline, struct shower shower)
{
    size_t kept = 0;
    for (size_t i = 0; i <= rainfall->count; i++) {
        struct shower next = i < rainfall->count ? rainfall->showers[i] : shower;
        if (shower.to_ms - next.to_ms > KEPT_MS)
            continue;
        struct shower *last = kept > 0 ? &rainfall->showers[kept - 1] : NULL;
        if (last && (kept == SHOWERS_MOST || can_merge(timeline, last, &next, shower.to_ms))) {
            last->to_ms = next.to_ms;
            last->amount_mm += next.amount_mm;
        } else {
            rainfall->showers[kept++] = next;
        }
    }
    rainfall->count = kept;
}

static double share_since(const struct shower *shower, int64_t since_ms)
{
    if (shower->from_ms >= since_ms)
        return 1;
    return (double)(shower->to_ms - since_ms) / (double)(shower->to_ms - shower->from_ms);
}

double rainfall_since_mm(const struct rainfall *rainfall, int64_t midnight_ms)
{
    double sum_mm = 0;
    for (size_t i = rainfall->count; i-- > 0 && rainfall->showers[i].to_ms >= midnight_ms;) {
        const struct shower *shower = &rainfall->showers[i];
        bool is_spread = shower->to_ms - shower->from_ms > DAY_MS;
        sum_mm += shower->amount_mm * (is_spread ? share_since(shower, midnight_ms) : 1);
    }
    return sum_mm;
}

double rainfall_rate_mm_h(const struct rainfall *rainfall, int64_t now_ms, int64_t window_ms)
{
    double sum_mm = 0;
    int64_t since_ms = now_ms - window_ms;
    for (size_t i = rainfall->count; i-- > 0 && rainfall->showers[i].to_ms > since_ms;)
        sum_mm += rainfall->showers[i].amount_mm * share_since(&rainfall->showers[i], since_ms);
    return sum_mm * HOUR_MS / (double)window_ms;
}

void rainfall_age(struct rainfall *rainfall, int64_t until_ms, int64_t by_ms)
{
    for (size_t i = 0; i < rainfall->count; i++) {
        struct shower *shower = &rainfall->showers[i];
        if (shower->from_ms <= until_ms)
            shower->from_ms -= by_ms;
        if (shower->to_ms <= until_ms)
            shower->to_ms -= by_ms;
    }
}
