/* Built-in protocols that share their timing or their frames: one burst has one winner. */
#include "base/random.h"
#include "protocols/catalogue.h"
#include "support/hearing.h"
#include "support/unit.h"

#include <string.h>

static struct bits frame_of(const char *text)
{
    struct bits frame;
    assert_true(bits_parse(text, &frame));
    return frame;
}

static void add_pulse(struct keying *keying, double mark_us, double gap_us)
{
    keying_add(keying, KEY_HIGH, mark_us);
    keying_add(keying, KEY_OFF, gap_us);
}

/* The timing that many cheap thermometers share. `leads` long gaps open the burst, and `between`
 * follow each copy. */
static struct keying thermometer(const char *text, unsigned leads, unsigned between)
{
    struct bits frame = frame_of(text);
    struct keying keying = {0};
    for (unsigned i = 0; i < leads; i++)
        add_pulse(&keying, 460, 8936);
    for (int copy = 0; copy < 6; copy++) {
        for (unsigned i = 0; i < frame.count; i++)
            add_pulse(&keying, 460, bits_at(&frame, i) ? 4052 : 1984);
        for (unsigned i = 0; i < between; i++)
            add_pulse(&keying, 460, 8936);
    }
    return keying;
}

static struct keying remote(const char *text, double tick_us)
{
    struct bits frame = frame_of(text);
    struct keying keying = {0};
    for (int copy = 0; copy < 10; copy++) {
        for (unsigned i = 0; i < frame.count; i++) {
            double mark_us = bits_at(&frame, i) ? 3 * tick_us : tick_us;
            add_pulse(&keying, mark_us, 4 * tick_us - mark_us);
        }
        add_pulse(&keying, tick_us, 31 * tick_us);
    }
    return keying;
}

/* The burst gives one reading, which begins as `wanted` does, or none if that is "nothing". */
static void expect(struct keying keying, const char *preferred, const char *wanted)
{
    struct decoder_settings settings = catalogue_settings();
    settings.preferred_models = &preferred;
    settings.preferred_model_count = preferred != NULL;
    struct hearing *hearing = hearing_new(&settings, false);
    hearing_load(hearing, &keying);
    assert_in_range(hearing_decode(hearing), 0, 1);
    if (strncmp(hearing_text(hearing, 0), wanted, strlen(wanted)) != 0)
        fail_msg("heard %s, not %s", hearing_text(hearing, 0), wanted);
    hearing_free(hearing);
}

TEST(an_alecto_burst_is_no_prologue)
{
    expect(thermometer("{36}960e30aac", 1, 1), NULL,
           "AlectoV1-Temperature id=105 channel=1 battery_ok=1 temperature_C=19.9 humidity=55");
    /* As a Prologue this one would be plausible: 25.8 degrees and 32 %. */
    expect(thermometer("{36}960010220", 1, 1), NULL,
           "AlectoV1-Temperature id=105 channel=1 battery_ok=1 temperature_C=12.8 humidity=44");
}

TEST(constant_frames_give_nothing)
{
    for (unsigned bits = 24; bits <= 48; bits++) {
        for (int digit = '0'; digit <= '1'; digit++) {
            char text[64] = "";
            memset(text, digit, bits);
            expect(thermometer(text, 1, 1), NULL, "nothing");
            expect(remote(text, 480), NULL, "nothing");
        }
    }
}

TEST(kerui_is_known_by_its_clock_and_its_commands)
{
    expect(remote("{24}9f2b8e", 310), NULL, "Kerui-Security id=651960 cmd=14");
    expect(remote("{24}9f2b8e", 370), NULL, "Kerui-Security id=651960 cmd=14");
    expect(remote("{24}9f2b8e", 440), NULL, "Generic-Remote id=40747 cmd=142");
    expect(remote("{24}9f2b81", 310), NULL, "Generic-Remote id=40747 cmd=129");
}

TEST(the_opening_pulses_tell_three_makers_apart)
{
    expect(thermometer("{42}0041657501c", 1, 2), NULL, "Conrad-S3318P id=1 ");
    expect(thermometer("{42}0041657501c", 2, 2), NULL, "Esperanza-EWS id=1 ");
    expect(thermometer("{42}0041657501c", 15, 2), NULL, "Kedsum-TH id=1 ");
}

static struct keying sent_by(const char *model, const char *text)
{
    const struct protocol *protocol;
    assert_non_null(catalogue_find(NULL, model, &protocol));
    struct bits frame = frame_of(text);
    struct keying keying = {0};
    keying_add_frames(&keying, protocol, &frame, 1, 0);
    return keying;
}

TEST(of_twins_the_commoner_is_read_unless_the_other_is_preferred)
{
    expect(sent_by("TFA-303221", "{40}43025149d8"), NULL, "LaCrosse-TX141THBv2 id=67 ");
    expect(sent_by("TFA-303221", "{40}43025149d8"), "TFA-303221", "TFA-303221 id=67 ");
    expect(sent_by("Nexa-Security", "{32}48d159d2"), NULL, "KlikAanKlikUit-Switch id=19088743 ");
    expect(sent_by("Nexa-Security", "{32}48d159d2"), "Nexa-Security", "Nexa-Security id=19088743 ");
}

TEST(the_short_last_copy_of_a_thermopro_is_no_prologue)
{
    struct keying keying = sent_by("Thermopro-TX2C", "{45}9500ffe0a000");
    struct bits last = frame_of("{36}9500ffe0a");
    for (unsigned i = 0; i < last.count; i++)
        add_pulse(&keying, 490, bits_at(&last, i) ? 3830 : 1960);
    add_pulse(&keying, 490, 100000);
    expect(keying, NULL, "Thermopro-TX2C id=80 ");
}

#define WEATHER_TRIALS 200

static bool has_field(const char *model, const char *key)
{
    const struct field *fields[READING_VALUES];
    size_t count = catalogue_fields(NULL, model, fields, COUNT_OF(fields));
    while (count > 0 && strcmp(fields[count - 1]->key, key) != 0)
        count--;
    return count > 0;
}

static unsigned count_lost_to_rivals(struct hearing *hearing, const char *model, unsigned ids)
{
    struct random random = {1};
    unsigned lost = 0;
    for (int trial = 0; trial < WEATHER_TRIALS; trial++) {
        struct reading reading;
        reading_init(&reading, model);
        reading_set_number(&reading, "id", random_below(&random, ids));
        /* Alecto's channel is part of its id. */
        if (!strstr(model, "Alecto"))
            reading_set_number(&reading, "channel", 1 + random_below(&random, 3));
        if (has_field(model, "battery_ok"))
            reading_set_number(&reading, "battery_ok", random_below(&random, 2));
        if (has_field(model, "button"))
            reading_set_number(&reading, "button", 0);
        reading_set_number(&reading, "temperature_C", random_below(&random, 550) / 10.0 - 15);
        if (has_field(model, "humidity"))
            reading_set_number(&reading, "humidity", 20 + random_below(&random, 70));
        struct keying keying = {0};
        /* A Nexus reading that would pass Rubicson's CRC cannot even be encoded. */
        if (!keying_add_reading(&keying, NULL, &reading, 0, NULL)) {
            lost++;
            continue;
        }
        hearing_load(hearing, &keying);
        lost += hearing_decode(hearing) != 1 || strcmp(hearing->readings[0].model, model) != 0;
    }
    return lost;
}

/* With checks of four bits or none, some frames are valid for two models. Few may be lost so. */
TEST(everyday_weather_seldom_goes_to_a_rival)
{
    const struct {
        const char *model;
        unsigned ids;
    } senders[] = {{"AlectoV1-Temperature", 256}, {"Prologue-TH", 256},  {"TFA-TwinPlus", 64},
                   {"Springfield-Soil", 256},     {"GT-WT02", 256},      {"Oregon-SL109H", 256},
                   {"Thermopro-TX2C", 256},       {"inFactory-TH", 256}, {"Nexus-TH", 256},
                   {"LaCrosse-TX141THBv2", 256},  {"Bresser-3CH", 256}};
    struct hearing *hearing = hearing_new(NULL, false);
    for (size_t i = 0; i < COUNT_OF(senders); i++) {
        unsigned lost = count_lost_to_rivals(hearing, senders[i].model, senders[i].ids);
        if (lost > WEATHER_TRIALS * 3 / 100)
            fail_msg("%s lost %u of %d", senders[i].model, lost, WEATHER_TRIALS);
    }
    hearing_free(hearing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_alecto_burst_is_no_prologue),
        cmocka_unit_test(constant_frames_give_nothing),
        cmocka_unit_test(kerui_is_known_by_its_clock_and_its_commands),
        cmocka_unit_test(the_opening_pulses_tell_three_makers_apart),
        cmocka_unit_test(of_twins_the_commoner_is_read_unless_the_other_is_preferred),
        cmocka_unit_test(the_short_last_copy_of_a_thermopro_is_no_prologue),
        cmocka_unit_test(everyday_weather_seldom_goes_to_a_rival),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
