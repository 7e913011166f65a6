/* A garden of made-up sensors, as samples of a noisy band. The caller sets the pace. */
#include "backends.h"
#include "base/text.h"
#include "simulate/air.h"

#include <math.h>
#include <stdlib.h>

#define RATE_HZ 250e3
#define FREQUENCY_HZ 433.92e6
#define BLOCK_SAMPLES_COUNT 8192
/* Real sensors send about once a minute. Nobody who is trying the program wants to wait for that.
 */
#define PERIOD_US 6000000
#define WEATHER_CYCLE_S 1800.0

/* A value is mean + swing * sin(time) + rise * time, cut to whole steps. */
struct made_value {
    const char *key;
    double mean, step, swing, rise_per_h;
};

static const struct made_sensor {
    const char *model;
    double offset_hz, snr_db;
    struct made_value values[6];
} sensors[] = {
    {"Oregon-THGR810",
     -41e3,
     18,
     {{"id", 224, 1},
      {"channel", 2, 1},
      {"battery_ok", 1, 1},
      {"temperature_C", 15.2, 0.1, 2},
      {"humidity", 62, 1, -8}}},
    {"Oregon-WGR800",
     23e3,
     12,
     {{"id", 229, 1},
      {"channel", 0, 1},
      {"battery_ok", 1, 1},
      {"wind_avg_m_s", 2.4, 0.1, 1.5},
      {"wind_max_m_s", 4.1, 0.1, 2.5},
      {"wind_dir_deg", 225, 22.5, 45}}},
    {"Oregon-PCR800",
     -12e3,
     9,
     {{"id", 45, 1},
      {"channel", 0, 1},
      {"battery_ok", 1, 1},
      {"rain_mm", 127, 0.254, 0, 2.54},
      {"rain_rate_mm_h", 2.54, 0.254}}},
    {"Fineoffset-WH2",
     64e3,
     6,
     {{"id", 209, 1}, {"temperature_C", 20.5, 0.1, 0.6}, {"humidity", 48, 1, 3}}},
};

struct simulator {
    struct input input;
    struct air *air;
    int64_t sent; /* transmissions so far, by all sensors in turn */
    uint8_t cu8[2 * BLOCK_SAMPLES_COUNT];
};

static bool send_next(struct simulator *simulator, int64_t start_us, struct input_error *err)
{
    const struct made_sensor *sensor = &sensors[simulator->sent++ % (int64_t)COUNT_OF(sensors)];
    double time_s = (double)start_us / 1e6;
    double day_h = fmod(time_s / 3600, 24); /* keeps a counter within its field */
    struct reading reading;
    reading_init(&reading, sensor->model);
    for (size_t i = 0; i < COUNT_OF(sensor->values) && sensor->values[i].key; i++) {
        const struct made_value *made = &sensor->values[i];
        double value = made->mean + made->swing * sin(2 * M_PI * time_s / WEATHER_CYCLE_S) +
                       made->rise_per_h * day_h;
        reading_set_number(&reading, made->key, round(value / made->step) * made->step);
    }
    struct keying keying = {0};
    struct emission emission = {start_us, sensor->offset_hz, .snr_db = sensor->snr_db};
    err->cause = CAUSE_SYSTEM;
    bool is_sent = keying_add_reading(&keying, NULL, &reading, 0, &err->error) &&
                   (air_add(simulator->air, &keying, &emission) ||
                    input_fail(err, CAUSE_SYSTEM, "out of memory"));
    keying_free(&keying);
    return is_sent;
}

static enum input_result simulator_read(struct input *input, struct input_block *block, int wait_ms,
                                        struct input_error *err)
{
    (void)wait_ms;
    struct simulator *simulator = (struct simulator *)input;
    int64_t turn_us = PERIOD_US / (int64_t)COUNT_OF(sensors);
    int64_t now_us = air_now_us(simulator->air);
    if (now_us >= simulator->sent * turn_us && !send_next(simulator, now_us + turn_us / 5, err))
        return INPUT_FAILED;
    air_render(simulator->air, simulator->cu8, BLOCK_SAMPLES_COUNT);
    *block = (struct input_block){.kind = BLOCK_SAMPLES,
                                  .data = simulator->cu8,
                                  .count = BLOCK_SAMPLES_COUNT,
                                  .stream = {SAMPLES_CU8, RATE_HZ, FREQUENCY_HZ}};
    return INPUT_DATA;
}

static struct input *simulator_open(const struct input_settings *settings, struct log *log,
                                    struct input_error *err)
{
    (void)settings;
    (void)log;
    struct simulator *simulator = input_allocate(sizeof *simulator, err);
    if (!simulator)
        return NULL;
    simulator->air = air_new(&(struct air_config){.format = SAMPLES_CU8, .rate_hz = RATE_HZ});
    if (!simulator->air) {
        free(simulator);
        input_fail(err, CAUSE_SYSTEM, "out of memory");
        return NULL;
    }
    simulator->input.backend = &simulator_backend;
    text_copy(simulator->input.description, sizeof simulator->input.description,
              "simulated sensors");
    return &simulator->input;
}

static void simulator_close(struct input *input)
{
    air_free(((struct simulator *)input)->air);
    free(input);
}

const struct input_backend simulator_backend = {
    .open = simulator_open, .read = simulator_read, .close = simulator_close};
