#include "model/quantity.h"

#include <string.h>

#define DIAGNOSTIC .rank = RANK_DIAGNOSTIC
#define HIDDEN .rank = RANK_HIDDEN

/* A probe may sit in a freezer or a fire, so its protocol gives the range. */
#define PROBE(key, label)                                                    \
    {                                                                        \
        key, label, "°C", "temperature", QUANTITY_LEVEL, 1, -200, 1400, 3, 5 \
    }
#define DUST(key, label, class)                                 \
    {                                                           \
        key, label, "µg/m³", class, QUANTITY_LEVEL, 0, 0, 10000 \
    }
#define POWER(key, label)                                      \
    {                                                          \
        key, label, "W", "power", QUANTITY_LEVEL, 0, -1e6, 1e6 \
    }
#define BINARY(key, label, class, kind, ...)              \
    {                                                     \
        key, label, "", class, kind, 0, 0, 1, __VA_ARGS__ \
    }
#define CONTACT(key, label, ...) BINARY(key, label, "opening", QUANTITY_CONTACT, __VA_ARGS__)
#define ALARM(key, label, class, clears_s) \
    BINARY(key, label, class, QUANTITY_ALARM, .clears_after_s = (clears_s))
#define RAIN_COUNTER(key, label, total)                                      \
    {                                                                        \
        key, label, "mm", "precipitation", QUANTITY_COUNTER, 1,              \
            .max_step = 1.1, HIDDEN, .total_key = (total), .heavy_per_h = 60 \
    }
#define TOTAL(key, label, unit, class, decimals)                              \
    {                                                                         \
        key, label, unit, class, QUANTITY_DERIVED, decimals, .is_total = true \
    }
#define INTERNAL(key, label)                          \
    {                                                 \
        key, label, "", NULL, QUANTITY_LATEST, HIDDEN \
    }

/* clang-format off */
static const struct quantity quantities[] = {
    /* key, label, unit, class, kind, decimals, min, max, max_step, same_within */
    {"temperature_C", "Temperature", "°C", "temperature", QUANTITY_LEVEL, 1, -60, 80, 3, 5},
    {"humidity", "Humidity", "%", "humidity", QUANTITY_LEVEL, 0, 0, 100, 15, 20},
    BINARY("battery_ok", "Battery", "battery", QUANTITY_FLAG, DIAGNOSTIC, .is_inverted = true),
    PROBE("temperature_1_C", "Temperature 1"),
    PROBE("temperature_2_C", "Temperature 2"),
    PROBE("temperature_3_C", "Temperature 3"),
    PROBE("temperature_4_C", "Temperature 4"),
    {"setpoint_C", "Set point", "°C", "temperature", QUANTITY_LATEST, 1, -60, 400},
    {"humidity_1", "Humidity 1", "%", "humidity", QUANTITY_LEVEL, 0, 0, 100, 15, 20},
    {"humidity_2", "Humidity 2", "%", "humidity", QUANTITY_LEVEL, 0, 0, 100, 15, 20},
    {"moisture", "Moisture", "%", "moisture", QUANTITY_LEVEL, 0, 0, 100, 20, 25},
    {"pressure_hPa", "Pressure", "hPa", "atmospheric_pressure", QUANTITY_LEVEL, 1, 300, 1100, 3, 8},
    {"pressure_kPa", "Pressure", "kPa", "pressure", QUANTITY_LATEST, 0, 0, 1600},

    {"wind_avg_m_s", "Wind speed", "m/s", "wind_speed", QUANTITY_LEVEL, 1, 0, 80, 15},
    {"wind_max_m_s", "Gust", "m/s", "wind_speed", QUANTITY_GUST, 1, 0, 110},
    {"wind_dir_deg", "Wind direction", "°", "wind_direction", QUANTITY_DIRECTION, 0, 0, 360},
    {"wind_dev_deg", "Wind swing", "°", NULL, QUANTITY_LEVEL, 0, 0, 360},
    RAIN_COUNTER("rain_mm", "Rain counter", "rain_total_mm"),
    RAIN_COUNTER("rain2_mm", "Second rain counter", "rain2_total_mm"),
    TOTAL("rain_total_mm", "Rain total", "mm", "precipitation", 1),
    TOTAL("rain2_total_mm", "Second rain total", "mm", "precipitation", 1),
    TOTAL("rain_today_mm", "Rain today", "mm", "precipitation", 1),
    {"rain_rate_mm_h", "Rain rate", "mm/h", "precipitation_intensity", QUANTITY_LATEST, 1, 0, 2600,
     150},
    BINARY("raining", "Raining", "moisture", QUANTITY_FLAG),

    {"uvi", "UV index", "", NULL, QUANTITY_LEVEL, 1, 0, 25, 10},
    {"light_lux", "Light", "lx", "illuminance", QUANTITY_LEVEL, 0, 0, 300000},
    {"light_pct", "Light", "%", NULL, QUANTITY_LEVEL, 0, 0, 100},
    {"exposure_mins", "Sunshine counter", "min", "duration", QUANTITY_LATEST},
    {"irradiance_W_m2", "Irradiance", "W/m²", "irradiance", QUANTITY_LEVEL, 0, 0, 3000},

    {"strike_count", "Strike counter", "", NULL, QUANTITY_COUNTER, 0, .max_step = 8, HIDDEN,
     .total_key = "strike_total", .heavy_per_h = 300},
    TOTAL("strike_total", "Lightning strikes", "", NULL, 0),
    {"storm_dist_km", "Storm distance", "km", "distance", QUANTITY_LATEST, 0},

    DUST("pm1_ug_m3", "PM1", "pm1"),
    DUST("pm2_5_ug_m3", "PM2.5", "pm25"),
    DUST("pm4_ug_m3", "PM4", NULL),
    DUST("pm10_ug_m3", "PM10", "pm10"),
    {"co2_ppm", "Carbon dioxide", "ppm", "carbon_dioxide", QUANTITY_LEVEL, 0, 0, 40000, 1000},
    {"hcho_ppb", "Formaldehyde", "ppb", NULL, QUANTITY_LEVEL, 0, 0, 10000},
    {"voc_level", "Volatile compounds", "", NULL, QUANTITY_LATEST},
    {"depth_cm", "Depth", "cm", "distance", QUANTITY_LEVEL, 0, 0, 5000, 15, 20},

    POWER("power_W", "Power"),
    POWER("power0_W", "Power 0"),
    POWER("power1_W", "Power 1"),
    POWER("power2_W", "Power 2"),
    POWER("power3_W", "Power 3"),
    {"current_A", "Current", "A", "current", QUANTITY_LEVEL, 2, -2000, 2000},
    {"voltage_V", "Voltage", "V", "voltage", QUANTITY_LEVEL, 2, -1000, 1000},
    {"energy_kWh", "Energy counter", "kWh", NULL, QUANTITY_COUNTER, 2, .max_step = 1, HIDDEN,
     .total_key = "energy_total_kWh", .heavy_per_h = 40},
    TOTAL("energy_total_kWh", "Energy", "kWh", "energy", 2),
    {"pulse_count", "Pulse counter", "", NULL, QUANTITY_COUNTER, 0, .max_step = 1000, HIDDEN,
     .total_key = "pulse_total", .heavy_per_h = 40000},
    TOTAL("pulse_total", "Meter pulses", "", NULL, 0),

    CONTACT("contact_open", "Contact"),
    CONTACT("reed_open", "Reed switch", HIDDEN),
    CONTACT("contact_2_open", "Contact 2", HIDDEN),
    CONTACT("contact_3_open", "Contact 3", HIDDEN),
    CONTACT("contact_4_open", "Contact 4", HIDDEN),
    CONTACT("contact_5_open", "Contact 5", HIDDEN),
    ALARM("motion", "Motion", "motion", 120),
    ALARM("leak", "Leak", "moisture", 3600),
    ALARM("tamper", "Tamper", "tamper", 3600),
    ALARM("smoke", "Smoke", "smoke", 600),
    ALARM("vibration", "Vibration", "vibration", 120),
    ALARM("alarm", "Alarm", "safety", 3600),

    {"battery_pct", "Battery level", "%", "battery", QUANTITY_LATEST, 0, 0, 100, DIAGNOSTIC},
    {"battery_mV", "Battery voltage", "mV", "voltage", QUANTITY_LATEST, 0, 0, 30000, HIDDEN},
    {"supercap_V", "Capacitor voltage", "V", "voltage", QUANTITY_LATEST, 1, 0, 10, HIDDEN},
    BINARY("ext_power", "Mains power", "plug", QUANTITY_FLAG, DIAGNOSTIC),
    BINARY("rfi", "Interference", "problem", QUANTITY_FLAG, HIDDEN),
    BINARY("active", "Active", NULL, QUANTITY_FLAG, HIDDEN),
    {"payload", "Payload", "", NULL, QUANTITY_TEXT, DIAGNOSTIC},
    {"radio_clock", "Radio clock", "", NULL, QUANTITY_TEXT, HIDDEN},
    INTERNAL("ad_raw", "Raw reading"),
    INTERNAL("battery", "Battery code"),
    INTERNAL("battery_raw", "Raw battery level"),
    INTERNAL("boost", "Boost"),
    INTERNAL("firmware", "Firmware"),
    INTERNAL("raw_value", "Raw reading"),
    INTERNAL("sensitivity", "Sensitivity"),
    INTERNAL("transmit_s", "Transmit period"),
    INTERNAL("uv", "Raw UV"),

    {"dew_point_C", "Dew point", "°C", "temperature", QUANTITY_DERIVED, 1},
    {"feels_like_C", "Feels like", "°C", "temperature", QUANTITY_DERIVED, 1},
    {"pressure_sea_level_hPa", "Sea-level pressure", "hPa", "atmospheric_pressure",
     QUANTITY_DERIVED, 1},
    {"last_seen", "Last seen", "", "timestamp", QUANTITY_TEXT, DIAGNOSTIC},
    {"snr_db", "Signal", "dB", "signal_strength", QUANTITY_DERIVED, 0, DIAGNOSTIC},
    {"reception_pct", "Reception", "%", NULL, QUANTITY_DERIVED, 0, DIAGNOSTIC},
};
/* clang-format on */

const struct quantity *quantity_find(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        if (quantities[i].key[0] == key[0] && strcmp(quantities[i].key, key) == 0)
            return &quantities[i];
    return NULL;
}

const struct quantity *quantity_table(size_t *count)
{
    *count = COUNT_OF(quantities);
    return quantities;
}

bool quantity_is_binary(const struct quantity *quantity)
{
    return quantity->kind == QUANTITY_FLAG || quantity->kind == QUANTITY_CONTACT ||
           quantity->kind == QUANTITY_ALARM;
}

const char *quantity_state_class(const struct quantity *quantity)
{
    if (quantity->is_total)
        return "total_increasing";
    if (quantity->kind == QUANTITY_DIRECTION)
        return "measurement_angle";
    /* A raw counter wraps and glitches, so statistics belong to its total. */
    if (quantity->kind == QUANTITY_COUNTER || quantity->kind == QUANTITY_TEXT ||
        quantity_is_binary(quantity))
        return NULL;
    return "measurement";
}
