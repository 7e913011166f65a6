/* Readings, requests, reloads and kills in seeded random order, among few enough ids and keys that
 * they keep colliding. */
#include "base/json.h"
#include "base/random.h"
#include "sensors/timeline.h"
#include "support/household.h"
#include "support/unit.h"

#define STEPS 1500
#define PICK(random, list) (list)[random_below(random, COUNT_OF(list))]
#define GAUGE "model: AlectoV1-Rain"

static const char *const configurations[] = {
    "",
    "sensors: {a: {" GAUGE ", channel: 1, id: 1}, b: {" GAUGE ", channel: 1, id: 2}}",
    "sensors: {a: {" GAUGE ", channel: 1, id: 2}, b: {" GAUGE ", channel: 1, id: 1}}",
    "sensors: {A: {" GAUGE ", id: 3}, c: {" GAUGE ", channel: 1}}\nadopt: manual",
    "sensors: {b: {" GAUGE "}, c: {" GAUGE ", channel: 1, id: 1}}\nignore: '*'",
    "sensors: {a: {model: Generic-Remote, id: 1}}\nrules: {max_candidates: 2}\ninterval: 7s",
};
static const char *const keys[] = {
    "a",
    "b",
    "c",
    "alectov1_rain_1_1",
    "alectov1_rain_1_2",
    "alectov1_rain_1_3",
    "generic_remote_1",
};

static void ask(struct household *house, struct random *random)
{
    static const char *const forms[][2] = {
        {"adopt"},  {"adopt", "new_key"}, {"rename", "new_key"},
        {"forget"}, {"replace", "with"},  {"ignore"},
    };
    const char *const *form = PICK(random, forms);
    json_t *arguments = json_pack("{ss}", "key", PICK(random, keys));
    if (form[1])
        json_object_set_new(arguments, form[1], json_string(PICK(random, keys)));
    json_t *result = registry_request(house->registry, form[0], arguments, house->now, NULL);
    if (random_below(random, 4) > 0)
        json_decref(registry_request(house->registry, "unignore", result, house->now, NULL));
    json_decref(result);
    json_decref(arguments);
}

static void claim(json_t *claimed, const char *name)
{
    if (json_object_get(claimed, name))
        fail_msg("%s stands twice", name);
    json_object_set_new(claimed, name, json_true());
}

/* Returns how many are published. */
static size_t expect_order(const struct household *house)
{
    json_t *all = registry_sensors(house->registry);
    json_t *candidates = registry_candidates(house->registry);
    json_t *status = registry_status(house->registry);
    json_t *claimed = json_object();
    size_t adopted = json_array_size(all);
    size_t published = 0;
    assert_int_equal(json_number_at(status, "sensors"), adopted);
    json_array_extend(all, candidates);
    for (size_t i = 0; i < json_array_size(all); i++) {
        const json_t *item = json_array_get(all, i);
        const char *key = json_text_at(item, "key");
        char identity[128];
        snprintf(identity, sizeof identity, "%s/%s/%s", json_text_at(item, "model"),
                 json_text_at(item, "channel"), json_text_at(item, "id"));
        claim(claimed, identity);
        claim(claimed, key);
        assert_int_not_equal(json_text_at(item, "id")[0], '\n');
        if (i >= adopted || json_is_null(json_object_get(item, "state")))
            continue;
        published++;
        const json_t *device = json_object_get(house->devices, key);
        assert_true(json_object_get(device, "fields") && json_object_get(device, "state"));
        assert_true(json_object_get(device, "online") == json_object_get(item, "available"));
    }
    assert_int_equal(json_object_size(house->devices), published);
    json_decref(json_pack("[oooo]", all, candidates, status, claimed));
    return published;
}

TEST(what_is_published_is_what_is_adopted_and_no_key_or_id_stands_twice)
{
    struct random random = {1};
    struct household house = household_new();
    const char *yaml = configurations[0];
    size_t published = 0;
    household_start(&house, yaml);
    for (int step = 0; step < STEPS; step++) {
        unsigned choice = random_below(&random, 100);
        if (choice < 60)
            household_hear(&house, "{'model':'AlectoV1-Rain','channel':1,'id':%u,'rain_mm':%d}",
                           1 + (step / 40 + random_below(&random, 8) / 7) % 4, step / 30);
        else if (choice < 65)
            household_hear(&house, "{'model':'Generic-Remote','id':1,'cmd':%d}", step % 3);
        else if (choice < 94)
            ask(&house, &random);
        else if (choice < 98)
            household_reload(&house, yaml = PICK(&random, configurations));
        else
            household_start(&house, yaml);
        household_wait(&house, random_below(&random, 40) * SECOND_MS);
        published += expect_order(&house);
    }
    assert_true(published > STEPS / 2);
    household_free(&house);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_published_is_what_is_adopted_and_no_key_or_id_stands_twice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
