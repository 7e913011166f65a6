#include "input/settings.h"

const char *const input_type_names[] = {"rtlsdr", "rtl_tcp",   "gpio", "serial",  "mqtt", "file",
                                        "stdin",  "simulator", "alsa", "command", NULL};
const char *const file_format_names[] = {"auto", "cu8", "cs8",   "cs16",  "cf32", "sigmf",
                                         "ook",  "sub", "jsonl", "audio", "pcm",  NULL};
const char *const serial_dialect_names[] = {"auto",   "radio2mqtt",  "arduino_weather_os",
                                            "rflink", "signalduino", NULL};
const char *const capture_mode_names[] = {"off", "unknown", "all", NULL};
const char *const capture_format_names[] = {"cu8", "ook", NULL};

struct input_settings input_settings_default(enum input_type type)
{
    bool has_tuner = type == INPUT_RTLSDR || type == INPUT_RTL_TCP;
    return (struct input_settings){
        .name = input_type_names[type],
        .type = type,
        .capture = {.most_bytes = 100 << 20, .most_files = 500},
        /* A gain at which most aerials already lift the band's noise over the converter's. */
        .tuning = {.frequency_hz = has_tuner ? 433.92e6 : 0, .gain_db = 36.4},
        /* Longer than nearly every sensor's period, so that each visit hears each of them. */
        .hop_interval_ms = 120000,
        .index = -1,
        .host = "localhost",
        .port = 1234,
        .path = type == INPUT_STDIN ? "-" : NULL,
    };
}

bool input_is_replay(const struct input_settings *settings)
{
    return settings->type == INPUT_FILE;
}

/* Sensors at 315, 345 and 433 MHz stay within about 100 kHz of their nominal carrier. At 868 and
 * 915 MHz makers choose among several channels, and FSK deviations reach 100 kHz. */
double input_default_rate_hz(double frequency_hz)
{
    return frequency_hz > 800e6 ? 1024e3 : 250e3;
}

bool input_is_dongle_rate(double rate_hz)
{
    return (rate_hz > 225e3 && rate_hz <= 300e3) || (rate_hz > 900e3 && rate_hz <= 3.2e6);
}
