#include "invention.h"

#include "analyze/report.h"
#include "config/protocols.h"
#include "decode/field.h"
#include "decode/message.h"
#include "invented_protocol.h"
#include "protocols/catalogue.h"
#include "radio/receiver.h"
#include "simulate/air.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define RATE_HZ 250e3
#define BLOCK_SAMPLES 8192
#define MISREAD_CAPTURE 7
#define DAMAGED_CAPTURE 23

struct invented {
    struct random random;
    struct draft draft;
    uint32_t ids[3];
    uint32_t id_count;
    bool shows_fahrenheit, is_over_the_air;
    double radio_s;
};

static double seconds_since(clock_t start)
{
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static struct bits invent_frame(struct invented *sensor, struct reading *reading)
{
    const struct message *message = &sensor->draft.message;
    struct random *random = &sensor->random;
    uint32_t unit = random_below(random, sensor->id_count);
    struct bits frame = {0};
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        double number = strcmp(field->key, "temperature_C") == 0 ? random_between(random, -20, 45)
                        : strcmp(field->key, "humidity") == 0    ? random_between(random, 15, 98)
                        : strcmp(field->key, "id") == 0 ? sensor->ids[unit] >> (32 - field->width)
                        : strcmp(field->key, "channel") == 0 ? 1 + unit
                                                             : random_below(random, 12) != 0;
        field_write(field, &(struct value){.number = number}, &frame);
    }
    message_seal(message, &frame);
    message_read(message, &frame, reading);
    return frame;
}

static struct keying key_frame(struct invented *sensor, const struct bits *frame)
{
    struct keying keying = {0};
    struct random *random = &sensor->random;
    keying_add_frames(&keying, &sensor->draft.protocol, frame, 1, 0);
    keying_distort(&keying, random_between(random, 0.97, 1.03), random_between(random, -40, 40), 8,
                   random_next(random));
    return keying;
}

static bool refuse_train(void *context, const struct pulse_train *train)
{
    (void)context;
    (void)train;
    return false;
}

static void keep_burst(void *context, const struct burst_report *burst)
{
    if (burst->train)
        specimen_add(context, burst->train);
}

static void record_over_the_air(struct invented *sensor, const struct keying *keying,
                                struct specimen *capture)
{
    struct random *random = &sensor->random;
    struct air *air =
        air_new(&(struct air_config){SAMPLES_CU8, RATE_HZ, .seed = random_next(random)});
    struct receiver *receiver =
        receiver_new(&(struct receiver_config){{SAMPLES_CU8, RATE_HZ}},
                     &(struct receiver_sink){capture, refuse_train, keep_burst}, NULL);
    air_add(air, keying,
            &(struct emission){100000, random_between(random, -60e3, 60e3), 0,
                               random_between(random, 8, 22)});
    while ((double)air_now_us(air) < keying_duration_us(keying) + 300000) {
        uint8_t samples[2 * BLOCK_SAMPLES];
        air_render(air, samples, BLOCK_SAMPLES);
        clock_t start = clock();
        receiver_feed(receiver, samples, BLOCK_SAMPLES);
        sensor->radio_s += seconds_since(start);
    }
    receiver_flush(receiver);
    receiver_free(receiver);
    air_free(air);
}

static void record(struct invented *sensor, const struct bits *frame, struct specimen *capture)
{
    struct keying keying = key_frame(sensor, frame);
    if (sensor->is_over_the_air) {
        record_over_the_air(sensor, &keying, capture);
    } else {
        struct pulse pulses[2048];
        specimen_add(capture, &(struct pulse_train){
                                  pulses, keying_to_pulses(&keying, pulses, COUNT_OF(pulses)),
                                  .snr_db = NAN});
    }
    keying_free(&keying);
}

/* Returns the values file, for the caller to free(). */
static char *record_all(struct invented *sensor, struct specimen *captures, char names[][16])
{
    char *text = NULL;
    size_t size = 0;
    FILE *csv = open_memstream(&text, &size);
    fprintf(csv, "file,temperature_%c,humidity\n", sensor->shows_fahrenheit ? 'F' : 'C');
    for (unsigned i = 0; i < INVENTION_CAPTURES; i++) {
        struct reading reading;
        struct bits frame = invent_frame(sensor, &reading);
        if (i == DAMAGED_CAPTURE)
            bits_put(&frame, random_below(&sensor->random, frame.count - 6), 6,
                     random_below(&sensor->random, 64));
        snprintf(names[i], sizeof names[i], "g%03u.cu8", i);
        captures[i].name = names[i];
        record(sensor, &frame, &captures[i]);
        double shown = unit_from_ours(sensor->shows_fahrenheit ? UNIT_FAHRENHEIT : UNIT_OURS,
                                      reading_number(&reading, "temperature_C"));
        fprintf(csv, "%s,%.1f,%g\n", names[i], shown + (i == MISREAD_CAPTURE ? 6 : 0),
                reading_number(&reading, "humidity"));
    }
    fclose(csv);
    return text;
}

struct judge {
    struct reading sent;
    unsigned right, wrong;
};

static void judge_reading(void *context, const struct reading *reading)
{
    struct judge *judge = context;
    bool is_right = strcmp(reading->model, "Found") == 0 &&
                    fabs(reading_number(reading, "temperature_C") -
                         reading_number(&judge->sent, "temperature_C")) < 0.03 &&
                    reading_number(reading, "humidity") == reading_number(&judge->sent, "humidity");
    judge->right += is_right;
    judge->wrong += !is_right;
}

static void read_unseen(struct invented *sensor, const struct protocol *found,
                        struct invention_result *result)
{
    char *yaml = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&yaml, &size);
    fputs("protocols:\n", stream);
    protocol_print(stream, found);
    fclose(stream);
    struct protocol_set set = {0};
    protocol_set_parse(&set, "found.yaml", yaml, size, NULL);
    struct decoder_settings settings = catalogue_settings();
    settings.user = set.family;
    struct judge judge;
    struct decoder *decoder =
        decoder_new(&settings, false, &(struct decoder_sink){&judge, judge_reading}, NULL);
    for (unsigned i = 0; i < INVENTION_UNSEEN; i++) {
        struct bits frame = invent_frame(sensor, &judge.sent);
        struct specimen capture = {0};
        record(sensor, &frame, &capture);
        judge.right = judge.wrong = 0;
        for (size_t j = 0; j < capture.burst_count; j++)
            decoder_feed(decoder, &capture.bursts[j]);
        decoder_flush(decoder);
        result->right += judge.right == 1 && !judge.wrong;
        result->wrong += judge.wrong > 0;
        specimen_clear(&capture);
    }
    decoder_free(decoder);
    protocol_set_free(&set);
    free(yaml);
}

struct invention_result invention_try(uint64_t seed, bool is_over_the_air, FILE *log)
{
    struct invented sensor = {{seed}, .is_over_the_air = is_over_the_air};
    invent_protocol(&sensor.random, &sensor.draft);
    sensor.id_count = 1 + random_below(&sensor.random, COUNT_OF(sensor.ids));
    sensor.shows_fahrenheit = random_below(&sensor.random, 4) == 0;
    for (size_t i = 0; i < COUNT_OF(sensor.ids); i++)
        sensor.ids[i] = (uint32_t)random_next(&sensor.random);
    struct specimen *captures = calloc(INVENTION_CAPTURES, sizeof *captures);
    char names[INVENTION_CAPTURES][16], *csv = record_all(&sensor, captures, names);
    struct known_values known;
    clock_t start = clock();
    known_values_parse("values.csv", csv, strlen(csv), &known, NULL);
    struct analysis *analysis = analysis_new(captures, INVENTION_CAPTURES, &known, "Found");
    struct invention_result result = {.analysis_s = sensor.radio_s + seconds_since(start)};
    result.found_check =
        message_check_bits(&analysis->draft.message) == sensor.draft.message.checks[0].width;
    if (analysis->layout.bits)
        read_unseen(&sensor, &analysis->draft.protocol, &result);
    if (log && (result.right < INVENTION_UNSEEN || !result.found_check)) {
        fprintf(log, "Seed %llu: %u right and %u wrong, of\n", (unsigned long long)seed,
                result.right, result.wrong);
        protocol_print(log, &sensor.draft.protocol);
        report_findings(log, analysis);
    }
    analysis_free(analysis);
    known_values_free(&known);
    for (unsigned i = 0; i < INVENTION_CAPTURES; i++)
        specimen_clear(&captures[i]);
    free(captures);
    free(csv);
    return result;
}
