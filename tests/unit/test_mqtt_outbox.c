#include "base/mqtt_outbox.h"
#include "base/text.h"
#include "support/unit.h"

#include <stdlib.h>
#include <string.h>

#define HOUR_MS INT64_C(3600000)

/* Plays a broker that acknowledges all at once. Lists the payloads, as far as they fit. */
static size_t drain(struct mqtt_outbox *outbox, int64_t now_ms, char sent[256])
{
    size_t count = 0;
    bool wants_probe;
    *sent = '\0';
    for (struct mqtt_message *message;
         (message = outbox_next(outbox, now_ms, now_ms, &wants_probe)); count++) {
        text_append(sent, 256, "%s ", message->payload);
        free(outbox_acknowledge(outbox, message->token));
    }
    return count;
}

TEST(an_hour_away_leaves_the_latest_states_and_the_alerts)
{
    char sent[256];
    struct mqtt_outbox *outbox = outbox_new(false);
    outbox_add(outbox, MQTT_RETAINED, "config", "config", NULL, 0);
    outbox_add(outbox, MQTT_ASSURED, "alert", "tornado", "1", 0);
    for (int64_t now_ms = 0; now_ms < HOUR_MS; now_ms += 100) {
        outbox_add(outbox, MQTT_RETAINED, "state", "old", NULL, now_ms);
        outbox_add(outbox, MQTT_PERISHABLE, "event", "press", NULL, now_ms);
        outbox_add(outbox, MQTT_PLAIN, "heard", "line", NULL, now_ms);
    }
    outbox_add(outbox, MQTT_RETAINED, "state", "latest", NULL, HOUR_MS);
    outbox_connected(outbox, "presence", HOUR_MS + OUTBOX_PLAIN_LIFE_MS);
    drain(outbox, HOUR_MS + OUTBOX_PLAIN_LIFE_MS, sent);
    assert_string_equal(sent, "config latest online tornado ");
    assert_int_equal(outbox_dropped(outbox), 2 * HOUR_MS / 100);
    outbox_free(outbox);
}

TEST(a_flood_for_a_hung_broker_is_bounded_and_the_last_state_survives)
{
    char sent[256], payload[1000] = "";
    memset(payload, 'x', sizeof payload - 1);
    struct mqtt_outbox *outbox = outbox_new(false);
    outbox_connected(outbox, NULL, 0);
    for (int i = 0; i < 20000; i++)
        outbox_add(outbox, MQTT_RETAINED, "state", payload, NULL, 0);
    outbox_add(outbox, MQTT_RETAINED, "state", "latest", NULL, 0);
    assert_in_range(outbox_pending(outbox), 1, OUTBOX_MOST_BYTES / sizeof payload);
    bool wants_probe;
    for (struct mqtt_message *message; (message = outbox_next(outbox, 0, 0, &wants_probe));) {
        text_copy(sent, sizeof sent, message->payload);
        free(outbox_acknowledge(outbox, message->token));
    }
    assert_string_equal(sent, "latest");
    outbox_free(outbox);
}

TEST(a_press_waits_for_a_sign_of_life)
{
    bool wants_probe;
    struct mqtt_outbox *outbox = outbox_new(false);
    outbox_connected(outbox, NULL, 0);
    outbox_add(outbox, MQTT_PERISHABLE, "event", "press", NULL, 5000);
    assert_null(outbox_next(outbox, 4000, 5000, &wants_probe));
    assert_true(wants_probe);
    assert_non_null(outbox_next(outbox, 5001, 5001, &wants_probe));
    outbox_free(outbox);
}

TEST(without_an_acknowledgement_an_alert_goes_again_and_a_press_does_not)
{
    char sent[256];
    bool wants_probe;
    struct mqtt_outbox *outbox = outbox_new(false);
    outbox_connected(outbox, NULL, 0);
    outbox_add(outbox, MQTT_PERISHABLE, "event", "press", NULL, 0);
    outbox_add(outbox, MQTT_ASSURED, "alert", "tornado", "1", 0);
    assert_non_null(outbox_next(outbox, 0, 0, &wants_probe));
    assert_non_null(outbox_next(outbox, 0, 0, &wants_probe));
    outbox_disconnected(outbox);
    outbox_connected(outbox, NULL, 1);
    drain(outbox, 1, sent);
    assert_string_equal(sent, "tornado ");
    outbox_free(outbox);
}

TEST(a_cleared_topic_is_forgotten_once_the_broker_has_cleared_it)
{
    char sent[256];
    struct mqtt_outbox *outbox = outbox_new(false);
    outbox_add(outbox, MQTT_RETAINED, "state", "", NULL, 0);
    for (size_t expected = 2; expected--;) {
        outbox_connected(outbox, NULL, 0);
        assert_int_equal(drain(outbox, 0, sent), expected);
        outbox_disconnected(outbox);
    }
    outbox_free(outbox);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_hour_away_leaves_the_latest_states_and_the_alerts),
        cmocka_unit_test(a_flood_for_a_hung_broker_is_bounded_and_the_last_state_survives),
        cmocka_unit_test(a_press_waits_for_a_sign_of_life),
        cmocka_unit_test(without_an_acknowledgement_an_alert_goes_again_and_a_press_does_not),
        cmocka_unit_test(a_cleared_topic_is_forgotten_once_the_broker_has_cleared_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
