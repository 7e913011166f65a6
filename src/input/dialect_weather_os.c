/* ArduinoWeatherOS's line of each minute: 0,4,12.6,103.4,17.30,21.55,1013.25,48.00,0,0,3 */
#include "input/dialect.h"
#include "model/quantity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The first column has a bit for each sensor that has been silent for 40 minutes. The sketch goes
 * on printing that sensor's last value. */
enum {
    ON_BOARD = 0,
    THERMOMETER = 1,
    WIND = 2,
    RAIN = 4,
    UV = 8,
    EXPERIMENT = 16,
    ALL_SOURCES = 31
};

static const struct column {
    const char *key;
    unsigned source;
    double factor;
} columns[] = {
    {"wind_dir_deg", WIND, 22.5},
    {"wind_max_m_s", WIND, 1 / 3.6},
    {"rain_mm", RAIN, 1},
    {"temperature_C", THERMOMETER, 1},
    {"temperature_2_C", ON_BOARD, 1},
    {"pressure_hPa", ON_BOARD, 1},
    {"humidity_2", ON_BOARD, 1},
    {"solar", EXPERIMENT, 1},
    {"lightning", EXPERIMENT, 1},
    {"uvi", UV, 1},
};

/* An Arduino prints nan, inf or ovf for a float that has no digits. */
static bool read_number(const char **text, char separator, double *number)
{
    const char *at = *text + strspn(*text, " ");
    char *end;
    *number = strtod(at, &end);
    bool is_overflow = strncmp(at, "ovf", 3) == 0;
    if (is_overflow)
        *number = NAN;
    else if (end == at)
        return false;
    at = is_overflow ? at + 3 : end;
    *text = at + (*at != '\0');
    return *at == separator;
}

static bool is_whole_up_to(double number, double most)
{
    return number >= 0 && number <= most && number == floor(number);
}

bool dialect_parse_weather_os(const char *line, struct dialect_output *output)
{
    double status, numbers[COUNT_OF(columns)];
    if (!read_number(&line, ',', &status) || !is_whole_up_to(status, ALL_SOURCES))
        return false;
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        if (!read_number(&line, i + 1 < COUNT_OF(columns) ? ',' : '\0', &numbers[i]))
            return false;
    if (!is_whole_up_to(numbers[0], 15))
        return false;
    reading_init(&output->reading, "ArduinoWeatherOS");
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const struct quantity *quantity = quantity_find(columns[i].key);
        double value = round(numbers[i] * columns[i].factor * 100) / 100;
        bool is_plausible = !quantity || quantity->min == quantity->max ||
                            (value >= quantity->min && value <= quantity->max);
        if (!((unsigned)status & columns[i].source) && isfinite(value) && is_plausible)
            reading_set_number(&output->reading, columns[i].key, value);
    }
    output->has_reading = true;
    return true;
}
