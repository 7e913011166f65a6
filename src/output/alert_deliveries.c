#include "output/alert_deliveries.h"

#include "base/json.h"
#include "base/text.h"
#include "output/forwarder.h"
#include "same/tables.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_RETRY_MS 1000
#define MOST_DOUBLINGS 5 /* a warning is worth a try every half minute */

struct destination {
    const struct forwarder_settings *settings;
    struct forwarder *forwarder;
    struct error error; /* of the latest attempt */
};

struct alert_deliveries {
    struct log *log;
    struct destination destinations[FORWARDERS_MOST];
    size_t count;
};

struct alert_deliveries *alert_deliveries_new(const struct alert_settings *settings,
                                              struct sip *sip, struct log *log, struct error *err)
{
    struct alert_deliveries *d = calloc(1, sizeof *d);
    if (!d) {
        error_set(err, "no memory for the forwarders");
        return NULL;
    }
    d->log = log;
    for (; d->count < MIN_OF(settings->forwarder_count, FORWARDERS_MOST); d->count++) {
        struct destination *destination = &d->destinations[d->count];
        destination->settings = &settings->forwarders[d->count];
        destination->forwarder = forwarder_start(
            &(struct forwarder_setup){destination->settings, settings->originator, sip}, err);
        if (!destination->forwarder) {
            alert_deliveries_free(d);
            return NULL;
        }
    }
    return d;
}

void alert_deliveries_free(struct alert_deliveries *d)
{
    for (size_t i = 0; d && i < d->count; i++)
        forwarder_free(d->destinations[i].forwarder);
    free(d);
}

void alert_deliveries_address(const struct alert_deliveries *d, struct alert_record *record,
                              bool is_canadian, bool skips_filters)
{
    for (size_t i = 0; i < d->count; i++) {
        const struct forwarder_settings *settings = d->destinations[i].settings;
        if (!skips_filters && !alert_filter_passes(&settings->filter, &record->alert, is_canadian))
            continue;
        struct delivery *delivery = &record->deliveries[record->delivery_count++];
        text_copy(delivery->name, sizeof delivery->name, settings->name);
        delivery->is_new = true;
    }
}

static struct delivery *pending_at(const struct destination *destination,
                                   struct alert_record *record)
{
    for (size_t i = 0; record && i < record->delivery_count; i++)
        if (record->deliveries[i].state == DELIVERY_PENDING &&
            !strcmp(record->deliveries[i].name, destination->settings->name))
            return &record->deliveries[i];
    return NULL;
}

static void take_results(struct alert_deliveries *d, struct destination *destination,
                         struct alert_records *records, int64_t steady_ms)
{
    const char *name = destination->settings->name;
    for (struct forwarder_result result; forwarder_take_result(destination->forwarder, &result);) {
        struct alert_record *record = alert_records_find(records, result.id);
        struct delivery *delivery = pending_at(destination, record);
        destination->error = result.is_delivered ? (struct error){0} : result.error;
        if (!delivery)
            continue;
        bool is_news = result.is_delivered || !delivery->error[0];
        if (result.is_delivered)
            log_info(d->log, "forwarder \"%s\": delivered %s", name, result.id);
        else
            log_write(d->log, is_news ? LEVEL_WARNING : LEVEL_DEBUG,
                      "forwarder \"%s\": %s; %s is tried again until it expires", name,
                      result.error.text, result.id);
        text_copy(delivery->error, sizeof delivery->error, destination->error.text);
        delivery->state = result.is_delivered ? DELIVERY_DELIVERED : DELIVERY_PENDING;
        delivery->is_under_way = false;
        delivery->due_steady_ms =
            steady_ms + (FIRST_RETRY_MS << CLAMP(delivery->attempts, 0, MOST_DOUBLINGS));
        delivery->attempts++;
        record->is_unsaved |= is_news; /* a count of failures is not worth wearing a card for */
    }
}

/* The one that has been tried least, then the most urgent, then the oldest. */
static struct alert_record *next_due(const struct destination *destination,
                                     const struct alert_records *records, int64_t steady_ms)
{
    struct alert_record *next = NULL;
    int64_t least_rank = INT64_MAX;
    for (size_t i = 0; i < records->count; i++) {
        const struct delivery *delivery = pending_at(destination, records->items[i]);
        if (!delivery || delivery->is_under_way ||
            (delivery->attempts && steady_ms < delivery->due_steady_ms))
            continue;
        int64_t rank = (int64_t)delivery->attempts * (SIGNIFICANCE_CONTROL + 1) +
                       same_significance(records->items[i]->alert.event);
        if (rank < least_rank) {
            least_rank = rank;
            next = records->items[i];
        }
    }
    return next;
}

/* An alert that was heard in its last second still gets one attempt. */
static void give_up_on_expired(struct alert_deliveries *d, struct alert_record *record)
{
    for (size_t i = 0; !record->is_in_force && i < record->delivery_count; i++) {
        struct delivery *delivery = &record->deliveries[i];
        if (delivery->state != DELIVERY_PENDING || delivery->is_under_way ||
            (delivery->is_new && !delivery->attempts))
            continue;
        log_warning(d->log, "forwarder \"%s\": %s expired undelivered", delivery->name,
                    record->alert.id);
        delivery->state = DELIVERY_EXPIRED;
        record->is_unsaved = true;
    }
}

bool alert_deliveries_tick(struct alert_deliveries *d, struct alert_records *records,
                           int64_t steady_ms)
{
    bool is_busy = false;
    for (size_t i = 0; i < d->count; i++)
        take_results(d, &d->destinations[i], records, steady_ms);
    for (size_t i = 0; i < records->count; i++)
        give_up_on_expired(d, records->items[i]);
    for (struct destination *to = d->destinations; to < d->destinations + d->count; to++) {
        struct alert_record *record;
        while ((record = next_due(to, records, steady_ms)) &&
               forwarder_offer(to->forwarder, record->json))
            pending_at(to, record)->is_under_way = true;
        is_busy |= forwarder_is_busy(to->forwarder);
    }
    return is_busy;
}

json_t *alert_deliveries_status(const struct alert_deliveries *d,
                                const struct alert_records *records)
{
    json_t *list = json_array();
    for (const struct destination *to = d->destinations; to < d->destinations + d->count; to++) {
        int pending = 0;
        for (size_t i = 0; i < records->count; i++)
            pending += pending_at(to, records->items[i]) != NULL;
        json_array_append_new(
            list, json_pack("{so ss si so}", "name", json_of_text(to->settings->name), "type",
                            forwarder_type_names[to->settings->type], "pending", pending, "error",
                            json_of_text(to->error.text[0] ? to->error.text : NULL)));
    }
    return list;
}
