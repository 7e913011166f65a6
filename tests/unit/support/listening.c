#include "listening.h"

#include "decode/example.h"
#include "unit.h"

#include <stdlib.h>
#include <string.h>

#define USUAL_BLOCK_SAMPLES 4096
#define SETTLING_S 0.25

struct reading sensor_reading(const char *sensor)
{
    char word[EXAMPLE_WORD_BYTES];
    struct reading reading;
    sensor = example_take_word(sensor, word);
    reading_init(&reading, word);
    while (*sensor) {
        sensor = example_take_word(sensor, word);
        char *value = strchr(word, '='), *end;
        *value++ = '\0';
        double number = strtod(value, &end);
        if (*end)
            reading_set_text(&reading, word, value);
        else
            reading_set_number(&reading, word, number);
    }
    return reading;
}

static bool decode(void *context, const struct pulse_train *train)
{
    struct listening *listening = context;
    listening->trains++;
    return decoder_feed(listening->hearing->decoder, train) != NULL;
}

struct listening *listening_new(struct air_config band, bool is_prompt)
{
    struct error err;
    struct listening *listening = calloc(1, sizeof *listening);
    *listening = (struct listening){
        band, air_new(&band),
        receiver_new(&(struct receiver_config){{band.format, band.rate_hz}, is_prompt},
                     &(struct receiver_sink){listening, decode}, &err),
        hearing_new(NULL, is_prompt), USUAL_BLOCK_SAMPLES};
    assert_non_null(listening->receiver);
    return listening;
}

void listening_free(struct listening *listening)
{
    air_free(listening->air);
    receiver_free(listening->receiver);
    hearing_free(listening->hearing);
    free(listening);
}

void listening_key(struct listening *listening, struct keying *keying, struct emission emission)
{
    emission.start_us += air_now_us(listening->air);
    assert_true(air_add(listening->air, keying, &emission));
    keying_free(keying);
}

void listening_send(struct listening *listening, const char *sensor, unsigned repeats,
                    struct emission emission)
{
    struct error err;
    struct keying keying = {0};
    struct reading reading = sensor_reading(sensor);
    if (!keying_add_reading(&keying, NULL, &reading, repeats, &err))
        fail_msg("%s", err.text);
    listening_key(listening, &keying, emission);
}

void listening_run(struct listening *listening, double seconds)
{
    void *samples = malloc(listening->block_samples * sample_bytes(listening->band.format));
    for (size_t left = (size_t)(seconds * listening->band.rate_hz), count; left; left -= count) {
        count = MIN_OF(left, listening->block_samples);
        air_render(listening->air, samples, count);
        receiver_feed(listening->receiver, samples, count);
        decoder_advance(listening->hearing->decoder, receiver_settled_us(listening->receiver));
    }
    free(samples);
}

void listening_finish(struct listening *listening)
{
    while (air_is_busy(listening->air))
        listening_run(listening, 0.05);
    listening_run(listening, SETTLING_S);
    receiver_flush(listening->receiver);
    decoder_flush(listening->hearing->decoder);
}

size_t listening_count(const struct listening *listening, const char *sensor)
{
    struct reading sent = sensor_reading(sensor);
    size_t count = 0;
    for (size_t n = 0; n < listening->hearing->count; n++) {
        const struct reading *heard = &listening->hearing->readings[n];
        bool is_alike = strcmp(heard->model, sent.model) == 0;
        for (size_t i = 0; i < sent.value_count; i++)
            is_alike &= value_equal(&sent.values[i], reading_find(heard, sent.values[i].key));
        count += is_alike;
    }
    return count;
}
