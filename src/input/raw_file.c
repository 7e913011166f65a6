/* Recordings that are only samples, with their rate in the name or from the user. */
#include "recording.h"
#include "sample_file.h"

#define USUAL_IQ_RATE_HZ 250e3  /* rtl_433's */
#define USUAL_PCM_RATE_HZ 24000 /* rtl_fm's */

struct input *raw_file_open(struct recording *recording, struct input_error *err)
{
    static const struct number_encoding encodings[] = {
        [FILE_CU8] = {NUMBER_UNSIGNED, 1}, [FILE_CS8] = {NUMBER_SIGNED, 1},
        [FILE_CS16] = {NUMBER_SIGNED, 2},  [FILE_CF32] = {NUMBER_FLOAT, 4},
        [FILE_PCM] = {NUMBER_SIGNED, 2},
    };
    bool is_sound = recording->format == FILE_PCM;
    struct sample_segment whole = {.frequency_hz = recording->frequency_hz
                                                       ? recording->frequency_hz
                                                       : recording->named_frequency_hz};
    struct sample_layout layout = {
        .encoding = encodings[recording->format],
        .sound_channels = is_sound,
        .rate_hz = recording->rate_hz ? recording->rate_hz : recording->named_rate_hz,
        .end_position = INT64_MAX,
        .segments = &whole,
        .segment_count = 1,
    };
    if (!layout.rate_hz) {
        layout.rate_hz = is_sound ? USUAL_PCM_RATE_HZ : USUAL_IQ_RATE_HZ;
        log_info(recording->log, "%s: no sample rate is given; reading it as %s at %.0f samples/s",
                 recording->name, file_format_names[recording->format], layout.rate_hz);
    }
    return sample_file_open(&recording->source, &layout, err);
}
