#include "support/unit.h"

#include "input/file_kind.h"

#include <string.h>

TEST(a_name_tells_format_frequency_and_rate)
{
    static const struct {
        const char *path;
        struct file_name_facts facts;
    } cases[] = {
        {"g001_433.92M_250k.cu8", {FILE_CU8, 433.92e6, 250e3}},
        {"G001_868,3m_1024K.CS16", {FILE_CS16, 868.3e6, 1024e3}},
        {"porch 433.92 MHz 2.4Msps.cf32", {FILE_CF32, 433.92e6, 2.4e6}},
        {"x_915M_1M.complex16s", {FILE_CS8, 915e6, 1e6}},
        {"alert_48000Hz.pcm", {FILE_PCM, 0, 48000}},
        {"315M_1024k/g001.cu8", {FILE_CU8, 315e6, 1024e3}},
        {"315M_1024k/g001_433.92M_250k.cu8", {FILE_CU8, 433.92e6, 250e3}},
        {"at_30m/50k/tmpa250k/acurite-6045m-1.cu8", {FILE_CU8}},
        {"gqrx_20260301_120000_433920000_1800000_fc.raw", {FILE_CF32, 433.92e6, 1.8e6}},
        {"notes", {FILE_AUTO}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct file_name_facts facts = file_name_facts(cases[i].path);
        assert_int_equal(facts.format, cases[i].facts.format);
        assert_int_equal(facts.frequency_hz, cases[i].facts.frequency_hz);
        assert_int_equal(facts.rate_hz, cases[i].facts.rate_hz);
    }
}

static enum file_format format_of(const char *text)
{
    return file_format_of_bytes((const uint8_t *)text, strlen(text));
}

TEST(first_bytes_tell_a_format_and_samples_tell_none)
{
    assert_int_equal(format_of("\xef\xbb\xbf\r\n;pulse data\n"), FILE_OOK);
    assert_int_equal(format_of("FILETYPE: Flipper SubGhz RAW File"), FILE_SUB);
    assert_int_equal(format_of("{ \"time\" : \"2026\" }"), FILE_JSONL);
    assert_int_equal(format_of("fLaC"), FILE_AUDIO);
    assert_int_equal(format_of("{\"\x80\x7f\x81\x7e"), FILE_AUTO);
    assert_int_equal(format_of(";z\x80\x7f\x81\x7e"), FILE_AUTO);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_tells_format_frequency_and_rate),
        cmocka_unit_test(first_bytes_tell_a_format_and_samples_tell_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
