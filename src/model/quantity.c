#include "model/quantity.h"

#include "base/common.h"

#include <string.h>

static const struct quantity quantities[] = {
    {"temperature_C", "°C", -60, 80}, {"humidity", "%", 0, 100},
    {"moisture", "%", 0, 100},        {"pressure_hPa", "hPa", 300, 1100},
    {"wind_avg_m_s", "m/s", 0, 80},   {"wind_max_m_s", "m/s", 0, 110},
    {"wind_dir_deg", "°", 0, 360},    {"uvi", "", 0, 25},
    {"light_lux", "lx", 0, 300000},   {"battery_pct", "%", 0, 100},
};

const struct quantity *quantity_find(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        if (strcmp(quantities[i].key, key) == 0)
            return &quantities[i];
    return NULL;
}
