#include "support/unit.h"

#include "base/text.h"
#include "input/dialect.h"
#include "support/foreign.h"

#include <string.h>

struct board {
    int32_t levels_us[DIALECT_MOST_LEVELS];
    struct level_batch batch;
    struct dialect_output output;
};

static enum serial_dialect hear(struct board *board, const char *line)
{
    board->batch = (struct level_batch){board->levels_us, DIALECT_MOST_LEVELS};
    board->output.batch = &board->batch;
    return dialect_parse(DIALECT_AUTO, line, &board->output);
}

static void assert_levels(const struct board *board, const char *expected)
{
    char text[256] = "";
    for (size_t i = 0; i < board->batch.block.count; i++)
        text_append(text, sizeof text, "%s%d", i ? " " : "", board->levels_us[i]);
    assert_string_equal(text, expected);
}

static void expect_levels(enum serial_dialect dialect, const char *line, const char *expected)
{
    struct board board = {0};
    assert_int_equal(hear(&board, line), dialect);
    assert_levels(&board, expected);
    assert_false(board.output.has_reading);
}

static void expect_reading(enum serial_dialect dialect, const char *line, const char *expected)
{
    struct board board = {0};
    assert_int_equal(hear(&board, line), dialect);
    assert_true(board.output.has_reading);
    assert_reading_is(&board.output.reading, expected);
}

static const char firmware_line[] = "$R2M,1,01,-19776,+500,-1000,+500,-2000,~90,+500,+30000*AE7D";

TEST(the_firmwares_line_gives_levels_and_marks_thinned_noise)
{
    expect_levels(DIALECT_RADIO2MQTT, firmware_line,
                  "-19776 500 -1000 500 -2000 0 -90 0 500 30000");
    expect_levels(DIALECT_RADIO2MQTT, "$R2M,1,02,+10$R2M,1,03,-30000*118E", "-30000");
}

TEST(no_lost_byte_of_the_firmwares_line_goes_unnoticed)
{
    for (size_t i = 0; i < strlen(firmware_line); i++) {
        char line[sizeof firmware_line] = "";
        text_append(line, sizeof line, "%.*s%s", (int)i, firmware_line, firmware_line + i + 1);
        expect_levels(DIALECT_AUTO, line, "");
    }
}

TEST(a_lost_line_of_the_firmware_is_a_counted_loss)
{
    struct board board = {0};
    hear(&board, "$R2M,1,00,-30000*D9FB");
    hear(&board, firmware_line);
    assert_int_equal(board.output.lost, 0);
    hear(&board, "$R2M,1,03,-30000*118E");
    assert_levels(&board, "0 -30000");
    assert_int_equal(board.output.lost, 1);
}

TEST(weather_os_gives_one_sensor_in_our_units)
{
    expect_reading(DIALECT_ARDUINO_WEATHER_OS, "0,4,12.6,103.4,17.30,21.55,1013.25,48.00,0,0,3",
                   "ArduinoWeatherOS wind_dir_deg=90 wind_max_m_s=3.5 rain_mm=103.4 "
                   "temperature_C=17.3 temperature_2_C=21.55 pressure_hPa=1013.25 humidity_2=48 "
                   "solar=0 lightning=0 uvi=3");
}

TEST(weather_os_leaves_out_silent_sources_and_failed_ones)
{
    expect_reading(DIALECT_ARDUINO_WEATHER_OS, "19,4,12.6,103.4,17.30,nan,0.00,ovf,0,0,3",
                   "ArduinoWeatherOS rain_mm=103.4 uvi=3");
}

TEST(part_of_a_weather_os_line_is_no_reading)
{
    expect_levels(DIALECT_AUTO, "4,12.6,103.4,17.30,21.55,1013.25,48.00,0,0,3", "");
    expect_levels(DIALECT_AUTO, "0,4,12.6,103.4,17.30,21.55,1013.25,48.00,0,0,", "");
    expect_levels(DIALECT_AUTO, "0,4,12.6,103.4,17.30,21.55,1013.25,48.00,0,0,30,4", "");
}

TEST(rflink_readings_have_their_signs_and_units)
{
    expect_reading(DIALECT_RFLINK, "20;2D;UPM/Esic;ID=0001;TEMP=80dc;HUM=16;BAT=LOW;",
                   "RFLink-UPM/Esic id=0001 temperature_C=-22 humidity=16 battery_ok=0");
    expect_reading(DIALECT_RFLINK, "20;01;Oregon Wind;ID=1a89;WINDIR=4;AWINSP=0024;WINSP=0048;",
                   "RFLink-Oregon Wind id=1a89 wind_dir_deg=90 wind_avg_m_s=1");
    expect_reading(DIALECT_RFLINK, "20;02;NewKaku;ID=008440e6;SWITCH=a;CMD=SET_LEVEL=14;",
                   "RFLink-NewKaku id=008440e6 channel=a command=SET_LEVEL=14");
}

TEST(a_bad_rflink_field_is_dropped_and_not_its_line)
{
    expect_reading(DIALECT_RFLINK, "20;03;Cresta;ID=8001;WINDIR=5A;WDIR=;TEMP=0cf;RAIN=0010;",
                   "RFLink-Cresta id=8001 rain_mm=1.6");
}

TEST(rflink_lines_that_are_cut_or_joined_give_nothing)
{
    expect_levels(DIALECT_AUTO, "20;2D;UPM/Esic;ID=0001;TEMP=00cf;HUM=1", "");
    expect_levels(DIALECT_AUTO, "20;2D;UPM/Esic;ID=0001;TE20;2E;Cresta;ID=8001;HUM=50;", "");
    expect_levels(DIALECT_AUTO, "20;04;DEBUG;Pulses=4;Pulses(uSec)=330,810,270;", "");
    expect_levels(DIALECT_RFLINK, "20;00;Nodo RadioFrequencyLink - RFLink Gateway V1.1 - R46;", "");
}

TEST(rflink_pulses_end_in_silence_not_in_its_timeout)
{
    expect_levels(DIALECT_RFLINK, "20;XX;DEBUG;Pulses=4;Pulses(uSec)=330,810,270,6990;",
                  "330 -810 270 -20000");
    expect_levels(DIALECT_RFLINK, "20;04;DEBUG;Pulses=4;Pulses(uSec)=0b1b09e9;",
                  "330 -810 270 -20000");
}

TEST(signalduino_messages_become_levels)
{
    expect_levels(DIALECT_SIGNALDUINO, "\x02MU;P0=-970;P1=480;P2=-1950;D=10121;CP=1;R=25;\x03",
                  "480 -970 480 -1950 480 -32000");
    expect_levels(DIALECT_SIGNALDUINO, "MU;P0=-970;P1=480;D=1010;CP=1;O;", "480 -970 480 -970");
    expect_levels(DIALECT_SIGNALDUINO, "MS;P0=-970;P1=480;P3=-3900;D=1310;CP=1;SP=3;",
                  "480 -3900 480 -970 480 -3900 -32000");
    expect_levels(DIALECT_SIGNALDUINO, "MC;LL=-980;LH=970;SL=-490;SH=480;D=A;C=488;L=3;",
                  "488 -488 -488 488 488 -488 -32000");
    expect_levels(DIALECT_AUTO, "MU;P0=-970;P1=480;D=1012;CP=1;", "");
}

TEST(a_signalduino_that_compresses_is_asked_not_to)
{
    struct board board = {0};
    assert_int_equal(hear(&board, "\x02Mu;\xa0\x81\x85;D\x01\x10;C1;\x03"), DIALECT_SIGNALDUINO);
    assert_string_equal(board.output.reply, "CDR\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_firmwares_line_gives_levels_and_marks_thinned_noise),
        cmocka_unit_test(no_lost_byte_of_the_firmwares_line_goes_unnoticed),
        cmocka_unit_test(a_lost_line_of_the_firmware_is_a_counted_loss),
        cmocka_unit_test(weather_os_gives_one_sensor_in_our_units),
        cmocka_unit_test(weather_os_leaves_out_silent_sources_and_failed_ones),
        cmocka_unit_test(part_of_a_weather_os_line_is_no_reading),
        cmocka_unit_test(rflink_readings_have_their_signs_and_units),
        cmocka_unit_test(a_bad_rflink_field_is_dropped_and_not_its_line),
        cmocka_unit_test(rflink_lines_that_are_cut_or_joined_give_nothing),
        cmocka_unit_test(rflink_pulses_end_in_silence_not_in_its_timeout),
        cmocka_unit_test(signalduino_messages_become_levels),
        cmocka_unit_test(a_signalduino_that_compresses_is_asked_not_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
