#include "app/diagnosis.h"
#include "support/unit.h"

#include <stdio.h>
#include <string.h>

/* A dongle that works. Each case changes some of it. */
static const char working[] =
    "{\"type\":\"rtlsdr\", \"state\":\"ok\", \"healthy\":true, \"device\":\"Realtek\","
    "\"frequency_hz\":868300000, \"sample_rate_hz\":250000, \"gain\":\"auto\", \"samples\":1000000,"
    "\"noise_dbfs\":-30, \"clipping\":0, \"bursts\":5, \"transmissions\":2}";

#define QUIET "'bursts':0, 'transmissions':0"
#define NO_SAMPLES QUIET ", 'samples':0, 'sample_rate_hz':null, 'noise_dbfs':null"

static const struct {
    const char *change, *stage, *finding;
    enum step_outcome outcome;
    const char *in_cure;
} cases[] = {
    {"'state':'opening', 'healthy':false, 'device':null", "device", "not_open", STEP_FAILED,
     "connected"},
    {"'state':'failed', 'healthy':false, 'cause':'busy', 'error':'it is in use; stop rtl_433'",
     "device", "busy", STEP_FAILED, "Stop rtl_433."},
    {"'state':'failed', 'healthy':false, 'cause':'stalled', 'error':'nothing; plug it in again'",
     "samples", "stalled", STEP_FAILED, "Plug it in again."},
    {"'state':'failed', 'healthy':false, 'cause':'lost', 'error':'it is gone; check the cable'",
     "samples", "lost", STEP_FAILED, "Check the cable."},
    {QUIET ", 'samples':0", "samples", "no_samples", STEP_FAILED, "powered hub"},
    {NO_SAMPLES ", 'type':'gpio'", "samples", "no_edges", STEP_FAILED, "data wire"},
    {"'dropped':50000", "samples", "dropping", STEP_WARNING, "Lower `sample_rate`"},
    {QUIET ", 'clipping':0.3", "noise", "clipping", STEP_FAILED, "Lower the gain"},
    {"'clipping':0.3", "noise", "clipping", STEP_WARNING, "Lower the gain"},
    {QUIET ", 'noise_dbfs':-7", "noise", "too_noisy", STEP_FAILED, "extension cable"},
    {QUIET ", 'noise_dbfs':-45", "noise", "no_antenna", STEP_FAILED, "Connect an antenna"},
    {QUIET ", 'noise_dbfs':-45, 'gain':3", "noise", "low_gain", STEP_FAILED, "Raise the gain"},
    {QUIET, "bursts", "no_bursts", STEP_FAILED, "`frequency`"},
    {"'transmissions':0", "decodes", "unknown_bursts", STEP_FAILED, "radio2mqtt analyze"},
    {NO_SAMPLES ", 'type':'serial', 'malformed':9", "decodes", "unreadable", STEP_FAILED, "`baud`"},
    {NO_SAMPLES ", 'type':'mqtt'", "decodes", "no_readings", STEP_FAILED, "source is running"},
    {QUIET ", 'on_air':false", "station", "no_station", STEP_FAILED, "46 cm"},
    /* A failure counts for more than a warning that comes before it. */
    {QUIET ", 'dropped':50000", "bursts", "no_bursts", STEP_FAILED, "antenna"},
};

static struct diagnosis diagnose(const char *change)
{
    char text[400];
    snprintf(text, sizeof text, "{%s}", change);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    json_t *status = json_loads(working, 0, NULL);
    assert_int_equal(json_object_update_new(status, json_loads(text, 0, NULL)), 0);
    struct diagnosis diagnosis;
    diagnose_input(status, &diagnosis);
    json_decref(status);
    return diagnosis;
}

TEST(each_trouble_has_its_stage_and_cure)
{
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct diagnosis diagnosis = diagnose(cases[i].change);
        const struct diagnosis_step *step = diagnosis_trouble(&diagnosis);
        assert_non_null(step);
        assert_string_equal(step->finding, cases[i].finding);
        assert_string_equal(step->stage, cases[i].stage);
        assert_int_equal(step->outcome, cases[i].outcome);
        assert_non_null(strstr(step->cure, cases[i].in_cure));
        if (step->outcome == STEP_FAILED)
            assert_ptr_equal(step, &diagnosis.steps[diagnosis.count - 1]);
    }
}

TEST(an_input_that_hears_has_no_trouble)
{
    static const char *const changes[] = {"", "'noise_dbfs':-48", "'clipping':0.005, 'dropped':100",
                                          QUIET ", 'on_air':true",
                                          NO_SAMPLES ", 'type':'mqtt', 'transmissions':1"};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        struct diagnosis diagnosis = diagnose(changes[i]);
        assert_null(diagnosis_trouble(&diagnosis));
    }
    assert_int_equal(diagnose("").count, DIAGNOSIS_MOST_STEPS);
}

TEST(a_sentence_gains_a_capital_unless_it_starts_with_a_name)
{
    static const char *const sentences[][2] = {
        {"the disk is full", "The disk is full."},
        {"alerts: no station is heard", "Alerts: no station is heard."},
        {"rtl_tcp is away", "rtl_tcp is away."},
        {"mqtt://nas is away", "mqtt://nas is away."},
        {"is it taken?", "Is it taken?"},
    };
    for (size_t i = 0; i < COUNT_OF(sentences); i++) {
        char text[64];
        snprintf(text, sizeof text, "%s", sentences[i][0]);
        diagnosis_make_sentence(text, sizeof text);
        assert_string_equal(text, sentences[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_trouble_has_its_stage_and_cure),
        cmocka_unit_test(an_input_that_hears_has_no_trouble),
        cmocka_unit_test(a_sentence_gains_a_capital_unless_it_starts_with_a_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
