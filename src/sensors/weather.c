#include "weather.h"

#include <math.h>

/* The Magnus formula, with Sonntag's constants for water. */
double weather_dew_point_C(double temperature_C, double humidity_pct)
{
    const double b = 17.62;
    const double c = 243.12;
    double gamma = log(humidity_pct / 100) + b * temperature_C / (c + temperature_C);
    return humidity_pct > 0 ? c * gamma / (b - gamma) : NAN;
}

/* The standard atmosphere. A barometer is mostly indoors, so its own temperature would mislead. */
double weather_sea_level_hPa(double pressure_hPa, double altitude_m)
{
    return pressure_hPa / pow(1 - 0.0065 * altitude_m / 288.15, 5.25588);
}

/* As the weather services of the United States and Canada define it. */
static double wind_chill_C(double temperature_C, double wind_km_h)
{
    double wind = pow(wind_km_h, 0.16);
    return 13.12 + 0.6215 * temperature_C - 11.37 * wind + 0.3965 * temperature_C * wind;
}

/* Rothfusz's regression, which is in Fahrenheit, with the National Weather Service's corrections.
 */
static double heat_index_F(double t, double h)
{
    double index = -42.379 + 2.04901523 * t + 10.14333127 * h - 0.22475541 * t * h -
                   6.83783e-3 * t * t - 5.481717e-2 * h * h + 1.22874e-3 * t * t * h +
                   8.5282e-4 * t * h * h - 1.99e-6 * t * t * h * h;
    if (h < 13 && t <= 112)
        return index - (13 - h) / 4 * sqrt((17 - fabs(t - 95)) / 17);
    if (h > 85 && t <= 87)
        return index + (h - 85) / 10 * (87 - t) / 5;
    return index;
}

double weather_feels_like_C(double temperature_C, double humidity_pct, double wind_m_s)
{
    double temperature_F = temperature_C * 1.8 + 32;
    if (temperature_C <= 10 && wind_m_s * 3.6 > 4.8)
        return wind_chill_C(temperature_C, wind_m_s * 3.6);
    if (temperature_F >= 80 && !isnan(humidity_pct))
        return (heat_index_F(temperature_F, humidity_pct) - 32) / 1.8;
    return temperature_C;
}
