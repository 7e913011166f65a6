/* Finds narrow FM carriers in a spectrum, and shares them out among tuners. */
#ifndef RADIO_WEATHER_CARRIERS_H
#define RADIO_WEATHER_CARRIERS_H

#include "radio/weather_band.h"

#define CARRIERS_MOST_BINS 4096

/* Frequencies are counted in bins of the spectrum. */
struct carrier_search {
    double bin_hz;
    size_t bin_count;
    float power[CARRIERS_MOST_BINS];
    size_t tuner_count;
    double first_channel_bin;
};

/* Moves each tuner to a carrier, or else to its own channel. A tuner keeps the carrier it has. */
void weather_carriers_assign(const struct carrier_search *search, long tuned_bins[]);

#endif
