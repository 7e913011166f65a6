#include "output/announcer.h"

#include "base/json.h"

#include <stdlib.h>
#include <string.h>

struct announcer {
    struct announcer_sink sink;
    /* By id: {sent_ms, listening_ms, hash, platforms: {component: platform}} of the last config
     * sent. The configs themselves would be most of the gateway's memory. */
    json_t *devices;
    json_t *waiting; /* by id: the config to send next */
};

struct announcer *announcer_new(const struct announcer_sink *sink)
{
    struct announcer *announcer = malloc(sizeof *announcer);
    if (announcer)
        *announcer = (struct announcer){*sink, json_object(), json_object()};
    return announcer;
}

void announcer_free(struct announcer *announcer)
{
    if (!announcer)
        return;
    json_decref(announcer->devices);
    json_decref(announcer->waiting);
    free(announcer);
}

static int64_t get_integer(const json_t *device, const char *key)
{
    return json_integer_value(json_object_get(device, key));
}

static int add_to_hash(const char *bytes, size_t size, void *context)
{
    uint64_t *hash = context;
    for (size_t i = 0; i < size; i++)
        *hash = (*hash ^ (unsigned char)bytes[i]) * UINT64_C(1099511628211); /* FNV-1a */
    return 0;
}

static int64_t hash_of(const json_t *config)
{
    uint64_t hash = UINT64_C(14695981039346656037);
    json_dump_callback(config, add_to_hash, &hash, JSON_LINE);
    return (int64_t)(hash >> 1);
}

static json_t *platforms_of(const json_t *config)
{
    json_t *platforms = json_object(), *component;
    const char *key;
    json_object_foreach(json_object_get(config, "components"), key, component)
        json_object_set(platforms, key, json_object_get(component, "platform"));
    return platforms;
}

static bool has_events(json_t *platforms)
{
    const char *key;
    json_t *platform;
    json_object_foreach(platforms, key, platform) if (strcmp(json_string_value(platform),
                                                             "event") == 0) return true;
    return false;
}

/* Returns whether the config must be sent once more, as this one only removed entities. */
static bool send(struct announcer *announcer, const char *id, const json_t *config, int64_t now_ms)
{
    json_t *device = json_object_get(announcer->devices, id);
    json_t *platforms = platforms_of(config), *sent = json_deep_copy(config), *platform;
    bool removes = false;
    const char *key;
    json_object_foreach(json_object_get(device, "platforms"), key,
                        platform) if (!json_object_get(platforms, key))
    {
        json_object_set_new(json_object_get(sent, "components"), key,
                            json_pack("{s:O}", "platform", platform));
        removes = true;
    }
    announcer->sink.send(announcer->sink.context, id, sent);
    json_object_set_new(device, "hash", json_integer(hash_of(sent)));
    json_object_set_new(device, "sent_ms", json_integer(now_ms));
    json_object_set_new(device, "platforms", platforms);
    json_decref(sent);
    return removes;
}

void announcer_offer(struct announcer *announcer, const char *id, json_t *config, bool is_known,
                     int64_t now_ms)
{
    json_t *device = json_object_get(announcer->devices, id);
    if (!device) {
        device = json_pack("{s:I}", "sent_ms", (json_int_t)now_ms - ANNOUNCER_GAP_MS);
        json_object_set_new(announcer->devices, id, device);
    }
    json_object_del(announcer->waiting, id);
    if (hash_of(config) != get_integer(device, "hash")) {
        json_t *platforms = platforms_of(config);
        bool gains_events =
            has_events(platforms) && !has_events(json_object_get(device, "platforms"));
        json_decref(platforms);
        /* A first event is worth the risk of a config that comes too soon. */
        bool is_due = gains_events || now_ms - get_integer(device, "sent_ms") >= ANNOUNCER_GAP_MS;
        if (gains_events && !is_known)
            json_object_set_new(device, "listening_ms", json_integer(now_ms + ANNOUNCER_GAP_MS));
        if (!is_due || send(announcer, id, config, now_ms))
            json_object_set(announcer->waiting, id, config);
    }
    json_decref(config);
}

void announcer_withdraw(struct announcer *announcer, const char *id)
{
    json_object_del(announcer->waiting, id);
    json_object_del(announcer->devices, id);
    announcer->sink.send(announcer->sink.context, id, NULL);
}

bool announcer_tick(struct announcer *announcer, int64_t now_ms)
{
    const char *id;
    json_t *config;
    void *next;
    json_object_foreach_safe(announcer->waiting, next, id, config)
    {
        int64_t sent_ms = get_integer(json_object_get(announcer->devices, id), "sent_ms");
        if (now_ms - sent_ms >= ANNOUNCER_GAP_MS && !send(announcer, id, config, now_ms))
            json_object_del(announcer->waiting, id);
    }
    return json_object_size(announcer->waiting) > 0;
}

int64_t announcer_listening_ms(const struct announcer *announcer, const char *id)
{
    return get_integer(json_object_get(announcer->devices, id), "listening_ms");
}
