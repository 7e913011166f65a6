/* The site's guards, for peers and times that a test over loopback cannot have. */
#include "base/common.h"
#include "support/unit.h"
#include "web/site.h"

#include <stdio.h>

#define NEIGHBOUR "192.0.2.7"
#define SUPERVISOR "192.0.2.2"

struct fixture {
    struct web_settings settings;
    struct web_site *site;
    int64_t now_ms;
    int changes;
};

static void count_changes(void *context, const struct web_question *question,
                          struct web_answer *answer)
{
    ((struct fixture *)context)->changes += question->call == WEB_SETTINGS;
    answer->value = json_pack("{s:{s:b}}", "health", "healthy", true);
}

static void open_site(struct fixture *fixture, const char *password)
{
    *fixture = (struct fixture){web_settings_default(), .now_ms = 1000000};
    fixture->settings.password = password;
    fixture->site =
        web_site_new(&fixture->settings, (struct web_backend){count_changes, NULL, fixture});
}

/* What the request leaves out is as curl on the gateway's own machine sends it. */
static unsigned status_of(struct fixture *fixture, struct web_request request)
{
    request.method = request.method ? request.method : "GET";
    request.path = request.path ? request.path : "/api/status";
    request.peer = request.peer ? request.peer : "127.0.0.1";
    request.host = request.host ? request.host : "127.0.0.1:8433";
    struct web_response response = web_site_respond(fixture->site, &request, fixture->now_ms);
    unsigned status = response.status;
    web_response_release(&response);
    return status;
}

/* Checks as well that the gateway heard of the change only if it was allowed. */
static unsigned change(struct fixture *fixture, struct web_request request)
{
    int before = fixture->changes;
    request.method = "POST";
    request.path = "/api/settings";
    unsigned status = status_of(fixture, request);
    assert_int_equal(fixture->changes - before, status == 200);
    return status;
}

#define READ(...) status_of(&fixture, (struct web_request){__VA_ARGS__})
#define CHANGE(...) change(&fixture, (struct web_request){__VA_ARGS__})

TEST(without_a_password_only_loopback_may_change)
{
    struct fixture fixture;
    open_site(&fixture, NULL);
    assert_int_equal(CHANGE(.peer = "127.0.0.1"), 200);
    assert_int_equal(CHANGE(.peer = "::1", .host = "[::1]:8433"), 200);
    assert_int_equal(CHANGE(.host = "LOCALHOST:8433", .origin = "http://localhost:8433"), 200);
    assert_int_equal(READ(.peer = NEIGHBOUR, .host = "pi.local"), 200);
    assert_int_equal(CHANGE(.peer = NEIGHBOUR), 403);
    assert_int_equal(CHANGE(.peer = NEIGHBOUR, .password = ""), 403);
    assert_int_equal(CHANGE(.is_forwarded = true), 403);
    assert_int_equal(CHANGE(.host = "pi.local"), 403);
    web_site_free(fixture.site);
}

TEST(with_a_password_loopback_needs_it_too)
{
    struct fixture fixture;
    open_site(&fixture, "sesame");
    assert_int_equal(CHANGE(.peer = "127.0.0.1"), 401);
    static const char *const wrong[] = {"", "sesam", "sesame2", "Sesame", "sesamesesame"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_int_equal(CHANGE(.password = wrong[i]), 401);
    assert_int_equal(CHANGE(.peer = NEIGHBOUR, .password = "sesame", .is_forwarded = true), 200);
    web_site_free(fixture.site);
}

TEST(another_site_never_changes_anything)
{
    static const char *const origins[] = {
        "http://other.example",         "null", "", "http://", "http://127.0.0.1:8434",
        "http://127.0.0.1:8433.example"};
    struct fixture fixture;
    open_site(&fixture, "sesame");
    web_settings_set_ingress(&fixture.settings, SUPERVISOR, NULL);
    for (size_t i = 0; i < COUNT_OF(origins); i++) {
        assert_int_equal(CHANGE(.password = "sesame", .origin = origins[i]), 403);
        assert_int_equal(CHANGE(.peer = SUPERVISOR, .origin = origins[i]), 403);
    }
    assert_int_equal(CHANGE(.password = "sesame", .fetch_site = "cross-site"), 403);
    assert_int_equal(CHANGE(.peer = SUPERVISOR, .fetch_site = "same-site"), 403);
    web_site_free(fixture.site);
}

TEST(a_public_name_must_be_listed)
{
    static const char *const hosts[] = {"Radio.Example.org"};
    struct fixture fixture;
    open_site(&fixture, NULL);
    assert_int_equal(READ(.host = "radio.example.org"), 403);
    fixture.settings.hosts = hosts;
    fixture.settings.host_count = 1;
    assert_int_equal(READ(.host = "radio.example.org.:443"), 200);
    assert_int_equal(READ(.host = "radio.example.org.example"), 403);
    assert_int_equal(READ(.host = "localhost.example"), 403);
    assert_int_equal(READ(.host = "raspberrypi:8433"), 200);
    web_site_free(fixture.site);
}

TEST(ingress_is_trusted_by_its_address_alone)
{
    struct fixture fixture;
    open_site(&fixture, NULL);
    assert_int_equal(CHANGE(.peer = SUPERVISOR, .is_forwarded = true), 403);
    web_settings_set_ingress(&fixture.settings, SUPERVISOR, NULL);
    assert_int_equal(CHANGE(.peer = SUPERVISOR, .is_forwarded = true, .host = "home.example.org",
                            .origin = "https://home.example.org"),
                     200);
    assert_int_equal(READ(.peer = NEIGHBOUR, .is_forwarded = true), 403);
    web_site_free(fixture.site);
}

TEST(guessing_is_slowed_and_locks_nobody_else_out)
{
    struct fixture fixture;
    open_site(&fixture, "sesame");
    for (int i = 0; i < WEB_GUESSES_PER_MIN; i++)
        assert_int_equal(CHANGE(.peer = NEIGHBOUR, .password = "guess"), 401);
    assert_int_equal(CHANGE(.peer = NEIGHBOUR, .password = "sesame"), 429);
    assert_int_equal(CHANGE(.password = "sesame"), 200);
    fixture.now_ms += 60000;
    assert_int_equal(CHANGE(.peer = NEIGHBOUR, .password = "sesame"), 200);
    web_site_free(fixture.site);
}

TEST(a_flood_is_refused_while_health_and_others_are_served)
{
    struct fixture fixture;
    open_site(&fixture, NULL);
    for (int i = 0; i < WEB_REQUEST_BURST; i++)
        assert_int_equal(READ(.peer = NEIGHBOUR), 200);
    assert_int_equal(READ(.peer = NEIGHBOUR), 429);
    assert_int_equal(READ(.peer = NEIGHBOUR, .path = "/healthz"), 200);
    assert_int_equal(READ(.peer = "127.0.0.1"), 200);
    fixture.now_ms += 1000;
    for (int i = 0; i < WEB_REQUESTS_PER_S; i++)
        assert_int_equal(READ(.peer = NEIGHBOUR), 200);
    assert_int_equal(READ(.peer = NEIGHBOUR), 429);
    web_site_free(fixture.site);
}

TEST(changing_address_gains_a_flood_little)
{
    struct fixture fixture;
    open_site(&fixture, "sesame");
    int compared = 0;
    for (int i = 0; i < 250; i++) {
        char peer[ADDRESS_BYTES];
        snprintf(peer, sizeof peer, "192.0.2.%d", i);
        compared += CHANGE(.peer = peer, .password = "guess") == 401;
    }
    assert_in_range(compared, WEB_GUESSES_PER_MIN, 3 * WEB_GUESSES_PER_MIN);
    web_site_free(fixture.site);
}

TEST(listen_takes_every_usual_form)
{
    static const char *const cases[][2] = {
        {"0.0.0.0:80", "http://127.0.0.1:80/"},  {"9000", "http://127.0.0.1:9000/"},
        {"localhost:1", "http://127.0.0.1:1/"},  {"[::]:9000", "http://[::1]:9000/"},
        {"192.0.2.1", "http://192.0.2.1:8433/"}, {"::1", "http://[::1]:8433/"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct web_settings settings = web_settings_default();
        char url[WEB_URL_SIZE];
        assert_true(web_settings_set_listen(&settings, cases[i][0], NULL));
        web_url_format(settings.address, settings.port, url);
        assert_string_equal(url, cases[i][1]);
    }
    struct web_settings settings = web_settings_default();
    static const char *const wrong[] = {"pi.local:80", "127.0.0.1:65536", "[::1", "1.2.3:80", ""};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(web_settings_set_listen(&settings, wrong[i], NULL));
    assert_true(web_settings_set_listen(&settings, "Off", NULL));
    assert_false(settings.is_on);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_password_only_loopback_may_change),
        cmocka_unit_test(with_a_password_loopback_needs_it_too),
        cmocka_unit_test(another_site_never_changes_anything),
        cmocka_unit_test(a_public_name_must_be_listed),
        cmocka_unit_test(ingress_is_trusted_by_its_address_alone),
        cmocka_unit_test(guessing_is_slowed_and_locks_nobody_else_out),
        cmocka_unit_test(a_flood_is_refused_while_health_and_others_are_served),
        cmocka_unit_test(changing_address_gains_a_flood_little),
        cmocka_unit_test(listen_takes_every_usual_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
