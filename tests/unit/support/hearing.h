/* A decoder whose readings are kept for a test to look at. */
#ifndef SUPPORT_HEARING_H
#define SUPPORT_HEARING_H

#include "decode/decoder.h"
#include "simulate/keying.h"

#define HEARING_READINGS 32
#define HEARING_PULSES 8192

struct hearing {
    struct decoder_settings settings;
    struct decoder *decoder;
    struct reading readings[HEARING_READINGS];
    size_t count;
    struct pulse pulses[HEARING_PULSES];
    struct pulse_train train;
};

/* NULL settings mean the built-in protocols. */
struct hearing *hearing_new(const struct decoder_settings *settings, bool is_prompt);
void hearing_free(struct hearing *hearing);

/* Makes `train` of the keying, which it frees, as the radio path gives a strong signal. */
void hearing_load(struct hearing *hearing, struct keying *keying);
/* Decodes `train` alone, and returns the count of readings. */
size_t hearing_decode(struct hearing *hearing);
/* A reading as an example has it. The text lasts until the next call. */
const char *hearing_text(const struct hearing *hearing, size_t index);

#endif
