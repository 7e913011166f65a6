/* ArduinoWeatherOS's line of each minute: 0,4,12.6,103.4,17.30,21.55,1013.25,48.00,0,0,3 */
#include "base/text.h"
#include "file_writers.h"
#include "sensors/identity.h"

#include <math.h>

#define DEGREES_PER_POINT 22.5
#define KM_H_PER_M_S 3.6

/* The first column has a bit for each source that is silent. */
enum { THERMOMETER = 1, WIND = 2, RAIN = 4, UV = 8, EXPERIMENT = 16 };

/* NAN if neither is known. `other_key` may be NULL. */
static double number_at(const json_t *state, const char *key, const char *other_key)
{
    const json_t *value = json_object_get(state, key);
    if (!value && other_key)
        value = json_object_get(state, other_key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* In a station, a field has its member's key before it if an earlier member has it too. */
static double indoor_number(const json_t *state, const char *indoor, const char *key)
{
    char prefixed[SENSOR_KEY_BYTES + VALUE_KEY_BYTES];
    slug_make(prefixed, SENSOR_KEY_BYTES, indoor);
    text_append(prefixed, sizeof prefixed, "_%s", key);
    return number_at(state, prefixed, key);
}

static double or_zero(double number)
{
    return isnan(number) ? 0 : number;
}

void weather_os_print_line(FILE *stream, const json_t *state, const char *indoor)
{
    double direction_deg = number_at(state, "wind_dir_deg", NULL);
    double gust_m_s = number_at(state, "wind_max_m_s", "wind_avg_m_s");
    double rain_mm = number_at(state, "rain_total_mm", NULL);
    double outdoor_C = number_at(state, "temperature_C", NULL);
    double indoor_C = indoor ? indoor_number(state, indoor, "temperature_C")
                             : number_at(state, "temperature_2_C", NULL);
    double indoor_pct =
        indoor ? indoor_number(state, indoor, "humidity") : number_at(state, "humidity_2", NULL);
    double solar = number_at(state, "solar", "irradiance_W_m2");
    double lightning = number_at(state, "lightning", "strike_total");
    double uvi = number_at(state, "uvi", NULL);
    int silent = (isnan(outdoor_C) ? THERMOMETER : 0) | (isnan(gust_m_s) ? WIND : 0) |
                 (isnan(rain_mm) ? RAIN : 0) | (isnan(uvi) ? UV : 0) |
                 (isnan(solar) && isnan(lightning) ? EXPERIMENT : 0);
    fprintf(stream, "%d,%ld,%.1f,%.1f,%.2f,%.2f,%.2f,%.2f,%.0f,%.0f,%.0f\n", silent,
            lround(or_zero(direction_deg) / DEGREES_PER_POINT) % 16,
            or_zero(gust_m_s) * KM_H_PER_M_S, or_zero(rain_mm), or_zero(outdoor_C),
            or_zero(indoor_C), or_zero(number_at(state, "pressure_hPa", NULL)), or_zero(indoor_pct),
            or_zero(solar), or_zero(lightning), or_zero(uvi));
}
