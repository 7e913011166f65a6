/* What a transmitter calls itself on the air, and the keys that are made from it. */
#ifndef SENSORS_IDENTITY_H
#define SENSORS_IDENTITY_H

#include "model/reading.h"
#include "sensors/settings.h"

/* Compared as text, in any letter case. A part that a model lacks is empty. */
struct identity {
    char model[READING_NAME_BYTES];
    char channel[VALUE_TEXT_BYTES];
    char id[VALUE_TEXT_BYTES];
};

#define HASH_START UINT64_C(14695981039346656037)

/* NULL counts as empty. */
struct identity identity_make(const char *model, const char *channel, const char *id);
struct identity identity_of_reading(const struct reading *reading);

bool identity_equal(const struct identity *a, const struct identity *b);
/* The same model and channel, which a battery swap keeps. */
bool identity_is_kin(const struct identity *a, const struct identity *b);
bool identity_matches(const struct identity *identity, const struct ignore_rule *rule);

/* "Nexus-TH 2 224" */
void identity_name(const struct identity *identity, char name[SENSOR_NAME_BYTES]);
/* Lower-case letters and digits, with one underscore for each run of anything else. */
void slug_make(char *slug, size_t size, const char *text);
/* Whether it can stand in a topic and a unique id. */
bool key_is_valid(const char *key);

/* FNV-1a. Text is hashed in lower case. */
uint64_t hash_text(uint64_t hash, const char *text);
uint64_t hash_number(uint64_t hash, double number);

#endif
