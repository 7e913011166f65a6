/* All sensors and candidates, found in constant time by identity, by kin or by key. */
#ifndef SENSORS_ROSTER_H
#define SENSORS_ROSTER_H

#include "sensor.h"

#define ROSTER_BUCKETS 4096

/* Begins zeroed. */
struct roster {
    size_t count, capacity;
    struct sensor **sensors;
    struct sensor *buckets[INDEX_COUNT][ROSTER_BUCKETS];
};

/* Takes the sensor, or frees it and returns false. */
bool roster_add(struct roster *roster, struct sensor *sensor);
/* Frees it. The last sensor takes its position, so a loop that removes runs backwards. */
void roster_remove(struct roster *roster, struct sensor *sensor);
void roster_free(struct roster *roster);

void roster_set_identity(struct roster *roster, struct sensor *sensor,
                         const struct identity *identity);
void roster_set_key(struct roster *roster, struct sensor *sensor, const char *key);
/* One that nobody has, from the model, channel and id. */
void roster_make_key(const struct roster *roster, const struct identity *identity,
                     char key[SENSOR_KEY_BYTES]);

struct sensor *roster_find(const struct roster *roster, const struct identity *identity);
struct sensor *roster_find_key(const struct roster *roster, const char *key);
/* Those of the same model and channel: the first for NULL, else the one after `previous`. */
struct sensor *roster_next_kin(const struct roster *roster, const struct identity *identity,
                               const struct sensor *previous);

#endif
