#include "roster.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static size_t fold(uint64_t hash)
{
    return (size_t)((hash ^ hash >> 32) % ROSTER_BUCKETS);
}

static size_t bucket_of(enum index index, const struct identity *identity, const char *key)
{
    if (index == INDEX_KEY)
        return fold(hash_text(HASH_START, key));
    uint64_t hash = hash_text(hash_text(HASH_START, identity->model), identity->channel);
    return fold(index == INDEX_KIN ? hash : hash_text(hash, identity->id));
}

static void link_sensor(struct roster *roster, struct sensor *sensor)
{
    for (int index = 0; index < INDEX_COUNT; index++) {
        struct sensor **head =
            &roster->buckets[index][bucket_of(index, &sensor->identity, sensor->key)];
        sensor->next[index] = *head;
        *head = sensor;
    }
}

static void unlink_sensor(struct roster *roster, struct sensor *sensor)
{
    for (int index = 0; index < INDEX_COUNT; index++) {
        struct sensor **link =
            &roster->buckets[index][bucket_of(index, &sensor->identity, sensor->key)];
        while (*link != sensor)
            link = &(*link)->next[index];
        *link = sensor->next[index];
    }
}

bool roster_add(struct roster *roster, struct sensor *sensor)
{
    if (roster->count == roster->capacity) {
        size_t capacity = MAX_OF(2 * roster->capacity, 64);
        struct sensor **sensors = realloc(roster->sensors, capacity * sizeof(struct sensor *));
        if (!sensors) {
            sensor_free(sensor);
            return false;
        }
        roster->sensors = sensors;
        roster->capacity = capacity;
    }
    sensor->position = roster->count++;
    roster->sensors[sensor->position] = sensor;
    link_sensor(roster, sensor);
    return true;
}

void roster_remove(struct roster *roster, struct sensor *sensor)
{
    unlink_sensor(roster, sensor);
    struct sensor *last = roster->sensors[--roster->count];
    last->position = sensor->position;
    roster->sensors[last->position] = last;
    sensor_free(sensor);
}

void roster_free(struct roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        sensor_free(roster->sensors[i]);
    free(roster->sensors);
    memset(roster, 0, sizeof *roster);
}

void roster_set_identity(struct roster *roster, struct sensor *sensor,
                         const struct identity *identity)
{
    unlink_sensor(roster, sensor);
    sensor->identity = *identity;
    link_sensor(roster, sensor);
}

void roster_set_key(struct roster *roster, struct sensor *sensor, const char *key)
{
    unlink_sensor(roster, sensor);
    text_copy(sensor->key, sizeof sensor->key, key);
    link_sensor(roster, sensor);
}

void roster_make_key(const struct roster *roster, const struct identity *identity,
                     char key[SENSOR_KEY_BYTES])
{
    char name[SENSOR_NAME_BYTES];
    char stem[SENSOR_KEY_BYTES - 12];
    identity_name(identity, name);
    slug_make(stem, sizeof stem, name);
    text_copy(key, SENSOR_KEY_BYTES, stem[0] ? stem : "sensor");
    size_t length = strlen(key);
    for (unsigned n = 2; roster_find_key(roster, key); n++)
        snprintf(key + length, SENSOR_KEY_BYTES - length, "-%u", n);
}

struct sensor *roster_find(const struct roster *roster, const struct identity *identity)
{
    struct sensor *sensor =
        roster->buckets[INDEX_IDENTITY][bucket_of(INDEX_IDENTITY, identity, NULL)];
    while (sensor && !identity_equal(&sensor->identity, identity))
        sensor = sensor->next[INDEX_IDENTITY];
    return sensor;
}

struct sensor *roster_find_key(const struct roster *roster, const char *key)
{
    struct sensor *sensor = roster->buckets[INDEX_KEY][bucket_of(INDEX_KEY, NULL, key)];
    while (sensor && strcasecmp(sensor->key, key) != 0)
        sensor = sensor->next[INDEX_KEY];
    return sensor;
}

struct sensor *roster_next_kin(const struct roster *roster, const struct identity *identity,
                               const struct sensor *previous)
{
    struct sensor *sensor = previous
                                ? previous->next[INDEX_KIN]
                                : roster->buckets[INDEX_KIN][bucket_of(INDEX_KIN, identity, NULL)];
    while (sensor && !identity_is_kin(&sensor->identity, identity))
        sensor = sensor->next[INDEX_KIN];
    return sensor;
}
