/* The service's life: start, ticks, the store, and the end. */
#include "alert_service_parts.h"

#include "base/clock.h"
#include "base/queue.h"
#include "base/text.h"
#include "output/alert_recordings.h"
#include "output/sip.h"

#include <stdlib.h>
#include <string.h>

#define QUEUE_PARCELS 512
#define STORE_RETRY_MS 10000
#define FINISH_STEP_MS 10

static void note_store_error(struct alert_service *s, const struct error *err)
{
    if (strcmp(err->text, s->store_error.text) != 0)
        log_warning(s->options.log, "%s; alerts still go out, but a restart would forget them",
                    err->text);
    s->store_error = *err;
    s->store_retry_steady_ms = s->now.steady_ms + STORE_RETRY_MS;
}

static void save(struct alert_service *s)
{
    bool has_news = s->are_marks_unsaved;
    for (size_t i = 0; i < s->records.count; i++)
        has_news |= s->records.items[i]->is_unsaved;
    if (!s->store || !has_news ||
        (s->store_error.text[0] && s->now.steady_ms < s->store_retry_steady_ms))
        return;
    struct error err;
    s->are_marks_unsaved = !alert_store_save(s->store, &s->records, &s->marks, &err);
    if (s->are_marks_unsaved)
        note_store_error(s, &err);
    else
        s->store_error.text[0] = '\0';
}

/* Empty in a replay, whose steady clock is not the machine's. */
static void read_boot_id(bool is_replay, char boot_id[BOOT_ID_BYTES])
{
    FILE *file = is_replay ? NULL : fopen("/proc/sys/kernel/random/boot_id", "re");
    if (!file || !fgets(boot_id, BOOT_ID_BYTES, file))
        boot_id[0] = '\0';
    if (file)
        fclose(file);
}

static void load(struct alert_service *s)
{
    struct error err;
    s->store = alert_store_open(s->options.state_dir, false, &err);
    if (!s->store || !alert_store_load(s->store, &s->records, &s->marks, &err)) {
        note_store_error(s, &err);
        alert_store_close(s->store); /* saving would delete what could not be read */
        s->store = NULL;
    }
    char boot_id[BOOT_ID_BYTES];
    read_boot_id(s->options.is_replay, boot_id);
    bool is_same_boot = boot_id[0] && !strcmp(boot_id, s->marks.boot_id);
    text_copy(s->marks.boot_id, sizeof s->marks.boot_id, boot_id);
    for (size_t i = 0; i < s->records.count; i++)
        alert_lifetime_resume(s->records.items[i], is_same_boot, s->now);
}

/* A slip in a code would silence every warning, so each is spelt out where the user will see it. */
static void tell_locations(const struct alert_service *s, const struct code_list *locations)
{
    const char *country = s->options.settings->country;
    bool is_canada = country && !strcmp(country, "ca");
    for (size_t i = 0; i < locations->count; i++) {
        const char *code = locations->items[i];
        char name[SAME_NAME_BYTES];
        if (same_place_name(code, is_canada, name) ||
            (!country && same_place_name(code, true, name)))
            log_info(s->options.log, "listening for alerts for %s (%s)", name, code);
        else
            log_warning(s->options.log,
                        "location %s is no place that this version knows; if it is mistyped, your "
                        "alerts will not pass",
                        code);
    }
}

static void tell_filters(const struct alert_service *s)
{
    const struct alert_settings *settings = s->options.settings;
    tell_locations(s, &settings->filter.locations);
    for (size_t i = 0; i < settings->forwarder_count; i++)
        if (settings->forwarders[i].filter.locations.items != settings->filter.locations.items)
            tell_locations(s, &settings->forwarders[i].filter.locations);
}

static bool start_parts(struct alert_service *s, struct error *err)
{
    const struct alert_settings *settings = s->options.settings;
    s->reports = queue_new(sizeof(struct alert_parcel), QUEUE_PARCELS);
    s->parcels = queue_new(sizeof(struct alert_parcel), QUEUE_PARCELS);
    if (!s->reports || !s->parcels || !s->options.state_dir)
        return error_set(err, "no memory for alerts");
    return (s->names = same_names_load(settings->country, settings->database, err)) &&
           (!settings->sip.server || (s->sip = sip_start(&settings->sip, s->options.log, err))) &&
           (s->deliveries = alert_deliveries_new(settings, s->sip, s->options.log, err));
}

struct alert_service *alert_service_new(const struct alert_service_options *options,
                                        struct alert_time now, struct error *err)
{
    struct alert_service *s = calloc(1, sizeof *s);
    if (!s) {
        error_set(err, "no memory for alerts");
        return NULL;
    }
    s->options = *options;
    s->options.state_dir = strdup(options->state_dir);
    s->now = now;
    s->is_active_stale = true;
    s->watch.are_alerts_wanted = options->settings->is_configured;
    pthread_mutex_init(&s->playing_lock, NULL);
    if (options->settings->sip.input)
        text_copy(s->playing_input, sizeof s->playing_input, options->settings->sip.input);
    if (!start_parts(s, err)) {
        alert_service_free(s);
        return NULL;
    }
    tell_filters(s);
    load(s);
    return s;
}

void alert_service_watch_input(struct alert_service *s, const char *input)
{
    station_watch_require(&s->watch, input, s->now.steady_ms);
}

/* The oldest of those that are over; failing that, the oldest of the least urgent. */
static struct alert_record *least_missed(const struct alert_records *records)
{
    struct alert_record *least = records->items[0];
    for (size_t i = 0; i < records->count; i++) {
        struct alert_record *record = records->items[i];
        if (!record->is_in_force)
            return record;
        if (same_significance(record->alert.event) > same_significance(least->alert.event))
            least = record;
    }
    return least;
}

static void announce(struct alert_service *s, struct alert_record *record)
{
    record->is_announced = true;
    if (record->is_wanted && !record->is_confirmed)
        s->options.sink.on_event(s->options.sink.context, record->json);
}

void alert_service_admit(struct alert_service *s, struct alert_record *record)
{
    struct alert_record *old = alert_records_find(&s->records, record->alert.id);
    if (!old && s->records.count == ALERTS_MOST)
        old = least_missed(&s->records);
    if (old) {
        recording_remove(s->options.state_dir, old->alert.id);
        alert_records_remove(&s->records, old);
    }
    s->records.items[s->records.count++] = record;
    s->is_active_stale = true;
    log_info(s->options.log, "alert %s: %s", record->alert.id,
             json_string_value(json_object_get(record->json, "sentence")));
    /* Saved first: were we killed in between, the next run would still owe everybody this alert. */
    s->store_retry_steady_ms = s->now.steady_ms;
    save(s);
    announce(s, record);
}

static void check_for_problems(struct alert_service *s)
{
    char problem[WATCH_REASON_BYTES];
    station_watch_problem(&s->watch, &s->marks, s->now, problem);
    if (!strcmp(problem, s->problem))
        return;
    if (problem[0])
        log_warning(s->options.log, "%s", problem);
    else
        log_info(s->options.log, "weather radio is being received again");
    text_copy(s->problem, sizeof s->problem, problem);
    s->is_active_stale = true;
}

void alert_service_tick(struct alert_service *s, struct alert_time now)
{
    s->now = now;
    s->are_marks_unsaved |= station_watch_tick(&s->watch, &s->marks, now);
    for (size_t i = 0; i < s->records.count; i++) {
        struct alert_record *record = s->records.items[i];
        s->is_active_stale |= alert_lifetime_tick(record, s->names, now);
        if (record->is_in_force && !record->is_announced)
            announce(s, record);
    }
    alert_intake_run(s);
    check_for_problems(s);
    if (s->is_active_stale) {
        s->is_active_stale = false;
        json_t *active = alert_service_active_json(s);
        s->options.sink.on_active(s->options.sink.context, active);
        json_decref(active);
    }
    s->is_delivering = alert_deliveries_tick(s->deliveries, &s->records, now.steady_ms);
    save(s);
}

bool alert_service_set_audio(struct alert_service *s, const char *codec, const double *gain_db,
                             struct error *err)
{
    if (!s->sip)
        return error_set(err, "SIP is off; add alerts.sip to the configuration");
    size_t index = 0;
    while (codec && sip_codec_names[index] && strcasecmp(codec, sip_codec_names[index]) != 0)
        index++;
    if (!sip_codec_names[index])
        return error_set(err, "the codec must be pcmu or pcma");
    if (gain_db && !(*gain_db >= -SIP_MAX_GAIN_DB && *gain_db <= SIP_MAX_GAIN_DB))
        return error_set(err, "the gain must be from %g to %g dB", -SIP_MAX_GAIN_DB,
                         SIP_MAX_GAIN_DB);
    if (codec)
        sip_set_codec(s->sip, (enum sip_codec)index);
    if (gain_db)
        sip_set_gain(s->sip, *gain_db);
    return true;
}

void alert_service_finish(struct alert_service *s, struct alert_time now, int timeout_ms)
{
    int64_t until_ms = clock_steady_ms() + timeout_ms;
    alert_service_tick(s, now);
    while (s->is_delivering && clock_steady_ms() < until_ms) {
        clock_sleep_ms(FINISH_STEP_MS);
        alert_service_tick(s, now);
    }
}

void alert_service_free(struct alert_service *s)
{
    if (!s)
        return;
    alert_deliveries_free(s->deliveries);
    sip_free(s->sip);
    alert_intake_close(s);
    s->store_retry_steady_ms = s->now.steady_ms;
    save(s);
    alert_store_close(s->store);
    alert_records_clear(&s->records);
    queue_free(s->reports);
    queue_free(s->parcels);
    same_names_free(s->names);
    pthread_mutex_destroy(&s->playing_lock);
    free((char *)s->options.state_dir);
    free(s);
}
