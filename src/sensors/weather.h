/* Values that follow from others. Each is NAN where one that it needs is. */
#ifndef SENSORS_WEATHER_H
#define SENSORS_WEATHER_H

double weather_dew_point_C(double temperature_C, double humidity_pct);
double weather_sea_level_hPa(double pressure_hPa, double altitude_m);
/* Wind chill in the cold, the heat index in the heat, else the temperature. Humidity and wind may
 * be NAN. */
double weather_feels_like_C(double temperature_C, double humidity_pct, double wind_m_s);

#endif
