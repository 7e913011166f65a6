#include "app/report_service.h"

#include "app/gateway.h"
#include "app/report.h"
#include "base/clock.h"
#include "sensors/timeline.h"

#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define WEEK_MS (REPORT_WEEK_DAYS * DAY_MS)
#define RETRY_MS (15 * MINUTE_MS)
#define FAREWELL_MS 5000
#define FAREWELL_POLL_MS 20

struct report_service {
    struct gateway *gateway;
    const struct report_settings *settings;
    char mark_path[PATH_MAX]; /* holds `covered_ms` between runs */
    int64_t covered_ms;       /* the end of the last week that needs no report; 0 if unknown */
    int64_t due_ms;           /* the end of the latest week that is over */
    int64_t retry_steady_ms;
    struct error failure; /* empty if the last report went */

    /* While it runs, the thread has `week_end_ms` and `outcome` to itself. */
    bool is_sending;
    pthread_t thread;
    int64_t week_end_ms;
    struct error outcome;
    atomic_bool is_finished, is_cancelled;
};

/* By the local calendar, so that the hour holds across a change of clocks. */
static int64_t latest_due_ms(const struct report_settings *settings, int64_t now_ms)
{
    time_t now_s = (time_t)(now_ms / 1000);
    struct tm today;
    localtime_r(&now_s, &today);
    int days_back = (today.tm_wday - settings->weekday + REPORT_WEEK_DAYS) % REPORT_WEEK_DAYS;
    for (;; days_back += REPORT_WEEK_DAYS) {
        struct tm due = {.tm_year = today.tm_year,
                         .tm_mon = today.tm_mon,
                         .tm_mday = today.tm_mday - days_back,
                         .tm_hour = settings->minute_of_day / 60,
                         .tm_min = settings->minute_of_day % 60,
                         .tm_isdst = -1};
        time_t due_s = mktime(&due);
        if (due_s <= now_s)
            return (int64_t)due_s * 1000;
    }
}

static void read_mark(struct report_service *service)
{
    char text[TIME_TEXT_BYTES];
    FILE *file = fopen(service->mark_path, "re");
    if (!file)
        return;
    if (fscanf(file, "%39s", text) == 1)
        time_parse(text, &service->covered_ms);
    fclose(file);
}

/* A mark that cannot be written costs at worst one report sent twice, after a restart. */
static void mark_covered(struct report_service *service, int64_t time_ms)
{
    char text[TIME_TEXT_BYTES];
    time_format(time_ms, text);
    service->covered_ms = time_ms;
    FILE *file = fopen(service->mark_path, "we");
    if (file) {
        fprintf(file, "%s\n", text);
        fclose(file);
    }
}

static void *send_report(void *context)
{
    struct report_service *service = context;
    const struct settings *settings = gateway_settings(service->gateway);
    struct report_request request = {service->week_end_ms, REPORT_WEEK_DAYS,
                                     service->settings->has_us_units};
    struct report report;
    struct error err = {""};
    bool is_sent = report_make(settings, &request, &report, &err) &&
                   report_mail(&report, &service->settings->mail, &service->is_cancelled, &err);
    report_release(&report);
    service->outcome = is_sent ? (struct error){""} : err;
    service->is_finished = true;
    return NULL;
}

static void start_sending(struct report_service *service)
{
    if (gateway_registry(service->gateway))
        registry_save(gateway_registry(service->gateway));
    service->week_end_ms = service->due_ms;
    service->is_finished = false;
    service->is_sending = pthread_create(&service->thread, NULL, send_report, service) == 0;
}

static void finish_sending(struct report_service *service)
{
    struct log *log = gateway_log(service->gateway);
    pthread_join(service->thread, NULL);
    service->is_sending = false;
    service->failure = service->outcome;
    if (service->failure.text[0]) {
        log_warning(log, "the weekly report was not sent, and will be tried again: %s",
                    service->failure.text);
        service->retry_steady_ms = clock_steady_ms() + RETRY_MS;
    } else {
        log_info(log, "the weekly report is sent");
        mark_covered(service, service->week_end_ms);
    }
}

struct report_service *report_service_new(struct gateway *gateway,
                                          const struct report_settings *settings, struct error *err)
{
    struct report_service *service = calloc(1, sizeof *service);
    if (!service) {
        error_set(err, "out of memory");
        return NULL;
    }
    service->gateway = gateway;
    service->settings = settings;
    snprintf(service->mark_path, sizeof service->mark_path, "%s/last_report",
             gateway_settings(gateway)->state_dir);
    read_mark(service);
    return service;
}

void report_service_tick(struct report_service *service, int64_t now_ms)
{
    if (service && service->is_sending && service->is_finished)
        finish_sending(service);
    if (!service || service->is_sending || !wall_is_set(now_ms))
        return;
    /* A week with a change of clocks is an hour short. */
    if (now_ms < service->due_ms || now_ms >= service->due_ms + WEEK_MS - HOUR_MS)
        service->due_ms = latest_due_ms(service->settings, now_ms);

    /* A new gateway has nothing to report yet. A mark far ahead was left by a wrong clock. */
    bool is_mark_wrong = service->covered_ms > now_ms + WEEK_MS &&
                         !settings_is_replay(gateway_settings(service->gateway));
    if (service->covered_ms == 0 || is_mark_wrong)
        mark_covered(service, service->due_ms);
    if (service->covered_ms < service->due_ms && clock_steady_ms() >= service->retry_steady_ms)
        start_sending(service);
}

const char *report_service_error(const struct report_service *service)
{
    return service && service->failure.text[0] ? service->failure.text : NULL;
}

void report_service_free(struct report_service *service)
{
    if (service && service->is_sending) {
        int64_t deadline_ms = clock_steady_ms() + FAREWELL_MS;
        while (!service->is_finished && clock_steady_ms() < deadline_ms)
            clock_sleep_ms(FAREWELL_POLL_MS);
        service->is_cancelled = true;
        finish_sending(service);
    }
    free(service);
}
