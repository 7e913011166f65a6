#include "app/signal_writer.h"

#include <math.h>
#include <sndfile.h>
#include <stdlib.h>

#define BLOCK_SAMPLES 4096
/* A receiver needs a moment of noise to learn its level. */
#define QUIET_ENDS_US 200000
#define SIGNAL_DBFS_MOST (-6.0)
#define NOISE_DBFS_MOST (-27.0)
#define OOK_PACKAGE_PULSES 1000u /* rtl_433 reads 1200 at most */
#define SUB_LEVELS_A_LINE 256u

static enum sample_format sample_format_of(enum file_format format)
{
    return format == FILE_CS8    ? SAMPLES_CS8
           : format == FILE_CS16 ? SAMPLES_CS16
           : format == FILE_CF32 ? SAMPLES_CF32
                                 : SAMPLES_CU8;
}

static void render_until(struct signal_writer *writer, int64_t end_us)
{
    float samples[2 * BLOCK_SAMPLES];
    while (air_now_us(writer->air) < end_us && !ferror(writer->stream)) {
        size_t count =
            (size_t)MIN_OF(ceil((double)(end_us - air_now_us(writer->air)) * writer->rate_hz / 1e6),
                           BLOCK_SAMPLES);
        air_render(writer->air, samples, count);
        fwrite(samples, sample_bytes(sample_format_of(writer->format)), count, writer->stream);
    }
}

static bool add_samples(struct signal_writer *writer, const struct keying *keying,
                        struct error *err)
{
    double reach_hz =
        fabs(writer->offset_hz) + (keying->modulation == MODULATION_FSK ? keying->deviation_hz : 0);
    if (reach_hz >= writer->rate_hz / 2)
        return error_set(err,
                         "the signal reaches %.0f kHz from the tuning, beyond the band; raise "
                         "--rate or lower --offset",
                         reach_hz / 1e3);
    if (!writer->air)
        writer->air = air_new(&(struct air_config){
            sample_format_of(writer->format), writer->rate_hz,
            MIN_OF(SIGNAL_DBFS_MOST - writer->snr_db, NOISE_DBFS_MOST), writer->seed});
    struct emission emission = {writer->count ? air_now_us(writer->air) + writer->pause_us
                                              : QUIET_ENDS_US,
                                writer->offset_hz, 0, writer->snr_db};
    if (!writer->air || !air_add(writer->air, keying, &emission))
        return error_set(err, "there is not enough memory");
    render_until(writer, emission.start_us + (int64_t)keying_duration_us(keying) + 1000);
    return true;
}

static void write_ook(const struct signal_writer *writer, const struct pulse *pulses, size_t count,
                      enum modulation modulation)
{
    fputs(writer->count ? "" : ";pulse data\n;version 1\n;timescale 1us\n", writer->stream);
    for (size_t first = 0; first < count; first += OOK_PACKAGE_PULSES) {
        size_t end = MIN_OF(first + OOK_PACKAGE_PULSES, count);
        fprintf(writer->stream, ";%s %zu pulses\n", modulation == MODULATION_FSK ? "fsk" : "ook",
                end - first);
        for (size_t i = first; i < end; i++)
            fprintf(writer->stream, "%.0f %.0f\n", pulses[i].mark_us, pulses[i].gap_us);
        fputs(";end\n", writer->stream);
    }
}

static void write_sub(const struct signal_writer *writer, const struct pulse *pulses, size_t count,
                      enum modulation modulation)
{
    if (!writer->count)
        fprintf(writer->stream,
                "Filetype: Flipper SubGhz RAW File\nVersion: 1\nFrequency: %.0f\nPreset: "
                "FuriHalSubGhzPreset%sAsync\nProtocol: RAW\n",
                writer->frequency_hz, modulation == MODULATION_FSK ? "2FSKDev476" : "Ook650");
    for (size_t i = 0; i < count; i++) {
        fputs(i % SUB_LEVELS_A_LINE ? "" : "RAW_Data:", writer->stream);
        if (pulses[i].mark_us >= 1)
            fprintf(writer->stream, " %.0f", pulses[i].mark_us);
        fprintf(writer->stream, " -%.0f%s", pulses[i].gap_us,
                (i + 1) % SUB_LEVELS_A_LINE && i + 1 < count ? "" : "\n");
    }
}

static bool add_pulses(struct signal_writer *writer, const struct keying *keying, struct error *err)
{
    struct pulse *pulses = malloc(keying->count * sizeof *pulses);
    size_t count = pulses ? keying_to_pulses(keying, pulses, keying->count) : 0;
    if (count) {
        pulses[count - 1].gap_us += (float)writer->pause_us;
        (writer->format == FILE_OOK ? write_ook : write_sub)(writer, pulses, count,
                                                             keying->modulation);
    }
    free(pulses);
    return count || error_set(err, "there is not enough memory");
}

bool signal_writer_add(struct signal_writer *writer, const struct keying *keying, struct error *err)
{
    if (keying->is_incomplete)
        return error_set(err, "there is not enough memory");
    bool is_added = writer->format == FILE_OOK || writer->format == FILE_SUB
                        ? add_pulses(writer, keying, err)
                        : add_samples(writer, keying, err);
    writer->count += is_added;
    return is_added;
}

void signal_writer_finish(struct signal_writer *writer)
{
    if (writer->air)
        render_until(writer, air_now_us(writer->air) + QUIET_ENDS_US);
    air_free(writer->air);
    writer->air = NULL;
}

static void write_floats(const struct signal_writer *writer, enum sample_format format,
                         const float *values, size_t count)
{
    for (size_t first = 0; first < count; first += BLOCK_SAMPLES) {
        float block[BLOCK_SAMPLES];
        size_t taken = MIN_OF(count - first, BLOCK_SAMPLES);
        air_quantise(format, values + first, taken, block);
        fwrite(block, sample_bytes(format) / 2, taken, writer->stream);
    }
}

/* libsndfile cannot write WAV to a pipe, as it goes back for the length, so it writes to a file. */
static bool write_wav(const struct signal_writer *writer, const float *audio, size_t count,
                      struct error *err)
{
    FILE *scratch = tmpfile();
    SF_INFO info = {.samplerate = (int)writer->rate_hz,
                    .channels = 1,
                    .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    SNDFILE *sound = scratch ? sf_open_fd(fileno(scratch), SFM_WRITE, &info, SF_FALSE) : NULL;
    bool is_written = sound != NULL;
    if (sound) {
        sf_command(sound, SFC_SET_CLIPPING, NULL, SF_TRUE);
        is_written = sf_write_float(sound, audio, (sf_count_t)count) == (sf_count_t)count;
        is_written &= sf_close(sound) == 0 && fseek(scratch, 0, SEEK_SET) == 0;
    }
    char block[BLOCK_SAMPLES];
    while (is_written && !feof(scratch) && !ferror(scratch))
        fwrite(block, 1, fread(block, 1, sizeof block, scratch), writer->stream);
    if (scratch)
        fclose(scratch);
    return is_written || error_set(err, "cannot make a temporary file for the sound");
}

bool signal_writer_add_alert(struct signal_writer *writer, const struct same_simulation *alert,
                             struct error *err)
{
    bool is_audio = writer->format == FILE_AUDIO || writer->format == FILE_PCM;
    size_t count = 0;
    float *values = is_audio
                        ? simulate_same_audio(alert, writer->rate_hz, &count, err)
                        : simulate_same_iq(alert, writer->rate_hz, writer->offset_hz, &count, err);
    bool is_written = values != NULL;
    if (values && writer->format == FILE_AUDIO)
        is_written = write_wav(writer, values, count, err);
    else if (values)
        write_floats(writer, is_audio ? SAMPLES_CS16 : sample_format_of(writer->format), values,
                     is_audio ? count : 2 * count);
    free(values);
    return is_written;
}
