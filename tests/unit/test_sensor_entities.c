/* Every model gets the entities that fit it, under one name for one meaning. */
#include "base/json.h"
#include "decode/message.h"
#include "protocols/catalogue.h"
#include "sensors/timeline.h"
#include "support/household.h"
#include "support/unit.h"

#define ADMIT_ALL "rules: {admit_transmissions: 1, admit_span: 0s}"

static void start_joining(struct household *house)
{
    *house = household_new();
    household_start(house, ADMIT_ALL);
    json_decref(registry_request(house->registry, "permit_join", NULL, house->now, NULL));
}

static double count_of(const struct household *house, const char *counter)
{
    json_t *status = registry_status(house->registry);
    double count = json_number_at(json_object_get(status, "counters"), counter);
    json_decref(status);
    return count;
}

static void expect_no_plain_field(const struct household *house, size_t least_devices)
{
    assert_true(json_object_size(house->devices) >= least_devices);
    for (void *d = json_object_iter(house->devices); d;
         d = json_object_iter_next(house->devices, d)) {
        json_t *fields = json_object_get(json_object_iter_value(d), "fields");
        for (void *f = json_object_iter(fields); f; f = json_object_iter_next(fields, f))
            if (json_is_false(json_object_iter_value(f)))
                fail_msg("%s has %s, which needs a quantity, an alias or to be dropped",
                         json_object_iter_key(d), json_object_iter_key(f));
    }
}

TEST(every_field_of_every_model_is_a_known_quantity_or_dropped)
{
    struct household house;
    start_joining(&house);
    struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol = NULL;
    int id = 0;
    for (size_t p = 0; (protocol = decoder_settings_protocol(&settings, p)); p++) {
        for (size_t m = 0; m < protocol->message_count; m++) {
            const struct field *fields[READING_VALUES];
            struct reading reading;
            reading_init(&reading, protocol->messages[m].model);
            size_t count = catalogue_fields(NULL, reading.model, fields, COUNT_OF(fields));
            for (size_t f = 0; f < count; f++)
                reading_set_number(&reading, fields[f]->key, 1);
            reading_set_number(&reading, "id", ++id);
            registry_offer(house.registry, &reading, false, house.now);
        }
    }
    expect_no_plain_field(&house, (size_t)id);
    household_free(&house);
}

TEST(no_example_packet_has_a_value_that_its_sensor_would_refuse)
{
    struct household house;
    start_joining(&house);
    struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol = NULL;
    int id = 0;
    for (size_t p = 0; (protocol = decoder_settings_protocol(&settings, p)); p++) {
        for (size_t e = 0; e < protocol->example_count; e++) {
            struct bits frame;
            struct reading reading;
            assert_true(bits_parse(protocol->examples[e].frame, &frame));
            if (protocol_read(protocol, &(struct message_choice){0}, &frame, &reading, NULL) !=
                VERDICT_ACCEPTED)
                continue;
            reading_set_number(&reading, "id", ++id);
            registry_offer(house.registry, &reading, false, house.now);
            if (count_of(&house, "out_of_range") > 0)
                fail_msg("a value is refused in %s", protocol->examples[e].expect);
        }
    }
    expect_no_plain_field(&house, 200);
    household_free(&house);
}

TEST(one_meaning_has_one_name)
{
    static const struct {
        const char *model, *fields, *name;
        double value;
    } cases[] = {
        {"DSC-Security", "'closed':0", "contact_open", 1},
        {"DSC-Security", "'closed':1", "contact_open", 0},
        {"Honeywell-Security", "'contact_open':1", "contact_open", 1},
        {"Interlogix-Security", "'subtype':'contact','switch1':'OPEN'", "contact_open", 1},
        {"Interlogix-Security", "'subtype':'contact','switch1':'CLOSED'", "contact_open", 0},
        {"Interlogix-Security", "'subtype':'motion','switch1':'OPEN'", "motion", 1},
        {"Kerui-Security", "'cmd':14,'state':'open'", "contact_open", 1},
        {"Kerui-Security", "'cmd':5,'water':1", "leak", 1},
        {"Honeywell-ActivLink", "'subtype':'PIR-Motion'", "motion", 1},
        {"Acurite-Leak", "'leak_detected':1", "leak", 1},
        {"Fineoffset-WH55", "'alarm':1", "leak", 1},
        {"Bresser-Leakage", "'alarm':1", "leak", 1},
        {"Govee-Water", "'event':'Battery Report','battery_ok':1", "leak", 0},
        {"Efergy-e2CT", "'current':4.5", "current_A", 4.5},
        {"Acurite-6045M", "'storm_dist':12", "storm_dist_km", 12},
        {"Acurite-Atlas", "'strike_distance':12", "storm_dist_km", 12},
        {"CurrentCost-Counter", "'power0':12345", "pulse_total", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct household house;
        start_joining(&house);
        household_hear(&house, "{'model':'%s','id':1,%s}", cases[i].model, cases[i].fields);
        const char *key = json_object_iter_key(json_object_iter(house.devices));
        if (household_value(&house, key, cases[i].name) != cases[i].value)
            fail_msg("%s with %s does not give %s", cases[i].model, cases[i].fields, cases[i].name);
        household_free(&house);
    }
}

TEST(a_held_button_is_one_event_and_a_second_press_another)
{
    struct household house;
    start_joining(&house);
    for (int i = 0; i < 30; i++) {
        household_hear(&house, "{'model':'Generic-Remote','id':1,'cmd':2}");
        household_wait(&house, i == 19 ? 1500 : 250);
    }
    json_t *device = json_object_get(house.devices, "generic_remote_1");
    assert_int_equal(json_array_size(json_object_get(device, "events")), 2);
    household_free(&house);
}

TEST(what_a_sensor_never_takes_back_ends_by_itself)
{
    struct household house;
    start_joining(&house);
    household_hear(&house, "{'model':'Acurite-Leak','id':1,'leak_detected':1}");
    household_hear(&house, "{'model':'Kerui-Security','id':1,'cmd':15}");
    household_hear(&house, "{'model':'Kerui-Security','id':1,'cmd':10}");
    household_wait(&house, 59 * SECOND_MS);
    assert_true(household_value(&house, "kerui_security_1", "motion") == 1);
    household_wait(&house, 2 * SECOND_MS);
    assert_true(household_value(&house, "kerui_security_1", "motion") == 0);
    assert_true(household_value(&house, "kerui_security_1", "battery_ok") == 0);

    household_wait(&house, 4 * DAY_MS);
    household_hear(&house, "{'model':'Kerui-Security','id':1,'cmd':10}");
    assert_true(household_value(&house, "kerui_security_1", "battery_ok") == 1);
    assert_true(household_value(&house, "acurite_leak_1", "leak") == 1);
    household_free(&house);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_field_of_every_model_is_a_known_quantity_or_dropped),
        cmocka_unit_test(no_example_packet_has_a_value_that_its_sensor_would_refuse),
        cmocka_unit_test(one_meaning_has_one_name),
        cmocka_unit_test(a_held_button_is_one_event_and_a_second_press_another),
        cmocka_unit_test(what_a_sensor_never_takes_back_ends_by_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
