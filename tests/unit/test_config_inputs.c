#include "support/unit.h"

#include "base/error.h"
#include "config/inputs.h"

#include <string.h>

struct read_inputs {
    struct config_document *document;
    struct input_list list;
    struct error err;
};

static struct read_inputs read_yaml(const char *yaml, bool is_receiver)
{
    struct read_inputs read = {0};
    read.document = config_document_parse("/etc/r/c.yaml", yaml, strlen(yaml), &read.err);
    assert_non_null(read.document);
    struct input_defaults defaults = {NULL, "home", "/state", is_receiver};
    config_read_inputs(config_document_root(read.document), &defaults, &read.list);
    config_document_finish(read.document, &read.err);
    return read;
}

TEST(no_section_means_the_first_dongle)
{
    struct read_inputs read = read_yaml("", false);
    assert_int_equal(read.list.count, 1);
    assert_int_equal(read.list.items[0].type, INPUT_RTLSDR);
    assert_int_equal(read.list.items[0].tuning.frequency_hz, 433920000);
    assert_int_equal(read.list.items[0].tuning.gain_mode, GAIN_AUTO);
    assert_int_equal(read.list.items[0].capture.mode, CAPTURE_OFF);
    config_document_free(read.document);
}

TEST(each_input_gets_its_keys_and_defaults)
{
    struct read_inputs read = read_yaml("capture: {format: ook}\n"
                                        "inputs:\n"
                                        "- {type: rtlsdr, frequency: [433.92M, 868.3 MHz]}\n"
                                        "- {type: rtlsdr, serial: 0002, band: weather, gain: 28}\n"
                                        "- {type: mqtt}\n"
                                        "- {type: file, name: ../a, path: x.cu8, capture: all}\n",
                                        false);
    assert_string_equal(read.err.text, "");
    const struct input_settings *inputs = read.list.items;
    assert_int_equal(inputs[0].hop_count, 2);
    assert_int_equal(inputs[0].rate_hz, 1024000);
    assert_int_equal(inputs[0].capture.mode, CAPTURE_UNKNOWN);
    assert_string_equal(inputs[1].name, "rtlsdr_2");
    assert_string_equal(inputs[1].serial, "0002");
    assert_int_equal(inputs[1].tuning.frequency_hz, 162487500);
    assert_int_equal(inputs[1].tuning.gain_mode, GAIN_FIXED);
    assert_string_equal(inputs[2].topics[0], "home/receiver/+/heard/#");
    assert_string_equal(inputs[3].path, "/etc/r/x.cu8");
    assert_string_equal(inputs[3].capture.folder, "/state/captures/%2E%2E%2Fa");
    assert_int_equal(inputs[3].capture.mode, CAPTURE_ALL);
    config_document_free(read.document);
}

static void expect_error(const char *yaml, bool is_receiver, const char *part)
{
    struct read_inputs read = read_yaml(yaml, is_receiver);
    config_document_free(read.document);
    if (!strstr(read.err.text, part))
        fail_msg("%s gave \"%s\"", yaml, read.err.text);
}

TEST(mistakes_are_named)
{
    static const char *const cases[][2] = {
        {"inputs: [{type: rtlsdr, frequncy: 433M}]", "frequency"},
        {"inputs: [{type: rtlsdr, frequency: 433.92}]", "frequency"},
        {"inputs: [{type: rtlsdr, sample_rate: 500k}]", "try 250k"},
        {"inputs: [{type: rtlsdr, gain: high}]", "auto, tuner or a number"},
        {"inputs: [{type: rtlsdr, frequency: [433.92M, 162.55M]}]", "miss weather alerts"},
        {"inputs: [{type: rtlsdr, index: 0}, {type: rtlsdr, index: 0}]", "same device"},
        {"inputs: [{type: rtl_tcp, host: 'shed:1234'}]", "only the host"},
        {"inputs: [{type: gpio}]", "line"},
        {"inputs: [{type: gpio, line: 17, gain: 3}]", "gain"},
        {"inputs: [{type: serial, port: /dev/x, baud: 56700}]", "usual rate"},
        {"inputs: [{type: mqtt, topic: 'a/#/b'}]", "no topic filter"},
        {"inputs: [{type: file, path: a.cu8, start: yesterday}]", "2026-03-01T12:00:00Z"},
        {"inputs: [{type: mqtt, name: a}, {type: stdin, name: A}]", "another input is named"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_error(cases[i][0], false, cases[i][1]);
    expect_error("inputs: [{type: mqtt}]", true, "role: receiver cannot");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_section_means_the_first_dongle),
        cmocka_unit_test(each_input_gets_its_keys_and_defaults),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
