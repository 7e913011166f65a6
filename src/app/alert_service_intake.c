/* From the signals that inputs offer to records. */
#include "alert_service_parts.h"

#include "base/json.h"
#include "base/queue.h"
#include "base/text.h"
#include "output/alert_recordings.h"
#include "output/sip.h"
#include "same/describe.h"
#include "same/header.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MOST_WAITING_VOICES 16 /* of up to 2.4 MB each */
/* So many reports of a station from other inputs, with none from the one that plays, replace it. */
#define UNHEARD_REPORTS 6

/* --- On any thread --- */

/* Unless the user has chosen, callers hear the first input with a station, for as long as it has.
 */
static void choose_what_plays(struct alert_service *s, const char *input,
                              const struct alert_signal *signal)
{
    pthread_mutex_lock(&s->playing_lock);
    bool is_playing = !strncmp(s->playing_input, input, sizeof s->playing_input - 1);
    bool is_free_choice = !s->options.settings->sip.input;
    if (is_free_choice && signal->kind == ALERT_SIGNAL_STATION && is_playing)
        s->playing_misses = signal->is_on_air ? 0 : UNHEARD_REPORTS;
    if (is_free_choice && !is_playing &&
        (!s->playing_input[0] || (signal->is_on_air && ++s->playing_misses >= UNHEARD_REPORTS))) {
        text_copy(s->playing_input, sizeof s->playing_input, input);
        s->playing_misses = 0;
    }
    if (is_playing && signal->kind == ALERT_SIGNAL_AUDIO)
        sip_play(s->sip, signal->audio, signal->audio_count);
    pthread_mutex_unlock(&s->playing_lock);
}

static int16_t *copy_voice(struct alert_service *s, const struct alert_signal *signal)
{
    if (!s->options.settings->recordings_max_bytes || s->waiting_voices >= MOST_WAITING_VOICES)
        return NULL;
    int16_t *audio = malloc(signal->audio_count * sizeof *audio);
    if (!audio)
        return NULL;
    s->waiting_voices++;
    return memcpy(audio, signal->audio, signal->audio_count * sizeof *audio);
}

static void free_voice(struct alert_service *s, struct alert_parcel *parcel)
{
    s->waiting_voices -= parcel->audio != NULL;
    free(parcel->audio);
}

bool alert_service_offer(struct alert_service *s, const char *input,
                         const struct alert_signal *signal)
{
    if (s->sip && !signal->is_relayed)
        choose_what_plays(s, input, signal);
    if (signal->kind == ALERT_SIGNAL_AUDIO)
        return false;
    struct alert_parcel parcel = {.kind = PARCEL_SIGNAL, .signal = *signal};
    if (signal->kind == ALERT_SIGNAL_VOICE && !(parcel.audio = copy_voice(s, signal)))
        return false;
    text_copy(parcel.input, sizeof parcel.input, input);
    text_copy(parcel.text, sizeof parcel.text, signal->header ? signal->header : "");
    if (!queue_push(signal->kind == ALERT_SIGNAL_STATION ? s->reports : s->parcels, &parcel, 0))
        free_voice(s, &parcel);
    return true;
}

void alert_service_confirm(struct alert_service *s, const char *id)
{
    struct alert_parcel parcel = {.kind = PARCEL_CONFIRMED};
    text_copy(parcel.text, sizeof parcel.text, id);
    queue_push(s->reports, &parcel, 0);
}

/* --- On the service's thread --- */

static struct alert_record *new_record(struct alert_service *s, const struct alert *alert,
                                       const struct alert_parcel *origin)
{
    struct alert_record *record = alert_lifetime_begin(alert, s->names, s->now);
    if (!record)
        return NULL;
    bool is_test = !origin, is_canadian = same_names_is_canadian(s->names, alert);
    record->is_wanted =
        is_test || alert_filter_passes(&s->options.settings->filter, alert, is_canadian);
    alert_deliveries_address(s->deliveries, record, is_canadian, is_test);
    char path[PATH_MAX];
    bool is_recorded = origin && origin->signal.bursts &&
                       s->options.settings->recordings_max_bytes &&
                       recording_path(s->options.state_dir, alert->id, path);
    double frequency_hz = origin ? origin->signal.frequency_hz : 0;
    json_object_update_new(record->json,
                           json_pack("{so so sb sn so}", "input",
                                     json_of_text(origin ? origin->input : NULL), "frequency_hz",
                                     frequency_hz > 0 ? json_of_number(frequency_hz) : json_null(),
                                     "test", is_test, "recording", "recording_path",
                                     json_of_text(is_recorded ? path : NULL)));
    return record;
}

static void take_header(struct alert_service *s, const struct alert_parcel *parcel)
{
    struct alert alert;
    if (!same_header_parse(parcel->text, &alert, NULL))
        return;
    /* The monthly test takes the place of that week's. */
    if (!strcmp(alert.event, "RWT") || !strcmp(alert.event, "RMT")) {
        s->marks.weekly_test_ms = s->marks.waiting_since_ms = s->now.wall_ms;
        s->are_marks_unsaved = true;
    }
    const struct alert_record *known = alert_records_find(&s->records, alert.id);
    if (known && alert_lifetime_is_repeat(known, s->names, s->now)) {
        log_debug(s->options.log, "%s: heard alert %s again", parcel->input, alert.id);
        return;
    }
    struct alert_record *record = new_record(s, &alert, parcel);
    if (record && (record->is_wanted || record->delivery_count)) {
        alert_service_admit(s, record);
        return;
    }
    log_info(s->options.log, "%s: %s %s", parcel->input,
             record ? "no filter passes" : "no memory for", alert.header);
    alert_record_free(record);
}

static void take_voice(struct alert_service *s, const struct alert_parcel *parcel)
{
    struct alert alert;
    struct alert_record *record = same_header_parse(parcel->text, &alert, NULL)
                                      ? alert_records_find(&s->records, alert.id)
                                      : NULL;
    const char *state_dir = s->options.state_dir;
    char path[PATH_MAX];
    if (!record || recording_exists(state_dir, alert.id) ||
        !recording_path(state_dir, alert.id, path))
        return;
    s->recording_error.text[0] = '\0';
    if (recording_save(state_dir, alert.id, parcel->audio, parcel->signal.audio_count,
                       s->options.settings->recordings_max_bytes, &s->recording_error)) {
        json_object_set_new(record->json, "recording", json_sprintf("%s.wav", alert.id));
        json_object_set_new(record->json, "recording_path", json_of_text(path));
        record->is_unsaved = s->is_active_stale = true;
    } else {
        log_warning(s->options.log, "alert %s: %s", alert.id, s->recording_error.text);
    }
    /* Others may have made room for it. */
    for (size_t i = 0; i < s->records.count; i++) {
        struct alert_record *other = s->records.items[i];
        if (json_is_string(json_object_get(other->json, "recording")) &&
            !recording_exists(state_dir, other->alert.id)) {
            json_object_update_new(other->json,
                                   json_pack("{sn sn}", "recording", "recording_path"));
            other->is_unsaved = s->is_active_stale = true;
        }
    }
}

/* That another machine has a weather radio is known only once it has said so. */
static void take_station(struct alert_service *s, const struct alert_parcel *parcel)
{
    const struct alert_signal *signal = &parcel->signal;
    if (signal->is_relayed)
        station_watch_require(&s->watch, parcel->input, s->now.steady_ms);
    station_watch_note(&s->watch, parcel->input, signal->is_on_air, signal->frequency_hz,
                       s->now.steady_ms);
}

static void take_confirmation(struct alert_service *s, const char *id)
{
    struct alert_record *record = alert_records_find(&s->records, id);
    if (record && !record->is_confirmed)
        record->is_confirmed = record->is_unsaved = true;
}

static void take_parcel(struct alert_service *s, struct alert_parcel *parcel)
{
    const struct alert_sink *sink = &s->options.sink;
    struct alert_signal *signal = &parcel->signal;
    signal->header = parcel->text;
    if (parcel->kind == PARCEL_CONFIRMED)
        take_confirmation(s, parcel->text);
    else if (signal->kind == ALERT_SIGNAL_HEADER)
        take_header(s, parcel);
    else if (signal->kind == ALERT_SIGNAL_VOICE)
        take_voice(s, parcel);
    else if (signal->kind == ALERT_SIGNAL_STATION)
        take_station(s, parcel);
    json_t *line = parcel->kind == PARCEL_SIGNAL && sink->on_heard
                       ? same_describe_signal(signal, s->names, s->now.wall_ms)
                       : NULL;
    if (line)
        sink->on_heard(sink->context, parcel->input, line);
    json_decref(line);
    free_voice(s, parcel);
}

void alert_intake_run(struct alert_service *s)
{
    struct alert_parcel parcel;
    while (queue_pop(s->parcels, &parcel, 0) || queue_pop(s->reports, &parcel, 0))
        take_parcel(s, &parcel);
}

void alert_intake_close(struct alert_service *s)
{
    struct alert_parcel parcel;
    while (s->parcels && queue_pop(s->parcels, &parcel, 0))
        free_voice(s, &parcel);
    while (s->reports && queue_pop(s->reports, &parcel, 0))
        if (parcel.kind == PARCEL_CONFIRMED)
            take_confirmation(s, parcel.text);
}

static void make_test_alert(const struct alert_service *s, struct alert *alert)
{
    const struct code_list *locations = &s->options.settings->filter.locations;
    time_t now_s = (time_t)(s->now.wall_ms / 1000);
    struct tm now = {0};
    gmtime_r(&now_s, &now);
    char header[ALERT_HEADER_SIZE];
    snprintf(header, sizeof header, "ZCZC-EAS-DMO-%s+0015-%03d%02d%02d-TEST    -",
             locations->count ? locations->items[0] : "000000", now.tm_yday + 1, now.tm_hour,
             now.tm_min);
    same_header_parse(header, alert, NULL);
    for (long long stamp = s->now.wall_ms;; stamp++) {
        snprintf(alert->id, sizeof alert->id, "TEST-%lld", stamp);
        if (!alert_records_find(&s->records, alert->id))
            return;
    }
}

json_t *alert_service_send_test(struct alert_service *s, struct alert_time now)
{
    s->now = now;
    struct alert alert;
    make_test_alert(s, &alert);
    struct alert_record *record = new_record(s, &alert, NULL);
    if (!record)
        return NULL;
    json_object_update_new(
        record->json, json_pack("{ss ss ss ss}", "event_name", "Test Alert", "originator_name",
                                "radio2mqtt", "headline", "Test alert from radio2mqtt", "sentence",
                                "This is a test of radio2mqtt's alerts. There is no danger."));
    json_t *sent = json_deep_copy(record->json);
    alert_service_admit(s, record);
    alert_service_tick(s, now);
    return sent;
}
