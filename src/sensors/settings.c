#include "sensors/settings.h"

#include "sensors/timeline.h"

#include <math.h>

struct registry_settings registry_settings_default(void)
{
    return (struct registry_settings){
        .interval_ms = MINUTE_MS,
        .altitude_m = NAN,
        .rules.admit_transmissions = 3,
        .rules.admit_span_ms = 2 * MINUTE_MS,
        .rules.max_candidates = 500,
        .rules.max_sensors = 2000,
        .rules.candidate_life_ms = 3 * HOUR_MS,
        .rules.permit_join_ms = 5 * MINUTE_MS,
        .rules.follows_battery_swaps = true,
        .rules.swap_missed_periods = 3,
        .rules.swap_within_ms = 90 * DAY_MS,
        .rules.confirm_transmissions = 3,
        .rules.offline_missed_periods = 5,
        .rules.repeat_window_ms = 2500,
        .rules.rain_rate_window_ms = 15 * MINUTE_MS,
        .rules.save_every_ms = 5 * MINUTE_MS,
        .rules.history_days = 3660,
    };
}
