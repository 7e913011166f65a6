/* Bursts through the radio path. Three bytes are a stretch of carrier: its length, its level and
 * its frequency. */
#include "base/random.h"
#include "fuzz.h"

#include <math.h>

#define QUIET_SAMPLES 12000 /* for the noise floor to settle */
#define MOST_SAMPLES 32768
#define SAMPLES_PER_STEP 4

void fuzz_radio(struct fuzz_case input)
{
    uint8_t samples[2 * MOST_SAMPLES];
    struct random random = {1};
    double phase = 0, level = 0, step = 0;
    for (size_t i = 0, next = QUIET_SAMPLES; i < MOST_SAMPLES; i++) {
        if (i == next) {
            next += 1 + SAMPLES_PER_STEP * fuzz_take_byte(&input);
            level = fuzz_take_byte(&input) % 64 * 2;
            step = fuzz_take_byte(&input) * 2 * M_PI / 256;
        }
        phase += step;
        samples[2 * i] = (uint8_t)(126.5 + level * cos(phase) + random_below(&random, 4));
        samples[2 * i + 1] = (uint8_t)(126.5 + level * sin(phase) + random_below(&random, 4));
    }
    fuzz_listen_to_file("433.92M_250k.cu8", (struct fuzz_case){samples, sizeof samples});
}
