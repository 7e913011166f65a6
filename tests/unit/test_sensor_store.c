#include "base/database.h"
#include "base/json.h"
#include "base/text.h"
#include "sensors/archive.h"
#include "sensors/timeline.h"
#include "support/household.h"
#include "support/unit.h"

#include <signal.h>
#include <sys/resource.h>

#define GAUGE "sensors: {rain: {model: AlectoV1-Rain, id: 7}}"

struct path {
    char text[128];
};

static struct path store_path(const struct household *house)
{
    struct path path;
    snprintf(path.text, sizeof path.text, "%s/sensors.db", house->folder);
    return path;
}

static int64_t ask_number(const struct household *house, const char *sql)
{
    sqlite3 *connection = NULL;
    sqlite3_stmt *query = NULL;
    sqlite3_open_v2(store_path(house).text, &connection, SQLITE_OPEN_READONLY, NULL);
    sqlite3_prepare_v2(connection, sql, -1, &query, NULL);
    assert_int_equal(sqlite3_step(query), SQLITE_ROW);
    int64_t number = sqlite3_column_int64(query, 0);
    sqlite3_finalize(query);
    sqlite3_close(connection);
    return number;
}

static void report(struct household *house, double rain_mm, int64_t then_ms)
{
    household_hear(house, "{'model':'AlectoV1-Rain','id':7,'rain_mm':%g}", rain_mm);
    household_wait(house, then_ms);
}

static double rain_in_history(const struct household *house, int64_t days, int step_s)
{
    struct archive *archive = archive_open(house->folder, NULL);
    assert_non_null(archive);
    json_t *history = archive_history(archive, "rain", house->now.wall_ms - days * DAY_MS,
                                      house->now.wall_ms, 0, NULL);
    assert_int_equal(json_number_at(history, "step_s"), step_s);
    const json_t *rows = json_object_get(history, "rows");
    double sum_mm = 0;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *values = json_object_get(json_array_get(rows, i), "values");
        sum_mm += json_number_at(json_object_get(values, "rain_total_mm"), "sum");
    }
    json_decref(history);
    archive_close(archive);
    return sum_mm;
}

TEST(ordinary_readings_are_written_in_batches)
{
    const char *sql = "SELECT record ->> 'transmissions' FROM sensors";
    struct household house = household_new();
    household_start(&house, GAUGE);
    for (int i = 0; i < 4; i++)
        report(&house, 10, MINUTE_MS);
    assert_int_equal(ask_number(&house, sql), 1);
    report(&house, 10, MINUTE_MS);
    assert_int_equal(ask_number(&house, sql), 5);
    household_free(&house);
}

TEST(each_tier_of_history_has_all_the_rain_across_a_kill)
{
    struct household house = household_new();
    household_start(&house, GAUGE);
    for (int i = 0; i <= 40; i++) {
        report(&house, 0.25 * i, 2 * MINUTE_MS);
        if (i == 17)
            household_start(&house, GAUGE);
    }
    registry_save(house.registry);
    assert_true(rain_in_history(&house, 1, 600) == 10);
    assert_true(rain_in_history(&house, 30, 3600) == 10);
    assert_true(rain_in_history(&house, 365, 86400) == 10);
    household_free(&house);
}

TEST(history_is_thinned_to_a_bounded_size)
{
    struct household house = household_new();
    household_start(&house, GAUGE "\nrules: {history_days: 1, save_every: 1d}");
    for (int i = 0; i < 6 * 144; i++)
        report(&house, 0, 10 * MINUTE_MS);
    assert_in_range(ask_number(&house, "SELECT count(*) FROM history"), 169, 2 * 172);
    household_free(&house);
}

TEST(readings_flow_while_the_disk_takes_nothing_and_are_saved_afterwards)
{
    struct household house = household_new();
    struct rlimit limit;
    household_start(&house, GAUGE);
    report(&house, 10, MINUTE_MS);
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &limit);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){0, limit.rlim_max});
    report(&house, 11, MINUTE_MS);
    bool has_problem = registry_problem(house.registry) != NULL;
    setrlimit(RLIMIT_FSIZE, &limit);
    assert_true(has_problem);
    assert_true(household_value(&house, "rain", "rain_total_mm") == 1);

    household_wait(&house, MINUTE_MS);
    assert_null(registry_problem(house.registry));
    household_start(&house, GAUGE);
    assert_true(household_value(&house, "rain", "rain_total_mm") == 1);
    household_free(&house);
}

TEST(a_migration_keeps_the_rows_and_one_that_fails_leaves_the_file_as_it_was)
{
    const char *good[] = {"CREATE TABLE t (a); INSERT INTO t VALUES (4)",
                          "ALTER TABLE t ADD b DEFAULT 3"};
    const char *bad[] = {good[0], "DELETE FROM t; no SQL"};
    struct household house = household_new();
    struct path path = store_path(&house);
    database_close(database_open(path.text, &(struct database_schema){good, 1}, 0, NULL));
    assert_null(database_open(path.text, &(struct database_schema){bad, 2}, 0, NULL));
    assert_int_equal(ask_number(&house, "PRAGMA user_version"), 1);
    database_close(database_open(path.text, &(struct database_schema){good, 2}, 0, NULL));
    assert_int_equal(ask_number(&house, "SELECT a * b FROM t"), 12);
    assert_int_equal(ask_number(&house, "PRAGMA user_version"), 2);
    household_free(&house);
}

static void copy_file(const char *from, const char *to)
{
    char bytes[4096];
    FILE *source = fopen(from, "rb");
    FILE *copy = fopen(to, "wb");
    assert_true(source && copy);
    for (size_t size; (size = fread(bytes, 1, sizeof bytes, source)) > 0;)
        assert_int_equal(fwrite(bytes, 1, size, copy), size);
    fclose(source);
    fclose(copy);
}

/* Takes the list, and expects these members of its items, in order. */
static void expect_members(json_t *list, const char *member, const char *expected)
{
    char text[256] = "";
    for (size_t i = 0; i < json_array_size(list); i++)
        text_append(text, sizeof text, "%s;", json_text_at(json_array_get(list, i), member));
    assert_string_equal(text, expected);
    json_decref(list);
}

/* The first release wrote this file after 90 minutes. Never write it anew: add another. */
TEST(a_store_of_schema_1_opens_whole)
{
    struct household house = household_new();
    copy_file("tests/data/sensors-schema-1.db", store_path(&house).text);
    house.now.wall_ms += 91 * MINUTE_MS;
    household_start(&house, "sensors: {porch: {model: Nexus-TH, channel: 1, id: 10},"
                            " rain: {model: AlectoV1-Rain, id: 7},"
                            " door: {model: DSC-Security, id: 5}}\n"
                            "stations: {garden: {sensors: [porch, rain]}}");
    assert_null(registry_problem(house.registry));
    expect_members(registry_sensors(house.registry), "name", "Türklingel;Door;Porch;Rain;");
    expect_members(registry_sensors(house.registry), "area", "Hall;;;;");
    expect_members(registry_sensors(house.registry), "id", "4660;5;77;7;");
    expect_members(registry_candidates(house.registry), "key", "prologue_th_2_3;");
    expect_members(registry_ignores(house.registry), "model", "Acurite-*;");
    expect_members(registry_decisions(house.registry, "porch"), "decision", "swap;held;admitted;");
    assert_true(household_value(&house, "door", "contact_open") == 1);
    assert_true(household_value(&house, "porch", "snr_db") == 18);
    assert_true(household_value(&house, "garden", "temperature_C") == 9);
    assert_true(household_value(&house, "rain", "rain_today_mm") == 12);
    assert_true(rain_in_history(&house, 1, 600) == 12);
    assert_true(rain_in_history(&house, 365, 86400) == 12);

    /* It carries on: the counter, the former id, and the learned period. */
    household_hear(&house, "{'model':'Nexus-TH','channel':1,'id':10,'temperature_C':7}");
    report(&house, 2.5, MINUTE_MS);
    assert_true(household_value(&house, "rain", "rain_total_mm") == 12.5);
    assert_true(household_value(&house, "porch", "temperature_C") == 7);
    assert_true(household_is_online(&house, "rain"));
    household_wait(&house, 5 * MINUTE_MS);
    assert_false(household_is_online(&house, "rain"));
    household_free(&house);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ordinary_readings_are_written_in_batches),
        cmocka_unit_test(each_tier_of_history_has_all_the_rain_across_a_kill),
        cmocka_unit_test(history_is_thinned_to_a_bounded_size),
        cmocka_unit_test(readings_flow_while_the_disk_takes_nothing_and_are_saved_afterwards),
        cmocka_unit_test(a_migration_keeps_the_rows_and_one_that_fails_leaves_the_file_as_it_was),
        cmocka_unit_test(a_store_of_schema_1_opens_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
