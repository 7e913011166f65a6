/* Matches the configuration's sensors with those that are known. A key is the lasting identity, so
 * it is matched first; a sensor listed under a new key brings its totals and history along. */
#include "base/text.h"
#include "protocols/catalogue.h"
#include "registry_parts.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

static struct identity identity_of(const struct sensor_settings *listing)
{
    return identity_make(listing->model, listing->channel, listing->id);
}

static bool fits(const struct sensor_settings *listing, const struct identity *identity)
{
    return strcasecmp(listing->model, identity->model) == 0 &&
           (!listing->channel || strcasecmp(listing->channel, identity->channel) == 0) &&
           (!listing->id || strcasecmp(listing->id, identity->id) == 0);
}

static bool is_named_in_full(const struct registry_settings *settings,
                             const struct identity *identity)
{
    for (size_t i = 0; i < settings->sensor_count; i++)
        if (settings->sensors[i].id && fits(&settings->sensors[i], identity))
            return true;
    return false;
}

/* The file may go on naming the id from before a swap, unless it gives the new one to another. */
static bool stands_for(const struct registry *registry, const struct sensor_settings *listing,
                       const struct sensor *sensor)
{
    struct identity listed = identity_of(listing);
    bool is_meant = fits(listing, &sensor->identity);
    if (is_meant && listing->id)
        return true;
    is_meant |= identity_equal(&sensor->listed_as, &listed);
    for (size_t i = 0; listing->id && i < sensor->former_count; i++) {
        struct identity former =
            identity_make(sensor->identity.model, sensor->identity.channel, sensor->formers[i].id);
        is_meant |= fits(listing, &former);
    }
    return is_meant && !is_named_in_full(registry->context.settings, &sensor->identity);
}

static struct sensor *find_unlisted(const struct registry *registry,
                                    const struct sensor_settings *listing)
{
    struct identity listed = identity_of(listing);
    struct sensor *best = roster_find(&registry->roster, &listed);
    if (best && !best->listing)
        return best;
    best = NULL;
    for (size_t i = 0; i < registry->roster.count; i++) {
        struct sensor *sensor = registry->roster.sensors[i];
        if (!sensor->listing && stands_for(registry, listing, sensor) &&
            (!best || sensor->transmissions > best->transmissions))
            best = sensor;
    }
    return best;
}

/* "front_door" is shown as "Front door". */
static void name_after_key(struct sensor *sensor)
{
    text_copy(sensor->name, sizeof sensor->name, sensor->key);
    for (char *c = sensor->name; (c = strchr(c, '_'));)
        *c = ' ';
    sensor->name[0] = (char)toupper((unsigned char)sensor->name[0]);
}

static void bind(struct registry *registry, struct sensor *sensor,
                 const struct sensor_settings *listing)
{
    struct identity listed = identity_of(listing);
    bool has_new_key = strcmp(sensor->key, listing->key) != 0;
    if (has_new_key)
        membership_set_key(registry, sensor, listing->key);
    sensor->is_urgent |= !identity_equal(&sensor->listed_as, &listed);
    sensor->is_unsaved = true;
    sensor->listing = listing;
    sensor->listed_as = listed;
    if (listing->name)
        text_copy(sensor->name, sizeof sensor->name, listing->name);
    else if (has_new_key || !sensor->name[0])
        name_after_key(sensor);
    if (listing->area)
        text_copy(sensor->area, sizeof sensor->area, listing->area);
    sensor_configure(sensor, &registry->context);
    membership_adopt(registry, sensor, "the configuration lists it");

    /* No error, since rtl_433 knows many models that we do not. */
    bool is_doubtful = !sensor->profile.is_known && sensor->transmissions == 0;
    const char *likely =
        is_doubtful ? catalogue_nearest(registry->context.protocols, listing->model) : NULL;
    if (likely)
        log_warning(registry->context.journal.log,
                    "%s: no protocol has the model \"%s\"; did you mean \"%s\"?", sensor->key,
                    listing->model, likely);
}

/* Lets go of its transmitter, which another key may be about to take. */
static void park(struct registry *registry, struct sensor *sensor)
{
    struct identity parked = sensor->identity;
    snprintf(parked.id, sizeof parked.id, "\n%" PRId64, sensor->number);
    roster_set_identity(&registry->roster, sensor, &parked);
}

static bool is_parked(const struct sensor *sensor)
{
    return sensor->identity.id[0] == '\n';
}

static void apply_one(struct registry *registry, const struct sensor_settings *listing)
{
    struct identity listed = identity_of(listing);
    struct sensor *sensor = roster_find_key(&registry->roster, listing->key);
    if (sensor && !is_parked(sensor)) {
        bind(registry, sensor, listing);
        return;
    }
    struct sensor *known = find_unlisted(registry, listing);
    if (sensor) {
        bind(registry, sensor, listing);
        if (known)
            handover_replace(registry, sensor, known, "the configuration says so");
        else
            handover_expect(registry, sensor, &listed);
        return;
    }
    sensor = known ? known : membership_add_candidate(registry, &listed);
    if (sensor)
        bind(registry, sensor, listing);
}

static void release(struct registry *registry, struct sensor *sensor)
{
    const char *reason = "the configuration no longer lists it";
    sensor->listed_as = (struct identity){0};
    sensor->is_urgent = true;
    if (sensor->transmissions == 0)
        membership_remove(registry, sensor, reason);
    else if (!sensor->is_chosen && !admission_is_earned(registry, sensor))
        membership_withdraw(registry, sensor, reason);
}

void listing_apply(struct registry *registry)
{
    const struct registry_settings *settings = registry->context.settings;
    struct roster *roster = &registry->roster;
    for (size_t i = 0; i < roster->count; i++)
        roster->sensors[i]->listing = NULL;
    for (size_t i = 0; i < settings->sensor_count; i++) {
        struct sensor *sensor = roster_find_key(roster, settings->sensors[i].key);
        if (!sensor)
            continue;
        sensor->listing = &settings->sensors[i];
        if (!stands_for(registry, sensor->listing, sensor))
            park(registry, sensor);
    }
    for (size_t i = 0; i < settings->sensor_count; i++)
        apply_one(registry, &settings->sensors[i]);
    for (size_t i = roster->count; i-- > 0;) {
        struct sensor *sensor = roster->sensors[i];
        if (sensor->listing)
            continue;
        sensor_configure(sensor, &registry->context);
        if (sensor->listed_as.model[0])
            release(registry, sensor);
    }
}

struct sensor *listing_complete(struct registry *registry, const struct identity *identity)
{
    const struct registry_settings *settings = registry->context.settings;
    struct sensor *found = NULL;
    for (size_t i = 0; i < settings->sensor_count; i++) {
        const struct sensor_settings *listing = &settings->sensors[i];
        if ((listing->id && listing->channel) || !fits(listing, identity))
            continue;
        struct sensor *sensor = roster_find_key(&registry->roster, listing->key);
        if (sensor && identity_equal(&sensor->identity, &sensor->listed_as) &&
            !sensor_has_values(sensor) && (!found || listing->id))
            found = sensor;
    }
    if (found)
        handover_expect(registry, found, identity);
    return found;
}
